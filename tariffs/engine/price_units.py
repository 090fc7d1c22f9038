"""Price units as a price sheet prints them, and what one comes to in another."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core import german
from core.money import rounded, trimmed

_CENTS = {"eur": 100, "euro": 100, "€": 100, "ct": 1, "cent": 1}
_MEASURES: dict[str, tuple[str, Fraction | int]] = {
    "kwh": ("energy", 1),
    "mwh": ("energy", 1000),
    "gj": ("energy", Fraction(2500, 9)),
    "kw": ("capacity", 1),
    "mw": ("capacity", 1000),
    "jahr": ("time", 12),
    "a": ("time", 12),
    "monat": ("time", 1),
    "m³": ("volume", 10),
    "m3": ("volume", 10),
    "hl": ("volume", 1),
    "m²": ("area", 1),
    "m2": ("area", 1),
    "(l/h)": ("flow", 1),
    "(m³/h)": ("flow", 1000),
    "(m3/h)": ("flow", 1000),
    "we": ("dwellings", 1),
    "t": ("mass", 1),
    "m": ("length", 1),
}
_MEASURE = r"(?i:kWh|MWh)|GJ|kW|MW|Jahr|Monat|m[³3²2]|\((?:l|m[³3])/h\)|WE|hl|[atm]"
_PER = r"\s*/\s*|\s+(?:je|pro)\s+"
PATTERN = rf"(?:EUR|Euro|€|ct|Ct|Cent)(?:(?:{_PER})(?:{_MEASURE}))*(?!\w)"


@dataclass(frozen=True, slots=True)
class _Unit:
    euros: Fraction
    per: dict[str, Fraction]


def _read(text: str) -> _Unit | None:
    if not re.fullmatch(PATTERN, text):
        return None
    currency, *measures = re.split(rf"(?:{_PER})(?!h\))", text.lower())
    per = {_MEASURES[word][0]: Fraction(_MEASURES[word][1]) for word in measures}
    return _Unit(Fraction(_CENTS[currency], 100), per) if len(per) == len(measures) else None


def ratio(source: str, target: str) -> Fraction | None:
    """What a price of 1 in `source` is in `target`, or None if they price different things.

    A bare `ct` or `€` takes the target's denominator, and `€/kW` its year or month.
    """
    old, new = _read(source), _read(target)
    if old is None or new is None:
        return Fraction(1) if source == target else None
    if old.per and set(new.per) not in (set(old.per), {*old.per, "time"}):
        return None
    result = old.euros / new.euros
    for measure, size in old.per.items():
        result *= new.per[measure] / size
    return result


def cents_per_kwh(price: Decimal, unit: str) -> Decimal | None:
    """An energy price in another unit, as consumers must see it (PAngV § 14). Else None."""
    read, scale = _read(unit), ratio(unit, "ct/kWh")
    if read is None or not read.per or scale is None or scale == 1:
        return None
    return trimmed(rounded(Fraction(price) * scale, 5)) + Decimal("0.00")


def in_cents(price: Decimal | None, unit: str) -> str:
    """What follows an energy price in another unit: " (9,845 ct/kWh)". Else nothing."""
    cents = None if price is None else cents_per_kwh(price, unit)
    return "" if cents is None else f" ({german.number(cents)}\u00a0ct/kWh)"
