from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Case, Count, Exists, Func, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Length

from meters import providers, queries
from meters.models import Installation, MissedVisit, Reading, ReadingRound

READ, IN_REVIEW, ESTIMATED, MISSING = "abgelesen", "in Prüfung", "geschätzt", "fehlt"


# By the street without its house number, then by length, so that 2 comes before 10.
_WALKING_ORDER = (
    "supply_point__postcode",
    Func("supply_point__street", Value("0123456789 -/"), function="RTRIM"),
    Length("supply_point__street"),
    "supply_point__street",
    "pk",
)


@dataclass(frozen=True, slots=True)
class Progress:
    read: int
    in_review: int
    estimated: int
    missing: int

    @property
    def total(self) -> int:
        return self.read + self.in_review + self.estimated + self.missing


def stops(round_: ReadingRound) -> QuerySet[Installation]:
    """The meters of the due day in walking order, each with its `status` and `missed_on`."""
    since = Reading.objects.filter(installation=OuterRef("pk"), day__gte=round_.counts_from)
    status = Case(
        When(Q(removed_on__isnull=False) | Exists(since.filter(queries.REAL)), then=Value(READ)),
        When(Exists(since.filter(state=Reading.State.DOUBTFUL)), then=Value(IN_REVIEW)),
        When(Exists(since.filter(queries.ACCEPTED)), then=Value(ESTIMATED)),
        default=Value(MISSING),
    )
    rows = queries.installed_on(round_.due_on).filter(supply_point__network=round_.network_id)
    visits = MissedVisit.objects.filter(round=round_, installation=OuterRef("pk"))
    missed_on = Subquery(visits.order_by("-day").values("day")[:1])
    return rows.annotate(status=status, missed_on=missed_on).order_by(*_WALKING_ORDER)


def missing(round_: ReadingRound) -> QuerySet[Installation]:
    return stops(round_).filter(Q(status=MISSING))


def with_last_reading(rows: QuerySet[Installation]) -> QuerySet[Installation]:
    return rows.select_related("meter", "supply_point").annotate(
        last_day=queries.last_real("day"), last_value=queries.last_real("value")
    )


def with_contacts(rows: Iterable[Installation], day: date) -> list[Installation]:
    """Gives each its `contact`, which is None in a vacant house."""
    listed: list[Any] = list(rows)
    contacts = providers.contacts({row.supply_point_id for row in listed}, day)
    for row in listed:
        row.contact = contacts.get(row.supply_point_id)
    return listed


def progress(round_: ReadingRound) -> Progress:
    counts = stops(round_).aggregate(
        read=Count("pk", filter=Q(status=READ)),
        in_review=Count("pk", filter=Q(status=IN_REVIEW)),
        estimated=Count("pk", filter=Q(status=ESTIMATED)),
        missing=Count("pk", filter=Q(status=MISSING)),
    )
    return Progress(**counts)
