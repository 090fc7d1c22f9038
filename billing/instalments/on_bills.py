"""The new instalment that a bill announces."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Exists, Max, OuterRef

from billing.content import NextInstalment
from billing.instalments.models import Plan
from billing.instalments.plans import Planner
from billing.instalments.schedule import share_of_year
from billing.invoices.models import Invoice
from contracts.facts import ContractFacts
from contracts.queries.vat import SupplyVat
from core import german
from core.money import ZERO, cents, vat_within
from core.periods import DAY, Period

WARNING = "Der vereinbarte Abschlag von"
"""How every warning about an agreed instalment begins."""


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
    planner, vat = Planner(contract_ids, today), SupplyVat(contract_ids)
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    latest: dict[int, date] = dict(live.values_list("contract_id").annotate(Max("last_day")))
    for bill in bills:
        if bill.period:
            latest[bill.facts.id] = max(bill.period.last, latest.get(bill.facts.id, date.min))
    corrected = _corrected_after_agreement(planner.current.values())
    return [
        _next_instalment(bill, bill.period, planner, vat, corrected[bill.facts.id])
        if bill.period and bill.period.last == latest[bill.facts.id]
        else None
        for bill in bills
    ]


def warning_about(instalment: NextInstalment | None) -> str:
    """What staff should know where an instalment had been agreed."""
    if instalment is None or instalment.agreed is None:
        return ""
    start = f"{WARNING} {german.euro(instalment.agreed)}"
    if instalment.is_kept:
        return f"{start} bleibt bestehen."
    return (
        f"{start} wird ab dem {german.day(instalment.first_due)} durch "
        f"{german.euro(instalment.gross)} ersetzt. Soll er bleiben, wählen Sie vor dem Ausstellen "
        "„Abschlag beibehalten“, oder setzen Sie ihn danach neu fest."
    )


def _corrected_after_agreement(plans: Collection[Plan]) -> defaultdict[int, list[Period]]:
    """By contract, the periods of cancelled bills that have not replaced its agreed plan."""
    periods: defaultdict[int, list[Period]] = defaultdict(list)
    if agreed := [plan.pk for plan in plans if plan.is_agreed]:
        later = Plan.objects.filter(contract=OuterRef("contract"), pk__gt=OuterRef("pk"))
        untouched = Plan.objects.filter(~Exists(later), pk__in=agreed)
        cancelled = Invoice.objects.for_supply().filter(
            contract__in=untouched.values("contract"), cancellation__isnull=False
        )
        for pk, first, last in cancelled.values_list("contract_id", "first_day", "last_day"):
            periods[pk].append(Period.open_ended(first, last))
    return periods


def _next_instalment(
    bill: Bill, period: Period, planner: Planner, vat: SupplyVat, corrected: Sequence[Period]
) -> NextInstalment | None:
    """An agreed instalment stays if it is marked so, or if this bill only corrects another."""
    facts, current = bill.facts, planner.current.get(bill.facts.id)
    if not _sets_instalment(facts, period):
        return None
    plan = planner.draft(facts, ZERO, Plan.Origin.BILL, start=period.last + DAY)
    cost, basis = _yearly_cost(bill, period, planner.today)
    if plan is None or (gross := share_of_year(cost, plan.per_year)) <= 0:
        return None
    plan.amount = gross
    explanation = f"{basis}: {german.euro(cost)}, geteilt durch {plan.per_year}."
    if current is None:
        return _announced(plan, plan.start, explanation, vat)
    stays = current.keep or any(period.overlap(days) for days in corrected)
    if current.is_agreed and (stays or (current.amount, current.rhythm) == (gross, plan.rhythm)):
        return _kept(current, facts, gross, planner, vat)
    explanation += " Er ersetzt ab dann jeden früher genannten Abschlag."
    agreed = current.amount if current.is_agreed and current.amount != gross else None
    return replace(
        _announced(plan, plan.start, explanation, vat), agreed=agreed, previous=current.amount
    )


def _sets_instalment(facts: ContractFacts, period: Period) -> bool:
    """Only a yearly bill does, and only if its period says something about the days to come."""
    following = period.last + DAY
    if facts.supply_end and facts.supply_end <= period.last:
        return False
    if facts.supply_start and facts.supply_start > period.last:
        return False
    return (
        facts.conditions_on(following).billing_months >= 12 and following not in facts.insolvencies
    )


def _yearly_cost(bill: Bill, period: Period, today: date) -> tuple[Decimal, str]:
    if bill.yearly_cost is None or bill.facts.terms_on(today).instalment_method == "last_cost":
        year_days = 366 if period.days == 366 else 365
        cost = bill.last_year_cost or cents(Fraction(bill.gross) * year_days / period.days)
        return cost, "Kosten dieser Abrechnung, auf ein Jahr gerechnet"
    return bill.yearly_cost, "Ihr Verbrauch, auf ein Jahr gerechnet, zu heutigen Preisen"


def _kept(
    plan: Plan, facts: ContractFacts, calculated: Decimal, planner: Planner, vat: SupplyVat
) -> NextInstalment | None:
    day = plan.rhythm.first_day(
        not_before=plan.start,
        due_from=planner.today + DAY,
        skipped=planner.skipped.get(facts.id, ()),
    )
    if not plan.amount or day > (facts.supply_end or date.max):
        return None
    explanation = "Ihr vereinbarter Abschlag bleibt unverändert."
    if calculated != plan.amount:
        explanation += f" Nach dieser Abrechnung wären es {german.euro(calculated)}."
    return replace(
        _announced(plan, day, explanation, vat), agreed=plan.amount, previous=plan.amount
    )


def _announced(plan: Plan, first: date, explanation: str, vat: SupplyVat) -> NextInstalment:
    rate = vat.on(plan.contract_id, first)
    return NextInstalment(
        gross=plan.amount,
        vat=vat_within(plan.amount, rate),
        vat_rate=rate,
        first_due=plan.rhythm.due_date(first),
        per_year=plan.per_year,
        explanation=explanation,
        day=plan.day,
        own_day=plan.own_day,
        start_month=plan.start_month,
        in_advance=plan.in_advance,
    )
