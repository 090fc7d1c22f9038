"""Readings that are assumed for a forecast, and never stored."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core.media import Amounts, Medium
from core.money import rounded
from core.periods import DAY, Period
from meters import units
from meters.consumption import Assessed, Metering, Problem
from meters.registers import ESTIMATED, InstalledMeter, Point
from meters.seasons import Profile, profile_for

_TELLING_DAYS = 28


def assume(
    metering: Metering, problem: Problem, yearly: Amounts, profile: Profile
) -> tuple[Metering, Medium | None]:
    """Fills the hole that `problem` names at the pace of `yearly`, where that can be done.

    Also returns the medium, other than heat, for which no use at all had to be assumed.
    """
    days = problem.days
    if problem.kind == "no_meter":
        if Medium.HEAT not in yearly:
            return metering, None
        kwh = int(rounded(Fraction(yearly[Medium.HEAT]) * profile.share(days), 0))
        assessed = Assessed(days, kwh, "Hochgerechnet.")
        return replace(metering, assessments=(*metering.assessments, assessed)), None
    meter = next((one for one in metering.meters if one.id == problem.installation_id), None)
    if meter is None or meter.points[-1].day >= days.last:
        return metering, None
    weights, last = profile_for(meter.medium, profile), meter.points[-1]
    pace = _pace(meter, metering, Period(days.last, days.last), yearly, weights)
    if pace is None and meter.medium is Medium.HEAT:
        return metering, None
    more = (pace or 0) * weights.share(Period(last.day + DAY, days.last))
    point = Point(days.last, last.value + rounded(more, units.PLACES), last.carry, ESTIMATED)
    extended = replace(meter, points=(*meter.points, point))
    meters = tuple(extended if one is meter else one for one in metering.meters)
    return replace(metering, meters=meters), meter.medium if pace is None else None


def _pace(
    meter: InstalledMeter, metering: Metering, day: Period, yearly: Amounts, weights: Profile
) -> Fraction | None:
    """A year's advance of the display. Meters side by side share their medium's use evenly."""
    if (amount := yearly.get(meter.medium)) is not None:
        per_unit = Fraction(1) if meter.is_water else units.KWH_PER[meter.unit]
        return Fraction(amount) / per_unit / max(1, len(metering.during(day, meter.medium)))
    first, last = meter.points[0], meter.points[-1]
    if meter.medium is Medium.HEAT or (last.day - first.day).days < _TELLING_DAYS:
        return None
    used = max(last.total - first.total, Decimal(0))
    return Fraction(used) / weights.share(Period(first.day + DAY, last.day))
