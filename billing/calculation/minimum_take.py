"""The shortfall against a minimum annual take, settled with the billing year's last bill."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from billing.calculation import schedule
from billing.calculation.inputs import Inputs
from billing.calculation.lines import quantity_line
from billing.content import Line
from contracts.facts import BillingPeriod, ContractFacts
from core import german
from core.money import rounded
from core.periods import Period
from meters.consumption import Consumption
from tariffs.engine.pricing import Stretch


def settled_days(contract: ContractFacts, period: BillingPeriod) -> Period | None:
    """The days of supply in the billing year; None unless `period` is the year's last."""
    same_year = [p for p in contract.billing_periods(period.year.last) if p.year == period.year]
    first = schedule.first_billable_day(contract)
    if not (first and contract.supplied) or same_year[-1].days.last != period.days.last:
        return None
    return contract.supplied.overlap(Period(max(same_year[0].days.first, first), period.days.last))


def shortfall_lines(
    stretches: list[Stretch], used: Consumption, rate: Decimal, inputs: Inputs
) -> Iterator[Line]:
    """For part of a year the minimum shrinks by the seasonal weights, as the need for heat does.
    The shortfall costs the last price of the year."""
    year = inputs.profile.share(inputs.period.year)
    for component in dict.fromkeys(stretch.component for stretch in stretches):
        own = [stretch for stretch in stretches if stretch.component == component]
        shares = (Fraction(s.minimum_kwh or 0) * inputs.profile.share(s.period) for s in own)
        required = rounded(sum(shares, Fraction(0)) / year, 0)
        taken = sum((used.between(stretch.period) for stretch in own), Decimal(0))
        if taken >= required:
            continue
        days, last = Period(own[0].period.first, own[-1].period.last), own[-1]
        workings = [f"Mindestabnahme im Jahr: {german.number(last.minimum_kwh or 0)} kWh"]
        if required != last.minimum_kwh:
            workings.append(f"davon jahreszeitlich auf diese Tage: {german.number(required)} kWh")
        workings.append(f"abgenommen: {german.number(taken)} kWh")
        yield replace(
            quantity_line(last, "minimum_take", days, required - taken, rate),
            label=f"{last.label}, Fehlmenge zur Mindestabnahme",
            workings=(*last.workings, *workings),
        )
