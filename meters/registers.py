"""A meter's register at the end of any day: read, or interpolated between readings."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter

from core.media import Medium
from core.periods import Period
from meters import units
from meters.seasons import Profile

REMOTE, STAFF, CUSTOMER = "remote", "staff", "customer"
ESTIMATED, INTERPOLATED = "estimated", "interpolated"
KINDS = {
    REMOTE: "Fernauslesung",
    STAFF: "Ablesung",
    CUSTOMER: "Kundenangabe",
    ESTIMATED: "geschätzt",
    INTERPOLATED: "rechnerisch ermittelt",
}

NO_CARRY = Decimal(0)
day_of = attrgetter("day")


@dataclass(frozen=True, slots=True)
class Point:
    """What the display showed at the end of `day`."""

    day: date
    value: Decimal
    carry: Decimal = NO_CARRY
    """What all overflows since the installation took off the display."""
    kind: str = STAFF
    note: str = ""
    """For an estimate, how it was made."""

    @property
    def total(self) -> Decimal:
        return self.value + self.carry


@dataclass(frozen=True, slots=True)
class InstalledMeter:
    """One meter at one supply point."""

    id: int
    meter_id: int
    number: str
    unit: str
    days: Period
    """The days it is charged for."""
    points: tuple[Point, ...]
    """By day: the opening value, the accepted readings, and the closing value once removed."""
    size: Decimal | None = None
    remote: bool = False
    replaces_id: int | None = None
    in_review: tuple[date, ...] = ()
    loaded_days: frozenset[date] | None = None
    """Set where only these days' readings were loaded."""
    stated_medium: str = ""

    @property
    def is_water(self) -> bool:
        return self.unit == units.WATER

    @property
    def medium(self) -> Medium:
        return units.medium_of(self.unit, self.stated_medium)


@dataclass(frozen=True, slots=True)
class Register:
    """A meter's state at the end of `day`."""

    day: date
    value: Decimal
    """As on the display, in the meter's unit."""
    amount: Decimal
    """Whole kWh, or m³, with overflows added back. Consumption is the difference of these."""
    kind: str
    estimated: bool = False
    read_on: date | None = None
    """Set where a reading taken a few days early stands in for `day`."""
    note: str = ""

    @property
    def label(self) -> str:
        return KINDS.get(self.kind, self.kind)


def anchors(meter: InstalledMeter, billed: Sequence[date] = ()) -> list[Point]:
    """The points that count. An estimate lapses once a real reading follows it, unless an
    invoice stands on it: its day is among `billed`."""
    last_real = max(point.day for point in meter.points if point.kind != ESTIMATED)
    return [
        point
        for point in meter.points
        if point.kind != ESTIMATED or point.day > last_real or point.day in billed
    ]


def register_at(
    meter: InstalledMeter, points: Sequence[Point], day: date, profile: Profile
) -> Register | None:
    """None where `points` has nothing on one side of `day`."""
    index = bisect_left(points, day, key=day_of)
    if index < len(points) and points[index].day == day:
        return as_read(points[index], meter.unit, day)
    if meter.loaded_days is not None and day not in meter.loaded_days:
        raise ValueError(f"The readings around {day} were not loaded.")
    if index in (0, len(points)):
        return None
    before, after = points[index - 1], points[index]
    progress = profile.progress(before.day, day, after.day)
    total = Fraction(before.total) + Fraction(after.total - before.total) * progress
    carry = after.carry if total >= after.carry else before.carry
    estimated = after.kind == ESTIMATED
    return Register(
        day=day,
        value=units.as_displayed(total - Fraction(carry), meter.unit),
        amount=units.amount(total, meter.unit),
        kind=ESTIMATED if estimated else INTERPOLATED,
        estimated=estimated,
        note=after.note if estimated else "",
    )


def as_read(point: Point, unit: str, day: date) -> Register:
    """`point` as the register of `day`, which may be a little later."""
    estimated = point.kind == ESTIMATED
    return Register(
        day=day,
        value=point.value,
        amount=units.amount(point.total, unit),
        kind=point.kind,
        estimated=estimated,
        read_on=None if point.day == day else point.day,
        note=point.note if estimated else "",
    )
