from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import transaction

from billing.instalments.models import Plan
from billing.instalments.operations import start_first_plan
from billing.invoices.models import Invoice
from billing.runs.models import Outcome
from billing.runs.operations import bill_contract
from contracts.models import Contract
from contracts.operations import Succession, pass_on
from core.models import Actor
from meters.loading import load_profiles
from meters.models import Installation
from meters.readings.closing import reading_field, record_closing_readings

__all__ = ["Handover", "change_customer", "reading_field", "yearly_use"]

_TELLING_SHARE = Fraction(1, 4)


@dataclass(frozen=True, slots=True)
class Handover:
    """`final_bill` is None while the last day lies ahead; the bill then joins the work list."""

    successor: Contract
    final_bill: Outcome | None
    plan: Plan | None
    doubts: tuple[str, ...]


@transaction.atomic
def change_customer(
    contract: Contract,
    succession: Succession,
    *,
    readings: Mapping[Installation, Decimal],
    today: date,
    actor: Actor,
    reading_kind: str = "staff",
) -> Handover:
    """All or nothing. The final bill is a draft; if it is blocked, the change still stands."""
    successor = pass_on(contract, succession, today=today, actor=actor)
    doubts = record_closing_readings(
        readings,
        supply_point_ids={contract.supply_point_id},
        day=succession.last_day,
        kind=reading_kind,
        note="Kundenwechsel",
        today=today,
        actor=actor,
    )
    final_bill = None
    if succession.last_day <= today:
        final_bill = bill_contract(contract, today=today, actor=actor).outcomes.first()
    plan = start_first_plan(successor, today=today, actor=actor, yearly_kwh=yearly_use(contract))
    return Handover(successor, final_bill, plan, doubts)


def yearly_use(contract: Contract) -> int | None:
    """The building's own use says more about the successor's than other customers' does."""
    invoices = Invoice.objects.filter(contract=contract).for_supply()
    profile = load_profiles()[contract.seasonal_profile_id]
    kwh, share = 0, Fraction(0)
    for invoice in (invoices.live() | invoices.drafts()).order_by("-last_day"):
        if invoice.period and invoice.kwh is not None and share < 1:
            kwh, share = kwh + invoice.kwh, share + profile.share(invoice.period)
    return round(kwh / share) if share >= _TELLING_SHARE and kwh > 0 else contract.expected_kwh
