"""Bills that may ask again for instalments that were paid to the previous system."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from billing.account.models import Entry
from billing.calculation.schedule import first_billable_day
from billing.content import InvoiceContent
from billing.instalments.models import Plan
from contracts.facts import ContractFacts
from core import german
from core.periods import DAY, Period

_MOST_TIMES_PAID = Decimal("2.5")

_A_WHILE = timedelta(days=60)


@dataclass(frozen=True, slots=True)
class Doubt:
    text: str
    holds: bool


def unrecorded(bills: Sequence[tuple[ContractFacts, InvoiceContent]]) -> list[Doubt | None]:
    """For each bill, why its deduction of instalments may be wrong."""
    rows = Plan.objects.filter(
        contract_id__in={contract.id for contract, _ in bills}, amount__gt=0, invoice__isnull=True
    )
    first_plans = {plan.contract_id: plan for plan in rows.order_by("-pk")}
    silent = [
        contract.id
        for contract, content in bills
        if contract.takeover and contract.id in first_plans and not content.deductions
    ]
    entries = Entry.objects.filter(contract_id__in=silent, kind=Entry.Kind.INSTALMENT)
    booked_from = dict(entries.order_by("-service_day").values_list("contract_id", "service_day"))
    return [
        _doubt(contract, content, first_plans.get(contract.id), booked_from.get(contract.id))
        for contract, content in bills
    ]


def _doubt(
    contract: ContractFacts, content: InvoiceContent, plan: Plan | None, booked_from: date | None
) -> Doubt | None:
    days, takeover, first = content.period, contract.takeover, first_billable_day(contract)
    assert days and first
    answered = takeover is not None and takeover.instalments_paid is not None
    elsewhere = _due_elsewhere(plan, days) if plan else None
    if first not in days:
        return _later_bill(elsewhere) if elsewhere and not _answered_for(contract, days) else None
    if answered:
        return _overpaid(takeover.instalments_paid if takeover else None, content.gross, days)
    if plan is None:
        amount = takeover.instalment if takeover else None
        return _first_bill(amount, days) if amount and not content.deductions else None
    if elsewhere:
        return _first_bill(plan.amount, elsewhere)
    # Instalments that were booked here and stayed unpaid are known to be unpaid.
    is_known = content.deductions or (booked_from and booked_from <= days.last)
    if takeover and takeover.billed_until and not is_known:
        return _first_bill(plan.amount, days)
    if plan.start > days.last + _A_WHILE and not is_known:
        return replace(_first_bill(plan.amount, days), holds=False)  # entered long after its start
    return None


def _answered_for(contract: ContractFacts, days: Period) -> bool:
    """The sum that the first bill deducts stands for the whole first billing year."""
    first, takeover = first_billable_day(contract), contract.takeover
    if first is None or takeover is None or takeover.instalments_paid is None:
        return False
    return any(
        first in one.year and days.last in one.year for one in contract.billing_periods(days.last)
    )


def _due_elsewhere(plan: Plan, days: Period) -> Period | None:
    """The part of the days in which the previous system still collected this instalment."""
    first_due = next(plan.rhythm.days(days.first))
    if plan.origin != Plan.Origin.TAKEOVER or first_due >= plan.start or first_due not in days:
        return None
    return Period(days.first, min(days.last, plan.start - DAY))


def _overpaid(paid: Decimal | None, gross: Decimal, days: Period) -> Doubt | None:
    """The sum may stand for a whole year, so a shorter bill is scaled up to one."""
    if not paid or gross <= 0 or paid * min(days.days, 365) <= _MOST_TIMES_PAID * gross * 365:
        return None
    return Doubt(
        f"Als gezahlt sind Abschläge von {german.euro(paid)} erfasst, weit mehr als der "
        "Rechnungsbetrag. Wurde ein Jahres- oder Quartalsbetrag als monatlich übernommen, "
        "berichtigen Sie den Abschlag und die „Übernahme aus dem Altsystem“.",
        holds=True,
    )


def _first_bill(amount: Decimal, days: Period) -> Doubt:
    return Doubt(
        f"Der Vertrag hat einen Abschlag von {german.euro(amount)}, aber für die Zeit vom {days} "
        "ist keiner als gezahlt erfasst. Tragen Sie unter „Übernahme aus dem Altsystem“ die "
        "gezahlten Abschläge ein, oder 0, wenn nichts gezahlt wurde.",
        holds=True,
    )


def _later_bill(days: Period) -> Doubt:
    return Doubt(
        f"Abschläge vom {days} waren noch im Altsystem fällig und sind nicht abgezogen. Wurden "
        "sie gezahlt, erfassen Sie die Summe vor dem Ausstellen als Zahlung auf dem Kundenkonto.",
        holds=False,
    )
