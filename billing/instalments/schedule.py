"""When instalments fall due and how high they are (AVBFernwärmeV § 25)."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from core.money import Exact, cents, rounded
from core.periods import Period, months_later

NOTICE = timedelta(days=14)
"""SEPA's pre-notification. A letter's first due day is `Terms.earliest_due`."""


@dataclass(frozen=True, slots=True)
class Rhythm:
    day: int
    per_year: int = 12
    start_month: int = 1
    """The month in which the billing year begins."""
    in_advance: bool = False
    """Prepayment (§ 28): each instalment is due a month earlier."""

    def has_month(self, month: int) -> bool:
        """Evenly spaced if that is possible, mid-quarter for four; else the year's last months."""
        offset = (month - self.start_month) % 12
        if 12 % self.per_year:
            return offset >= 12 - self.per_year
        step = 12 // self.per_year
        return offset % step == (step - 1) // 2

    def days(self, start: date) -> Iterator[date]:
        """The service days from `start` on, without end. The 31st returns after a short month."""
        month = start.replace(day=1)
        while True:
            if (
                self.has_month(month.month)
                and (day := months_later(month, 0, day=self.day)) >= start
            ):
                yield day
            month = months_later(month, 1)

    def due_date(self, service_day: date) -> date:
        return months_later(service_day, -1, day=self.day) if self.in_advance else service_day

    def first_day(
        self, *, not_before: date, due_from: date, skipped: Collection[date] = ()
    ) -> date:
        days = self.days(max(not_before, due_from))
        return next(
            day
            for day in days
            if self.due_date(day) >= due_from and day.replace(day=1) not in skipped
        )


@dataclass(frozen=True, slots=True)
class PlanFacts:
    """One plan. It holds from `start` until a later plan takes over."""

    start: date
    amount: Decimal
    rhythm: Rhythm
    announced_on: date
    skipped: frozenset[date] = frozenset()
    """The first days of the months without an instalment."""


@dataclass(frozen=True, slots=True)
class Instalment:
    service_day: date
    due_date: date
    plan: PlanFacts


def instalments(plans: Sequence[PlanFacts], within: Period) -> list[Instalment]:
    """What the plans, in the order in which they were made, call for on the days given.

    A plan replaces the earlier ones from its first month on, so no month has two instalments.
    """
    found: list[Instalment] = []
    for plan in plans:
        found = [one for one in found if one.service_day < plan.start.replace(day=1)]
        if plan.amount:
            for day in plan.rhythm.days(max(plan.start, within.first)):
                if day > within.last:
                    break
                if day.replace(day=1) not in plan.skipped:
                    found.append(Instalment(day, plan.rhythm.due_date(day), plan))
    return found


def whole_euros(value: Exact) -> Decimal:
    return cents(rounded(value, 0))


def share_of_year(yearly_cost: Exact, per_year: int) -> Decimal:
    return whole_euros(Fraction(yearly_cost) / per_year)


def changed_by(amount: Decimal, percent: Decimal) -> Decimal:
    """§ 25 (2): by the percentage of a price change."""
    return whole_euros(Fraction(amount) * (100 + Fraction(percent)) / 100)
