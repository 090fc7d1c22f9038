"""An invoice for one service whose price the customer knows with VAT."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.calculation.charges import Charge
from billing.invoices.models import Invoice
from billing.invoices.one_off import draft_one_off_invoice
from billing.invoices.operations import issue
from contracts.models import Contract
from core.models import Actor
from core.money import vat_on, vat_within
from tariffs.reference.queries import standard_vat


@transaction.atomic
def issue_service_invoice(
    contract: Contract,
    *,
    label: str,
    gross: Decimal,
    service_date: date,
    remark: str,
    today: date,
    actor: Actor,
    vat_rate: Decimal | None = None,
    property_work: bool = False,
) -> Invoice:
    """By default at the standard rate. Where no net amount gives `gross`, a cent is waived."""
    rate = standard_vat().on(service_date) if vat_rate is None else vat_rate
    net = gross - vat_within(gross, rate)
    if net + vat_on(net, rate) > gross:
        net -= Decimal("0.01")
    draft = draft_one_off_invoice(
        contract,
        subject=label,
        charges=[Charge(label, Decimal(1), "", net, rate, workings=(remark,))],
        service_date=service_date,
        property_work=property_work,
        today=today,
        actor=actor,
    )
    return issue(draft, today=today, actor=actor)
