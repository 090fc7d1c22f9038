"""What meters count in, and how that becomes the quantity on a bill."""

from decimal import Decimal
from fractions import Fraction

from core import german
from core.errors import Refused
from core.media import Medium
from core.money import Exact, rounded, trimmed

WATER = "m³"
UNITS = ("kWh", "MWh", "GJ", WATER)
"""The units that a meter's display can have."""

PLACES = 6
"""Decimals kept of a register: a Wh on a display in MWh."""

LIMIT = 10**9
"""No display has ten whole digits."""

KWH_PER = {
    "Wh": Fraction(1, 1000),
    "kWh": Fraction(1),
    "MWh": Fraction(1000),
    "GWh": Fraction(1_000_000),
    "J": Fraction(1, 3_600_000),
    "kJ": Fraction(1, 3600),
    "MJ": Fraction(10, 36),
    "GJ": Fraction(10_000, 36),
}


class WrongUnit(Refused):
    def __init__(self, given: str, wanted: str) -> None:
        super().__init__(
            f"Ein Wert in {given} passt nicht zu einem Zähler, der in {wanted} zählt.", field="unit"
        )


def medium_of(unit: str, stated: str) -> Medium:
    """Where none is stated, an energy meter measures heat and a water meter any water."""
    return Medium(stated) if stated else Medium.WATER if unit == WATER else Medium.HEAT


def check_medium(unit: str, stated: str) -> None:
    if (medium := medium_of(unit, stated)).is_water != (unit == WATER):
        raise Refused(f"Ein Zähler in {unit} misst nicht {medium.label}.", field="medium")


def amount(value: Exact, unit: str) -> Decimal:
    """A register as it is billed: whole kWh, or m³ to the litre."""
    if unit == WATER:
        return rounded(value, 3)
    return rounded(value if unit == "kWh" else Fraction(value) * KWH_PER[unit], 0)


def convert(value: Decimal, given: str, wanted: str) -> Decimal:
    if given == wanted:
        return trimmed(rounded(value, PLACES))
    if given not in KWH_PER or wanted not in KWH_PER:
        raise WrongUnit(given, wanted)
    return trimmed(rounded(Fraction(value) * KWH_PER[given] / KWH_PER[wanted], PLACES))


def as_displayed(value: Exact, unit: str) -> Decimal:
    """A calculated register, with no more decimals than such a meter shows."""
    return rounded(value, 0 if unit == "kWh" else 3)


def shown(value: Decimal, unit: str) -> str:
    return f"{german.number(trimmed(value))} {unit}"
