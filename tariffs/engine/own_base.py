"""The price of a contract that states its own base price."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core import german
from core.money import ZERO, rounded, trimmed
from core.periods import DAY
from tariffs.engine.book import History, PriceNote, Released
from tariffs.engine.clause import Clause
from tariffs.engine.derivation import Sources, base_prices, try_derive
from tariffs.engine.evaluation import figure, round_in_turn
from tariffs.engine.sheet import GROSS, PROVISIONAL, price_note

_UNROUNDED_PLACES = 10


def own_note(history: History, released: Released, base: Decimal) -> PriceNote:
    """The note of the tariff's reference price, with the figures that `base` leads to."""
    key = released.id, f"={base}"
    if key not in history.notes:
        component, base = history.component, trimmed(base) + ZERO
        reference = price_note(history, released, component.price_rows[0])
        price, steps = _own_price(history, released, base)
        before = history.on(released.valid_from - DAY)
        remarks = [f"Ihr vertraglicher Basispreis: {german.number(base)} {reference.unit}."]
        remarks += [PROVISIONAL] if released.provisional else []
        remarks += [GROSS] if component.is_gross else []
        remarks += [f"Grund: {released.reason}"] if released.reason else []
        if released.derivation and released.derivation.invented:
            remarks.append("Die Indexwerte sind erfunden und dienen nur der Vorführung.")
        history.notes[key] = replace(
            reference,
            price=price,
            steps=steps,
            previous_price=_own_price(history, before, base)[0] if before else None,
            base_price=None if reference.base_price is None else base,
            remark=" ".join(remarks),
        )
    return history.notes[key]


def _own_price(
    history: History, released: Released, base: Decimal
) -> tuple[Decimal, tuple[str, ...]]:
    """By the formula, with the inputs of the release, so that the reference's rounding does not
    enter. Where the release is not the formula's result, its ratio to the reference counts."""
    component, derivation, day = history.component, released.derivation, released.valid_from
    reference = base_prices(component)[""]
    if derivation and derivation.prices == dict(released.prices) and component.base:
        own = replace(
            component,
            base=base if reference == component.base else base * component.base / reference,
        )
        values = {day: {one.symbol: one.value for one in derivation.inputs}}
        is_chained = any(name.endswith("_alt") for name in Clause(component).uses())
        worked = (
            None
            if is_chained
            else try_derive(History(history.version, own), day, Sources(stated=values))
        )
        if worked:
            return worked.rows[0].price + ZERO, worked.rows[0].steps
    exact = Fraction(base) * Fraction(released.prices[""]) / Fraction(reference)
    price = (
        trimmed(rounded(round_in_turn(exact, component.price_rounding), _UNROUNDED_PLACES)) + ZERO
    )
    factor = f"{figure(released.prices[''])} ÷ {figure(reference)}"
    return price, (f"{component.code} = {figure(base)} × {factor} = {figure(price)}",)
