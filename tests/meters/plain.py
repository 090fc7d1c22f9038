"""Meters for tests that need no database."""

from datetime import date
from decimal import Decimal
from itertools import count

from core.periods import DAY, Period
from meters.consumption import Metering
from meters.registers import InstalledMeter, Point

_ids = count(1)


def installed(first, readings=None, *, opening=0, last=None, closing=None, unit="kWh", **fields):
    """`first` is the first day charged. A reading is a value or a whole Point."""
    points = [Point(first - DAY, Decimal(opening))]
    for day, value in sorted((readings or {}).items()):
        points.append(value if isinstance(value, Point) else Point(day, Decimal(value)))
    if last:
        points.append(Point(last, Decimal(closing)))
    pk = next(_ids)
    fields = {"id": pk, "meter_id": pk, "number": f"Z-{pk}", "size": Decimal("1.5"), **fields}
    days = Period(first, last or date.max)
    return InstalledMeter(unit=unit, days=days, points=tuple(points), **fields)


def metering(*meters, assessments=()):
    return Metering(1, meters, tuple(assessments))
