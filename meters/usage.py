"""Consumption for charts, comparisons and reports. What is not known is left out, never zero."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from core.chunks import chunks
from core.periods import Period
from meters import providers
from meters.consumption import Assessed, Metering, Unmeasured, measure
from meters.loading import load_meters, load_profiles
from meters.seasons import Profile


def monthly_use(supply_point_ids: Iterable[int], period: Period) -> dict[int, dict[date, int]]:
    """kWh by the first day of each month. The first and last month may be parts."""
    months = list(period.months())
    return {
        metering.supply_point_id: {
            month.first.replace(day=1): kwh
            for month in months
            if (kwh := known_use(metering, month, profile)) is not None
        }
        for metering, profile in meterings(supply_point_ids, period, [m.first for m in months])
    }


def meterings(
    supply_point_ids: Iterable[int], period: Period, starts: Sequence[date] | None = None
) -> Iterator[tuple[Metering, Profile]]:
    """Any number of supply points, loaded in chunks, each with its contract's profile."""
    ids, profiles = list(supply_point_ids), load_profiles()
    for chunk in chunks(ids):
        supplies = providers.supplies(chunk) if len(profiles) > 1 else {}
        for pk, metering in load_meters(chunk, period, starts).items():
            during = [supply for supply in supplies.get(pk, ()) if supply.days.overlap(period)]
            yield metering, profiles[during[-1].profile_id if during else None]


def known_use(
    metering: Metering, period: Period, profile: Profile, early_days: int = 0
) -> int | None:
    """Days with neither a meter nor an assessment count as no use, unless all days are such."""
    gaps = metering.gaps(period)
    if gaps == [period]:
        return None
    idle = tuple(Assessed(gap, 0, "") for gap in gaps)
    metering = replace(metering, assessments=metering.assessments + idle)
    try:
        return int(measure(metering, period, profile=profile, early_days=early_days).total)
    except Unmeasured:
        return None
