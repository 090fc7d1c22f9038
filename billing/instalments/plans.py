"""Drawing up plans, in bulk and without letters."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Max

from billing.account.models import Entry
from billing.content import NextInstalment
from billing.einvoice.formats import E_INVOICED
from billing.instalments import letters, providers
from billing.instalments.dropping import drop_lapsed
from billing.instalments.models import Plan
from billing.instalments.queries import current_plans, skipped_months
from billing.instalments.schedule import Rhythm
from billing.invoices.models import Invoice
from contracts.facts import ContractFacts
from contracts.models import Contract
from core import bulk
from core.periods import months_later


class Planner:
    """Knows, for some contracts, the present plan and the first month that is still free."""

    def __init__(self, contract_ids: Collection[int], today: date) -> None:
        self.today = today
        self.current = current_plans(contract_ids)
        self.skipped = skipped_months(contract_ids)
        rows = (
            Entry.objects.filter(contract_id__in=contract_ids, kind=Entry.Kind.INSTALMENT)
            .values_list("contract_id")
            .annotate(Max("service_day"))
        )
        self._free_from = {pk: months_later(day, 1, day=1) for pk, day in rows}

    def draft(
        self,
        facts: ContractFacts,
        amount: Decimal,
        origin: Plan.Origin,
        *,
        start: date | None = None,
        due_from: date | None = None,
        day: int | None = None,
        in_advance: bool | None = None,
    ) -> Plan | None:
        """An unsaved plan; None if the contract has no instalments or ends before the first.

        Instalments that are booked already stay as they are.
        """
        terms = facts.terms_on(max(start or self.today, self.today))
        if facts.fixed_prices_from is None or not terms.instalments_per_year:
            return None
        previous = self.current.get(facts.id)
        if day is None:
            day = previous.day if previous and previous.own_day else terms.instalment_day
        if in_advance is None:
            in_advance = bool(previous and previous.in_advance)
        month = facts.conditions_on(max(self.today, facts.fixed_prices_from)).billing_start_month
        rhythm = Rhythm(day, terms.instalments_per_year, month, in_advance)
        first = rhythm.first_day(
            not_before=max(
                facts.fixed_prices_from, start or date.min, self._free_from.get(facts.id, date.min)
            ),
            due_from=due_from or facts.terms_on(self.today).earliest_due(self.today),
            skipped=self.skipped.get(facts.id, ()),
        )
        if facts.supply_end and first > facts.supply_end:
            return None
        return Plan(
            contract_id=facts.id,
            amount=amount,
            start=first,
            day=day,
            own_day=day != terms.instalment_day,
            per_year=rhythm.per_year,
            start_month=month,
            in_advance=in_advance,
            origin=origin,
            announced_on=self.today,
            before_supply=facts.supply_start is None,
        )


def put_in_force(plans: Sequence[Plan]) -> None:
    """Stores the plans, and withdraws the unsent letters that they make wrong."""
    if not plans:
        return
    bulk.insert(plans)
    contract_ids = {plan.contract_id for plan in plans}
    letters.withdraw_replaced(contract_ids)
    for follow in providers.replanned:
        follow(contract_ids)


def set_by_invoices(invoices: Sequence[Invoice]) -> None:
    """The invoice itself announces the plan, unless it keeps the agreed one."""
    plans = [
        _from_invoice(invoice, instalment)
        for invoice in invoices
        if (instalment := invoice.content.next_instalment) and not instalment.is_kept
    ]
    if not plans:
        return
    unsupplied = Contract.objects.filter(pk__in=[p.contract_id for p in plans], supply_start=None)
    waiting = set(unsupplied.values_list("pk", flat=True))
    for plan in plans:
        plan.before_supply = plan.contract_id in waiting
    put_in_force(plans)
    if any(invoice.content.buyer.kind in E_INVOICED for invoice in invoices):
        letters.send_soon()


def withdraw_plan_of(cancellation: Invoice) -> None:
    """The plan before it holds again, for the instalments that are not booked yet.

    Not so if that would ask for more, or on other days, than the customer was last told: then
    the cancelled bill's plan runs on until the next one.
    """
    contract_id = cancellation.contract_id
    plans = Plan.objects.filter(contract_id=contract_id, withdrawn=False).order_by("pk")
    if plan := plans.filter(invoice=cancellation.cancels).first():
        before = plans.filter(pk__lt=plan.pk).last()
        if before is None or (before.amount <= plan.amount and before.rhythm == plan.rhythm):
            plans.filter(pk=plan.pk).update(withdrawn=True)
            letters.withdraw_replaced([contract_id])
            letters.rewrite([contract_id], None, "")
    today = cancellation.content.date
    drop_lapsed([contract_id], skipped_months([contract_id]), today, cancellation.issued_by)


def _from_invoice(invoice: Invoice, instalment: NextInstalment) -> Plan:
    day = instalment.day or instalment.first_due.day
    return Plan(
        contract_id=invoice.contract_id,
        amount=instalment.gross,
        start=months_later(instalment.first_due, int(instalment.in_advance), day=day),
        day=day,
        own_day=instalment.own_day,
        per_year=instalment.per_year,
        start_month=instalment.start_month,
        in_advance=instalment.in_advance,
        origin=Plan.Origin.BILL,
        explanation=instalment.explanation,
        announced_on=invoice.content.date,
        invoice_id=invoice.pk,
    )
