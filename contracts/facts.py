"""A contract as plain values: what billing and the deadlines calculate with."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from contracts.terms import Terms
from core.periods import DAY, Period, months_later


@dataclass(frozen=True, slots=True)
class ConditionFacts:
    valid_from: date
    tariff_id: int
    tariff_version_id: int
    capacity_kw: Decimal | None = None
    hot_water_kw: Decimal | None = None
    return_temperature: Decimal | None = None
    building_type: str = ""
    billing_start_month: int = 1
    billing_months: int = 12
    heated_area: Decimal | None = None
    dwellings: int | None = None
    flow: Decimal | None = None
    """In l/h."""
    return_factor: Decimal | None = None
    capped_since: date | None = None
    capped_prices: str = ""


@dataclass(frozen=True, slots=True)
class AgreedPriceFacts:
    component: str
    variant: str
    price: Decimal
    valid_from: date
    valid_until: date | None = None
    reason: str = ""
    is_base: bool = False
    """The formula adjusts it; any other agreed price stays as it is."""


@dataclass(frozen=True, slots=True)
class TakeoverFacts:
    billed_until: date | None = None
    instalments_paid: Decimal | None = None
    instalments_vat_rate: Decimal | None = None
    last_year_kwh: int | None = None
    instalment: Decimal | None = None
    """What the previous system collected, also where no plan continues it."""
    compare_gross: Decimal | None = None
    """What the previous system billed for the first period, or the one up to `compare_until`."""
    compare_until: date | None = None
    compare_kwh: int | None = None


@dataclass(frozen=True, slots=True)
class BillingPeriod:
    days: Period
    year: Period
    is_final: bool


@dataclass(frozen=True, slots=True)
class ContractFacts:
    id: int
    number: str
    customer_id: int
    supply_point_id: int
    network_id: int
    supplier_id: int
    state: str
    is_tenant: bool
    supply_start: date | None
    supply_end: date | None
    fixed_prices_from: date | None
    conditions: tuple[ConditionFacts, ...]
    seasonal_profile_id: int | None = None
    agreed_prices: tuple[AgreedPriceFacts, ...] = ()
    takeover: TakeoverFacts | None = None
    dated_terms: tuple[tuple[date, Terms], ...] = field(default=((date.min, Terms()),))
    insolvencies: tuple[date, ...] = ()
    """The days on which proceedings over the customer's estate were opened. Each starts a new
    bill, since what is owed for earlier days can only be filed (InsO §§ 38, 87)."""

    @property
    def terms(self) -> Terms:
        """With every amendment, also those that take effect later."""
        return self.dated_terms[-1][1]

    def terms_on(self, day: date) -> Terms:
        return next(terms for start, terms in reversed(self.dated_terms) if start <= day)

    @property
    def owed(self) -> Period | None:
        """The days for which fixed prices are owed."""
        return self._until_the_end(self.fixed_prices_from)

    @property
    def supplied(self) -> Period | None:
        return self._until_the_end(self.supply_start)

    def _until_the_end(self, first: date | None) -> Period | None:
        return None if first is None else Period.open_ended(first, self.supply_end)

    def conditions_on(self, day: date) -> ConditionFacts:
        return next(row for row in reversed(self.conditions) if row.valid_from <= day)

    def stretches(self, period: Period) -> list[tuple[Period, ConditionFacts]]:
        """The period cut wherever the conditions change."""
        parts = period.split(row.valid_from for row in self.conditions)
        return [(part, self.conditions_on(part.first)) for part in parts]

    def billing_periods(self, through: date) -> list[BillingPeriod]:
        """Those that begin on or before `through`, cut to the days owed, oldest first."""
        if (owed := self.owed) is None:
            return []
        periods = []
        first = owed.first
        while first <= min(through, owed.last):
            conditions = self.conditions_on(first)
            year, regular = _regular_period(first, conditions)
            changes = (
                row.valid_from - DAY
                for row in self.conditions
                if row.valid_from > first and _rhythm(row) != _rhythm(conditions)
            )
            openings = (day - DAY for day in self.insolvencies if day > first)
            last = min(regular.last, owed.last, *changes, *openings)
            periods.append(BillingPeriod(Period(first, last), year, last == self.supply_end))
            first = last + DAY
        return periods


def _rhythm(conditions: ConditionFacts) -> tuple[int, int]:
    return conditions.billing_start_month, conditions.billing_months


def _regular_period(day: date, conditions: ConditionFacts) -> tuple[Period, Period]:
    """The billing year and the uncut billing period that hold `day`."""
    start_month, months = _rhythm(conditions)
    year_start = date(day.year - (day.month < start_month), start_month, 1)
    elapsed = (day.month - start_month) % 12
    start = months_later(year_start, elapsed - elapsed % months)
    return (
        Period(year_start, year_start.replace(year=year_start.year + 1) - DAY),
        Period(start, months_later(start, months) - DAY),
    )
