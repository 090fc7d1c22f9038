"""Which days of a contract are still to be billed, and in which bills."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from dateutil.relativedelta import relativedelta

from contracts.facts import BillingPeriod, ContractFacts
from core.periods import DAY, Period


def is_over(period: BillingPeriod, today: date) -> bool:
    """A final bill can be made on the last day of supply, any other from the day after."""
    return period.days.last < today or (period.is_final and period.days.last == today)


def ending_in(contract: ContractFacts, year: int) -> list[BillingPeriod]:
    periods = contract.billing_periods(date(year, 12, 31))
    return [period for period in periods if period.days.last.year == year]


def unbilled(
    contract: ContractFacts, periods: Iterable[BillingPeriod], invoiced: Iterable[Period]
) -> list[BillingPeriod]:
    """What is left of `periods` beside the live invoices and the previous system's bills."""
    covered = list(invoiced)
    if contract.takeover and contract.takeover.billed_until:
        covered.append(Period(date.min, contract.takeover.billed_until))
    covered.sort()
    return [
        replace(period, days=days, is_final=period.is_final and days.last == period.days.last)
        for period in periods
        for days in _without(period.days, covered)
    ]


def _without(days: Period, covered: list[Period]) -> list[Period]:
    rest, first = [], days.first
    for part in covered:
        if part.last < first or part.first > days.last:
            continue
        if part.first > first:
            rest.append(Period(first, part.first - DAY))
        first = part.last + DAY
    if first <= days.last:
        rest.append(Period(first, days.last))
    return rest


def first_billable_day(contract: ContractFacts) -> date | None:
    """The first day that is this installation's to bill."""
    taken_over_until = contract.takeover.billed_until if contract.takeover else None
    return first_after_takeover(contract.fixed_prices_from, taken_over_until)


def year_days(contract: ContractFacts, period: BillingPeriod) -> Period:
    """The days of `period`'s billing year that this installation bills."""
    same_year = [p for p in contract.billing_periods(period.year.last) if p.year == period.year]
    first = max(same_year[0].days.first, first_billable_day(contract) or date.min)
    return Period(min(first, period.days.first), same_year[-1].days.last)


def settled_days(contract: ContractFacts, period: BillingPeriod) -> Period | None:
    """The days of supply in the billing year; None unless `period` is the year's last."""
    days = year_days(contract, period)
    is_last = days.last == period.days.last
    return contract.supplied.overlap(days) if contract.supplied and is_last else None


def first_after_takeover(start: date | None, taken_over_until: date | None) -> date | None:
    return max(start, taken_over_until + DAY) if start and taken_over_until else start


def gaps_before(contract: ContractFacts, day: date, invoiced: Iterable[Period]) -> list[Period]:
    """The unbilled days before `day`."""
    return gaps_between(first_billable_day(contract), day, invoiced)


def gaps_between(first: date | None, day: date, invoiced: Iterable[Period]) -> list[Period]:
    if first is None or first >= day:
        return []
    return _without(Period(first, day - DAY), sorted(invoiced))


def correction_warnings(contract: ContractFacts, days: Period, today: date) -> list[str]:
    """AVBFernwärmeV § 21 (2) limits a correction to the reading period before the error was
    found or, where it provably lasted longer, to two years."""
    if days.first < today - relativedelta(years=2):
        return [
            f"Der Zeitraum vom {days} reicht mehr als zwei Jahre zurück. Ansprüche aus Mess- und "
            "Berechnungsfehlern sind auf längstens zwei Jahre beschränkt "
            "(§ 21 Abs. 2 AVBFernwärmeV)."
        ]
    over = [period for period in contract.billing_periods(today) if is_over(period, today)]
    if over and days.last < over[-1].days.first:
        return [
            f"Der Zeitraum vom {days} liegt vor dem letzten Ablesezeitraum. So weit zurück wird "
            "nur berichtigt, wenn sich der Fehler nachweislich auch dort ausgewirkt hat "
            "(§ 21 Abs. 2 AVBFernwärmeV)."
        ]
    return []
