"""Why a price is what it is, in a customer's words."""

from decimal import Decimal
from fractions import Fraction

from core import german
from tariffs.engine.book import PriceInput, PriceNote
from tariffs.engine.sheet import GROSS


def story_of(note: PriceNote, *, is_gross: bool = False) -> list[str]:
    """What has changed and on what ground. The formula's values follow, from `influence`."""
    now = f"{german.number(note.price)} {note.unit}"
    since = f" seit dem {german.day(note.valid_from)}" if note.valid_from.year > 1 else ""
    sentences = [f"{'Mit' if is_gross else 'Ohne'} Umsatzsteuer beträgt der Preis{since} {now}."]
    if note.unit == "%":
        sentences = [f"Der Satz beträgt{since} {now}."]
    before = note.previous_price
    if before is not None and before != note.price:
        verb = "gestiegen" if note.price > before else "gesunken"
        by = f" um {_percent(note.price, before)} %" if before else ""
        sentences.append(f"Er ist gegenüber {german.number(before)} {note.unit}{by} {verb}.")
    elif before is not None:
        sentences.append("Er ist gleich geblieben.")
    if note.base_price is not None:
        side = "über" if note.price > note.base_price else "unter"
        base = f"{german.number(note.base_price)} {note.unit}"
        sentences.append(f"Er liegt {side} dem Basispreis der Formel von {base}.")
    if note.fuel_share is not None:
        sentences.append(_fuel(note.fuel_share))
    remark = note.remark.replace(GROSS, "").strip()
    if note.formula:
        sentences.append("Er folgt einer Formel, die in Ihrem Vertrag vereinbart ist.")
    elif not remark:
        sentences.append("Er ist ein fester Preis und folgt keiner Formel.")
    return [*sentences, remark] if remark else sentences


def influence(one: PriceInput) -> str:
    """One of the formula's values, against the value that the formula starts from."""
    value = german.number(one.value) + (f" ({one.window})" if one.window else "")
    if not one.base:
        return f"{one.label}: {value}."
    if one.value == one.base:
        return f"{one.label}: {value}, genau der Ausgangswert."
    side = "über" if one.value > one.base else "unter"
    return (
        f"{one.label}: {value}, das sind {_percent(one.value, one.base)} % {side} dem "
        f"Ausgangswert von {german.number(one.base)}."
    )


def _fuel(share: Decimal) -> str:
    """§ 24 (4) AVBFernwärmeV. The share leaves 0 to 100 where the costs move against each other."""
    figure = f"{german.number(share)} %"
    if share == 0:
        return "Brennstoffkosten haben an dieser Änderung keinen Anteil."
    if share < 0:
        return f"Die Brennstoffkosten haben diese Änderung gebremst (Anteil: {figure})."
    if share > 100:
        return (
            f"Die Änderung geht ganz auf die Brennstoffkosten zurück (Anteil: {figure}); andere "
            "Kosten haben sie gebremst."
        )
    return f"{figure} dieser Änderung gehen auf die Brennstoffkosten zurück."


def _percent(new: Decimal, old: Decimal) -> str:
    return german.number(abs(Fraction(new - old) / Fraction(old)) * 100, 1)
