from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from core.media import Medium
from core.periods import DAY, Period
from meters import providers, units
from meters.models import Installation, Meter, Reading
from meters.registers import Point

ACCEPTED = Q(state=Reading.State.ACCEPTED)
REAL = ACCEPTED & ~Q(kind=Reading.Kind.ESTIMATED)


def installed_on(day: date) -> QuerySet[Installation]:
    """The installations that are charged for that day."""
    return installed_during(Period(day, day))


def installed_during(period: Period) -> QuerySet[Installation]:
    still_there = Q(removed_on__isnull=True) | Q(removed_on__gte=period.first)
    return Installation.objects.filter(still_there, first_day__lte=period.last)


def in_place() -> QuerySet[Installation]:
    return Installation.objects.filter(removed_on__isnull=True)


def in_stock() -> QuerySet[Meter]:
    fitted = in_place().filter(meter=OuterRef("pk"))
    return Meter.objects.filter(~Exists(fitted), retired_on__isnull=True)


def in_review() -> QuerySet[Reading]:
    return Reading.objects.filter(state=Reading.State.DOUBTFUL)


def last_real(column: str = "pk", *, before: date = date.max) -> Subquery:
    """To annotate installations with their last real reading before a day."""
    readings = Reading.objects.filter(REAL, installation=OuterRef("pk"), day__lt=before)
    return Subquery(readings.order_by("-day").values(column)[:1])


def last_known(installation: Installation) -> tuple[date, Decimal]:
    """The day and value of the last real reading, or those of the installation."""
    last = installation.readings.filter(REAL).order_by("-day").values_list("day", "value").first()
    return last or (installation.installed_on, installation.opening_value)


def first_real(*, after: date) -> Subquery:
    readings = Reading.objects.filter(REAL, installation=OuterRef("pk"), day__gt=after)
    return Subquery(readings.order_by("day").values("pk")[:1])


def bounded(
    points: Iterable[Point],
    first_day: date,
    opening_value: Decimal,
    removed_on: date | None,
    closing_value: Decimal | None,
    closing_carry: int,
) -> list[Point]:
    """An installation's readings by day, between its opening and its closing value."""
    inner = {
        point.day: point for point in points if first_day <= point.day < (removed_on or date.max)
    }
    result = [Point(first_day - DAY, opening_value), *(inner[day] for day in sorted(inner))]
    if removed_on and closing_value is not None:
        result.append(Point(removed_on, closing_value, Decimal(closing_carry)))
    return result


def days_resting_on(installation: Installation, day: date) -> Period:
    """The days whose consumption depends on the register at the end of `day`."""
    others = installation.readings.filter(REAL).values_list("day", flat=True)
    before = others.filter(day__lt=day).order_by("-day").first()
    after = others.filter(day__gt=day).order_by("day").first()
    first = before + DAY if before else installation.first_day
    return Period(first, max(first, after or installation.removed_on or date.max))


def invoices_resting_on(reading: Reading) -> list[providers.Billed]:
    if reading.state != Reading.State.ACCEPTED:
        return []
    installation = reading.installation
    return providers.invoices(
        installation.supply_point_id, days_resting_on(installation, reading.day)
    )


def measures_heat(meter: str = "meter__") -> Q:
    """`meter` is the path from the queried model to the meter."""
    stated = Q(**{f"{meter}medium__in": ["", Medium.HEAT]})
    return stated & ~Q(**{f"{meter}unit": units.WATER})
