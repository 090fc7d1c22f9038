"""Answers `meters.providers`, since the meters app cannot import contracts or invoices."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from billing.models import Invoice
from contracts.models import Conditions
from core.periods import DAY, Period
from meters.providers import Billed, Supply


def supplies(supply_point_ids: Collection[int]) -> dict[int, list[Supply]]:
    """One query, because an import asks for thousands at a time."""
    conditions = Conditions.objects.filter(
        contract__supply_point__in=supply_point_ids, contract__supply_start__isnull=False
    )
    rows = conditions.order_by("-valid_from").values_list(
        "contract", "contract__supply_point", "contract__supply_start", "contract__supply_end",
        "valid_from", "capacity_kw", "hot_water_kw",
        "contract__seasonal_profile", "contract__takeover__last_year_kwh",
    )  # fmt: skip
    found, next_change = defaultdict(list), dict[int, date]()
    for contract, place, start, end, valid_from, heating, hot_water, profile, last_year in rows:
        assert start
        first, last = max(start, valid_from), end or date.max
        if contract in next_change:
            last = min(last, next_change[contract] - DAY)
        next_change[contract] = valid_from
        if first <= last:
            capacity = total_capacity(heating, hot_water)
            kwh = None if last_year is None else Decimal(last_year)
            found[place].append(Supply(Period(first, last), start, capacity, profile, kwh))
    return {place: sorted(own, key=lambda supply: supply.days) for place, own in found.items()}


def total_capacity(heating_kw: Decimal | None, hot_water_kw: Decimal | None) -> Decimal | None:
    return None if heating_kw is None else heating_kw + (hot_water_kw or 0)


def invoices(supply_point_id: int, days: Period) -> list[Billed]:
    live = Invoice.objects.live().for_supply().overlapping(days).defer("stored")
    return [
        Billed(invoice.number, invoice.period, invoice.get_absolute_url(), invoice.issued_at)
        for invoice in live.filter(contract__supply_point=supply_point_id).order_by("first_day")
        if invoice.number and invoice.period and invoice.issued_at
    ]
