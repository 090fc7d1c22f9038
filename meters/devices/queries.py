"""Lists for planning exchanges."""

from django.db.models import QuerySet

from meters import calibration, queries, units
from meters.models import Installation


def calibration_ending(year: int) -> QuerySet[Installation]:
    """Installed meters whose calibration ends by the end of `year`."""
    return queries.in_place().filter(meter__marking_year__lte=calibration.last_marking_year(year))


def not_remote_readable() -> QuerySet[Installation]:
    return queries.in_place().filter(meter__remote_readable=False).exclude(meter__unit=units.WATER)
