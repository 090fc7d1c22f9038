"""The plan's letter. It is the invoice for the instalments, and the debits' pre-notification."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db import transaction

from billing.einvoice.plans import send_plan_letter
from billing.instalments import schedule
from billing.instalments.models import Plan
from core.models import Document
from core.money import vat_within
from core.periods import Period
from core.workdays import TARGET, working_day_from
from customers.mandates.queries import Payer, debit_details
from tariffs.reference.queries import heat_vat


@dataclass(frozen=True, slots=True)
class Row:
    service_day: date
    due_date: date
    gross: Decimal
    vat_rate: Decimal

    @property
    def vat(self) -> Decimal:
        return vat_within(self.gross, self.vat_rate)

    @property
    def net(self) -> Decimal:
        return self.gross - self.vat

    @property
    def debit_day(self) -> date:
        return working_day_from(self.due_date, TARGET)


def rows_of(plan: Plan) -> list[Row]:
    """The plan's first twelve months."""
    last = min(
        plan.start + relativedelta(years=1, day=1, days=-1), plan.contract.supply_end or date.max
    )
    if last < plan.start:
        return []
    vat = heat_vat()
    return [
        Row(one.service_day, one.due_date, plan.amount, vat.on(one.service_day))
        for one in schedule.instalments([plan.facts()], Period(plan.start, last))
    ]


@transaction.atomic
def send(plan: Plan) -> Document | None:
    """None if the customer is due an e-invoice that cannot be made; the work list says why."""
    contract = plan.contract
    payer = Payer(contract.number, contract.customer_id, contract.supply_point.network.supplier_id)
    debit = debit_details([payer], on=plan.announced_on).get(contract.number)
    rows = rows_of(plan)
    plan.letter = send_plan_letter(
        plan,
        "billing/instalments/letter.html",
        {"plan": plan, "rows": rows, "debit": debit},
        rows=rows,
        debit=debit,
        subject=f"Ihr Abschlagsplan {plan.number}",
    )
    plan.save(update_fields=["letter"])
    return plan.letter
