"""An installation with the readings that are needed to judge new ones, loaded in bulk."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from core.media import Medium
from core.periods import Period
from meters import plausibility, providers, queries
from meters.ledger import Ledger
from meters.models import Installation, Reading
from meters.registers import ESTIMATED, Point

ACCEPTED, DOUBTFUL, REJECTED = "accepted", "doubtful", "rejected"


class Row(NamedTuple):
    """A reading, without the cost of a model instance. `id` is None until it is stored."""

    id: int | None
    installation_id: int
    day: date
    value: Decimal
    carry: int
    kind: str
    state: str
    doubt: str = ""
    note: str = ""
    measured_at: datetime | None = None
    raw_value: str = ""
    raw_unit: str = ""
    volume: Decimal | None = None
    power_kw: Decimal | None = None
    flow_temperature: Decimal | None = None
    return_temperature: Decimal | None = None

    @property
    def point(self) -> Point:
        return Point(self.day, self.value, Decimal(self.carry), self.kind)


@dataclass(slots=True)
class Book:
    id: int
    meter_id: int
    installed_on: date
    first_day: date
    removed_on: date | None
    size: Decimal | None
    is_exchange: bool
    ledger: Ledger
    supplies: list[providers.Supply]
    rows: dict[tuple[date, str], Row] = field(default_factory=dict)
    """By day and state."""

    def doubt(self, point: Point) -> str:
        supply = providers.supply_on(self.supplies, point.day)
        expected = plausibility.Expectation(
            capacity_kw=supply.capacity_kw if supply else None,
            size=self.size,
            last_year_kwh=supply.last_year_kwh if supply else None,
            had_meter_before=self.is_exchange,
        )
        return plausibility.doubt(self.ledger, point, expected)


def open_books(installations: QuerySet[Installation], days: Period) -> list[Book]:
    """For readings within `days`. Locks the installations until the transaction ends."""
    # Locked first, so that the readings found below are the ones that stay.
    ids = list(
        installations.select_for_update(of=["self"]).order_by("pk").values_list("pk", flat=True)
    )
    start = days.first - 3 * plausibility.SPAN
    found = list(
        Installation.objects.filter(pk__in=ids).values_list(
            "pk", "meter", "supply_point", "installed_on", "replaces",
            "meter__number", "meter__unit", "meter__digits", "meter__size", "meter__medium",
            "first_day", "opening_value", "removed_on", "closing_value", "closing_carry",
            queries.last_real(before=start - plausibility.YEAR),
            queries.last_real(before=start),
            queries.first_real(after=days.last),
        )
    )  # fmt: skip
    rows: dict[int, list[Row]] = {pk: [] for pk in ids}
    neighbours = {pk for columns in found for pk in columns[-3:] if pk}
    for row in (
        *_rows(Reading.objects.filter(installation__in=ids, day__range=(start, days.last))),
        *_rows(Reading.objects.filter(pk__in=neighbours)),
    ):
        rows[row.installation_id].append(row)
    supplies = providers.supplies({columns[2] for columns in found})
    books = []
    for pk, meter, place, installed, replaces, number, unit, digits, size, medium, *rest in found:
        first_day, opening, removed_on, closing, carry = rest[:5]
        real = (row.point for row in rows[pk] if row.state == ACCEPTED and row.kind != ESTIMATED)
        points = queries.bounded(real, first_day, opening, removed_on, closing, carry)
        books.append(
            Book(
                id=pk,
                meter_id=meter,
                installed_on=installed,
                first_day=first_day,
                removed_on=removed_on,
                size=size,
                is_exchange=replaces is not None,
                ledger=Ledger(number, unit, points, digits),
                # A contract's capacity and last year's use say nothing about cooling.
                supplies=[] if medium == Medium.COOLING else supplies.get(place, []),
                rows={(row.day, row.state): row for row in rows[pk]},
            )
        )
    return books


def open_book(installation_id: int, days: Collection[date]) -> Book:
    return open_books(
        Installation.objects.filter(pk=installation_id), Period(min(days), max(days))
    )[0]


def _rows(readings: QuerySet[Reading]) -> Iterable[Row]:
    return map(Row._make, readings.values_list(*Row._fields))
