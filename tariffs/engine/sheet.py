"""Released prices: their gross figures, and the notes with which an invoice explains them."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from core import german
from core.money import ZERO, rounded, trimmed
from tariffs.engine.book import History, PriceBook, PriceInput, PriceNote, Released
from tariffs.engine.derivation import base_prices, formula_text
from tariffs.engine.terms import Row

PROVISIONAL = "Vorläufiger Preis. Der endgültige steht noch nicht fest."
GROSS = "Der Preis enthält die Umsatzsteuer."


def gross_price(net: Decimal, vat_rate: Decimal) -> Decimal:
    """To as many places as the net price has, and at least two."""
    places = max(2, -int(net.as_tuple().exponent))
    return rounded(Fraction(net) * (100 + Fraction(vat_rate)) / 100, places)


def net_and_gross(
    price: Decimal, unit: str, vat_rate: Decimal, *, is_gross: bool
) -> tuple[Decimal, Decimal]:
    """A percentage is both. A net price that is worked back has two places more."""
    if unit == "%":
        return price, price
    if not is_gross:
        return price, gross_price(price, vat_rate)
    places = max(2, -int(price.as_tuple().exponent)) + 2
    return trimmed(
        rounded(Fraction(price) * 100 / (100 + Fraction(vat_rate)), places)
    ) + ZERO, price


def in_force(book: PriceBook, day: date, version_id: int | None = None) -> list[History]:
    version = book.version_for(version_id, day)
    return [book.history(version, one) for one in version.terms.components if day in one.days]


def lowest_since(history: History, row: Row, since: date, day: date) -> Released | None:
    """The release with the row's lowest price from `since` through `day`.

    None if this clause had no price on `since`.
    """
    if (first := history.on(since)) is None:
        return None
    later = (one for one in history.prices if first.valid_from < one.valid_from <= day)
    priced = (one for one in (first, *later) if row.label in one.prices)
    return min(priced, key=lambda one: one.prices[row.label], default=None)


def price_note(history: History, released: Released, row: Row) -> PriceNote:
    """Made once, since a run asks for the same note for every contract."""
    key = released.id, row.label
    if key not in history.notes:
        history.notes[key] = _price_note(history, released, row)
    return history.notes[key]


def _price_note(history: History, released: Released, row: Row) -> PriceNote:
    component, derivation = history.component, released.derivation
    price, unit = released.prices[row.label], component.printed_unit(row)
    worked = derivation.row(row.label) if derivation else None
    share = base_price = None
    remarks = [PROVISIONAL] if released.provisional else []
    inputs: tuple[PriceInput, ...] = ()
    if derivation and worked:
        inputs = tuple(
            PriceInput(one.symbol, one.label, one.window, one.value, one.base, one.role == "fuel")
            for one in derivation.inputs
        )
        if worked.price != price:
            remarks.append(
                f"Die Formel ergibt {german.number(worked.price)} {unit}; abgerechnet werden "
                f"{german.number(price)} {unit}."
            )
            remarks += [f"Grund: {released.reason}"] if released.reason else []
        if worked.fuel_share is not None and worked.previous_price != price:
            share = worked.fuel_share
            if worked.price != price:
                remarks.append("Der Brennstoffanteil gilt für das Ergebnis der Formel.")
            if derivation.against_base:
                base_price = worked.previous_price
        if derivation.invented:
            remarks.append("Die Indexwerte sind erfunden und dienen nur der Vorführung.")
    elif released.provisional:
        pass
    elif component.formula and price == base_prices(component).get(row.label):
        remarks.append("Es gilt der Basispreis.")
    elif component.formula:
        remarks.append("Veröffentlichter Preis; eine Herleitung liegt nicht vor.")
    if component.is_gross and component.kind != "percent":
        remarks.append(GROSS)
    return PriceNote(
        component=component.code,
        label=f"{component.label}, {row.label}" if row.label else component.label,
        valid_from=released.valid_from,
        price=price,
        unit=unit,
        formula=derivation.formula if derivation else formula_text(component),
        steps=worked.steps if worked else (),
        inputs=inputs,
        previous_price=history.last_charged(released.valid_from, row),
        fuel_share=share,
        remark=" ".join(remarks),
        base_price=base_price,
        provisional=released.provisional,
    )
