"""Invoices that cover no days: connection costs, fees, credits."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from billing.account import ledger
from billing.calculation import totals
from billing.calculation.charges import Charge
from billing.content import InvoiceContent, Line, Payment
from billing.instalments.on_bills import Bill
from billing.invoices import parties, storage
from billing.invoices.models import Invoice
from billing.invoices.proposals import Proposal, add_settlements
from contracts.models import Contract
from contracts.queries import facts_of
from core import audit
from core.errors import Refused
from core.models import Actor
from tariffs.models import Tariff


@transaction.atomic
def draft_one_off_invoice(
    contract: Contract,
    *,
    subject: str,
    charges: Sequence[Charge],
    service_date: date,
    today: date,
    actor: Actor,
    property_work: bool = False,
    payment_days: int | None = None,
) -> Invoice:
    """`property_work` is work on a building or plot; `payment_days` overrides the contract's."""
    if not charges:
        raise Refused("Eine Rechnung braucht mindestens eine Position.")
    ledger.lock([contract.pk])
    proposal = _propose(
        contract.pk,
        lines=tuple(charge.line() for charge in charges),
        subject=subject,
        service_date=service_date,
        property_work=property_work,
        payment_days=payment_days,
        today=today,
    )
    [draft] = storage.save_drafts([proposal], run_id=None)
    storage.attach_one_off_lines([draft])
    audit.record(actor, draft, "Entwurf angelegt")
    return draft


def proposed_again(invoice: Invoice, today: date) -> Proposal:
    """The same lines, with today's parties and dates."""
    content = invoice.content
    proposal = _propose(
        invoice.contract_id,
        lines=content.lines,
        subject=content.subject,
        service_date=content.service_date or today,
        property_work=content.retention_notice,
        payment_days=invoice.payment_days,
        today=today,
    )
    proposal.draft_id = invoice.pk
    return proposal


def _propose(
    contract_id: int,
    *,
    lines: tuple[Line, ...],
    subject: str,
    service_date: date,
    property_work: bool,
    payment_days: int | None,
    today: date,
) -> Proposal:
    contracts = Contract.objects.select_related("customer", "supply_point__network__supplier")
    contract = contracts.get(pk=contract_id)
    facts, network = facts_of(contract), contract.supply_point.network
    tariff = Tariff.objects.get(pk=facts.conditions_on(service_date).tariff_id)
    content = InvoiceContent(
        kind="one_off",
        number=None,
        date=today,
        seller=parties.seller_of(network.supplier),
        buyer=parties.buyer_of(contract.customer),
        supply=parties.supply_of(contract, network, tariff.name),
        period=None,
        lines=lines,
        vat_sums=totals.vat_sums(lines),
        payment=Payment("none"),
        subject=subject,
        service_date=service_date,
        retention_notice=property_work and contract.customer.is_consumer,
    )
    terms = facts.terms_on(today)
    due = totals.due_date(
        today,
        delivery_days=terms.delivery_days,
        payment_days=terms.payment_days if payment_days is None else payment_days,
        federal_state=network.federal_state,
    )
    proposal = Proposal(facts, content, payment_days=payment_days)
    bill = Bill(facts, None, content.balance, content.gross, due)
    add_settlements([proposal], [bill], today)
    return proposal
