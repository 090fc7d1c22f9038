"""Adds up a network's heat, revenue and arrears."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import QuerySet
from django.utils import timezone

from billing.account.models import OpenItem
from contracts.models import Contract
from core.chunks import chunks
from core.fields import total
from core.money import ZERO
from core.periods import DAY, Period
from meters import providers, usage
from networks.models import Network
from payments.bookkeeping import reports
from payments.bookkeeping.unbilled import unbilled_of
from workflows.figures.models import NetworkFigures

YEARS = 3


@dataclass(slots=True)
class Month:
    """The kWh of one month and of the same a year before, with the supply points that have one."""

    kwh: int = 0
    known: int = 0
    kwh_before: int = 0
    known_before: int = 0
    paired: int = 0
    """This and the next are of the supply points that have both."""
    paired_before: int = 0

    def add(self, kwh: int | None, before: int | None) -> None:
        self.kwh += kwh or 0
        self.known += kwh is not None
        self.kwh_before += before or 0
        self.known_before += before is not None
        if kwh is not None and before is not None:
            self.paired += kwh
            self.paired_before += before


def count(network: Network, *, now: datetime) -> NetworkFigures:
    today = timezone.localdate(now)
    ids = list(network.supply_points.order_by("pk").values_list("pk", flat=True))
    months, years = _heat(network, ids, today)
    capacities = list(_capacities(ids, today))
    accrued, not_valued = _accrued(network, today)
    values = {
        "day": today,
        "counted_at": now,
        "supplied": len(capacities),
        "capacity_kw": sum(filter(None, capacities), ZERO),
        "without_capacity": capacities.count(None),
        "billed": reports.net_revenue(network, Period.year(today.year)),
        "billed_before": reports.net_revenue(network, Period.year(today.year - 1)),
        "accrued": accrued,
        "not_valued": not_valued,
        "months": [astuple(month) for month in months],
        "arrears": [int(total(items, "amount") * 100) for items in _overdue(network, today)],
        "years": years,
    }
    return NetworkFigures.objects.update_or_create(network=network, defaults=values)[0]


def _heat(
    network: Network, ids: list[int], today: date
) -> tuple[list[Month], dict[str, list[int | None]]]:
    past = [Period.year(today.year - back) for back in range(YEARS, 0, -1)]
    span = Period(past[0].first, date(today.year, 12, 31))
    pairs = [(Period.month(today.year, n), Period.month(today.year - 1, n)) for n in range(1, 13)]
    months, years = [Month() for _ in pairs], {}
    for metering, profile in usage.meterings(ids, span, [part.first for part in span.months()]):
        for month, (days, before) in zip(months, pairs, strict=True):
            kwh = usage.known_use(metering, days, profile) if days.last <= today else None
            month.add(kwh, usage.known_use(metering, before, profile))
        years[str(metering.supply_point_id)] = [
            usage.known_use(metering, year, profile, network.early_reading_days) for year in past
        ]
    return months, years


def _capacities(ids: list[int], today: date) -> Iterator[Decimal | None]:
    for chunk in chunks(ids):
        for supplies in providers.supplies(chunk).values():
            yield from (supply.capacity_kw for supply in supplies if today in supply.days)


def _accrued(network: Network, today: date) -> tuple[Decimal, int]:
    contracts = Contract.objects.filter(supply_point__network=network, fixed_prices_from__lte=today)
    net, not_valued = ZERO, set()
    for chunk in chunks(list(contracts.order_by("pk").values_list("pk", flat=True))):
        for part in unbilled_of(chunk, today):
            net += part.net or ZERO
            if part.net is None:
                not_valued.add(part.contract.id)
    return net, len(not_valued)


def _overdue(network: Network, today: date) -> Iterator[QuerySet[OpenItem]]:
    claims = OpenItem.objects.claims().filter(contract__supply_point__network=network)
    limits = [today - timedelta(days=days) for days in reports.AGE_LIMITS]
    for newest, oldest in zip(limits, [*limits[1:], date.min], strict=True):
        yield claims.filter(due_date__range=(oldest, newest - DAY))
