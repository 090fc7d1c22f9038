"""Readings that are assumed for a forecast, and never stored."""

from dataclasses import replace
from datetime import date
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
    known = (*metering.meters, *metering.sub_meters)
    meter = next((one for one in known if one.id == problem.installation_id), None)
    if meter is None or meter.points[-1].day >= days.last:
        return metering, None
    weights, last = profile_for(meter.medium, profile), meter.points[-1]
    if is_own := meter in metering.meters:
        pace = _share_of_year(meter, metering, days.last, yearly, weights)
    else:
        pace = _own_pace(meter, weights)
    if pace is None and is_own and meter.medium is Medium.HEAT:
        return metering, None
    more = (pace or 0) * weights.share(Period(last.day + DAY, days.last)) / _per_unit(meter)
    point = Point(days.last, last.value + rounded(more, units.PLACES), last.carry, ESTIMATED)

    def extended(meters: tuple[InstalledMeter, ...]) -> tuple[InstalledMeter, ...]:
        return tuple(replace(m, points=(*m.points, point)) if m is meter else m for m in meters)

    return (
        replace(
            metering, meters=extended(metering.meters), sub_meters=extended(metering.sub_meters)
        ),
        meter.medium if is_own and pace is None else None,
    )


def _share_of_year(
    meter: InstalledMeter, metering: Metering, day: date, yearly: Amounts, weights: Profile
) -> Fraction | None:
    """Meters side by side share their medium's use evenly, and also count their sub-meters'."""
    if (amount := yearly.get(meter.medium)) is None:
        return None if meter.medium is Medium.HEAT else _own_pace(meter, weights)
    behind = [one for one in metering.sub_meters if one.medium is meter.medium and day in one.days]
    total = sum(filter(None, (_own_pace(one, weights) for one in behind)), Fraction(amount))
    return total / max(1, len(metering.during(Period(day, day), meter.medium)))


def _own_pace(meter: InstalledMeter, weights: Profile) -> Fraction | None:
    """kWh or m³ a year, by the meter's real readings."""
    real = [point for point in meter.points if point.kind != ESTIMATED]
    first, last = real[0], real[-1]
    if (last.day - first.day).days < _TELLING_DAYS:
        return None
    share = weights.share(Period(first.day + DAY, last.day))
    return Fraction(last.total - first.total) * _per_unit(meter) / share if share else None


def _per_unit(meter: InstalledMeter) -> Fraction:
    return Fraction(1) if meter.is_water else units.KWH_PER[meter.unit]
