"""The new instalment that a bill announces."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Max

from billing.content import NextInstalment
from billing.instalments.models import Plan
from billing.instalments.plans import Planner
from billing.instalments.schedule import share_of_year
from billing.invoices.models import Invoice
from contracts.facts import ContractFacts
from core import german
from core.money import ZERO, cents, vat_within
from core.periods import DAY, Period
from tariffs.engine.rates import Rates
from tariffs.reference.queries import heat_vat


@dataclass(frozen=True, slots=True)
class Bill:
    facts: ContractFacts
    period: Period | None
    """None for a one-off invoice."""
    balance: Decimal
    gross: Decimal
    due_date: date
    yearly_cost: Decimal | None = None
    """The period's use scaled to a year, at current prices, gross."""
    last_year_cost: Decimal | None = None
    """The bill's gross scaled to a year; without it, it is scaled by days."""


def next_instalments(bills: Sequence[Bill], *, today: date) -> list[NextInstalment | None]:
    """One per bill. Only the bill for a contract's latest days announces an instalment."""
    contract_ids = {bill.facts.id for bill in bills}
    planner, vat = Planner(contract_ids, today), heat_vat()
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    latest: dict[int, date] = dict(live.values_list("contract_id").annotate(Max("last_day")))
    for bill in bills:
        if bill.period:
            latest[bill.facts.id] = max(bill.period.last, latest.get(bill.facts.id, date.min))
    return [
        _next_instalment(bill, bill.period, planner, vat)
        if bill.period and bill.period.last == latest[bill.facts.id]
        else None
        for bill in bills
    ]


def _next_instalment(
    bill: Bill, period: Period, planner: Planner, vat: Rates
) -> NextInstalment | None:
    """A contract that is billed more than once a year keeps the instalments it has."""
    facts = bill.facts
    if facts.supply_end and facts.supply_end <= period.last:
        return None
    if facts.conditions_on(period.last + DAY).billing_months < 12:
        return None
    if bill.yearly_cost is None or facts.terms_on(planner.today).instalment_method == "last_cost":
        year_days = 366 if period.days == 366 else 365
        cost = bill.last_year_cost or cents(Fraction(bill.gross) * year_days / period.days)
        basis = "Kosten dieser Abrechnung, auf ein Jahr gerechnet"
    else:
        cost, basis = bill.yearly_cost, "Ihr Verbrauch, auf ein Jahr gerechnet, zu heutigen Preisen"
    plan = planner.draft(facts, ZERO, Plan.Origin.BILL, start=period.last + DAY)
    if plan is None or (gross := share_of_year(cost, plan.per_year)) <= 0:
        return None
    rate = vat.on(plan.start)
    return NextInstalment(
        gross=gross,
        vat=vat_within(gross, rate),
        vat_rate=rate,
        first_due=plan.first_due,
        per_year=plan.per_year,
        explanation=f"{basis}: {german.euro(cost)}, geteilt durch {plan.per_year}.",
        day=plan.day,
        own_day=plan.own_day,
        start_month=plan.start_month,
        in_advance=plan.in_advance,
    )
