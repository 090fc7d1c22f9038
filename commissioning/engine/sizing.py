"""The flow that a capacity needs, and the meter that measures it."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core.money import rounded

_KWH_PER_CUBIC_METRE_AND_KELVIN = Fraction(1163, 1000)


@dataclass(frozen=True, slots=True)
class MeterSize:
    """All in m³/h."""

    nominal: Decimal
    lowest: Decimal
    highest: Decimal


METER_SIZES = tuple(
    MeterSize(*map(Decimal, row))
    for row in (
        ("0.6", "0.12", "0.9"),
        ("1.5", "0.3", "2.0"),
        ("2.5", "0.6", "2.9"),
        ("3.5", "1.5", "7.5"),
        ("6", "1.6", "8.0"),
        ("10", "2.5", "13"),
        ("15", "4.5", "23"),
    )
)


@dataclass(frozen=True, slots=True)
class Load:
    name: str
    kw: Decimal
    spread: Decimal
    use: str = "heating"

    @property
    def exact_flow(self) -> Fraction:
        return Fraction(self.kw) / (_KWH_PER_CUBIC_METRE_AND_KELVIN * Fraction(self.spread))

    @property
    def flow(self) -> Decimal:
        return rounded(self.exact_flow, 2)


@dataclass(frozen=True, slots=True)
class Sizing:
    loads: tuple[Load, ...]
    flow: Decimal
    meter: MeterSize | None
    """None where no meter's range covers the flow."""


def size(loads: Iterable[Load]) -> Sizing:
    parts = tuple(loads)
    flow = rounded(sum((load.exact_flow for load in parts), Fraction(0)), 2)
    meter = next((one for one in METER_SIZES if one.lowest <= flow <= one.highest), None)
    return Sizing(parts, flow, meter)
