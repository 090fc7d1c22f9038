"""After a withdrawal, both sides give back what they got (BGB §§ 357, 357a)."""

from datetime import date
from decimal import Decimal

from billing.account import deposits
from billing.account.models import Entry, OpenItem
from billing.account.operations import mark_for_refund, reverse
from billing.account.queries import balance
from billing.calculation.charges import Charge
from billing.content import Line
from billing.invoices.corrections import cancel
from billing.invoices.models import Invoice
from billing.invoices.one_off import draft_one_off_invoice
from billing.invoices.operations import discard
from billing.invoices.queries import due_final_bills
from billing.invoices.services import issue_service_invoice
from billing.one_offs.operations import delete_line
from billing.runs.operations import bill_contract
from contracts.models import Contract, Event
from contracts.providers import Unwound, Withdrawal
from core.models import Actor

_REASON = "Der Vertrag ist widerrufen"
_WORK = "Wertersatz für Arbeiten bis zum Widerruf"
_COSTS = (Entry.Kind.FEE, Entry.Kind.BANK_FEE, Entry.Kind.INTEREST)


def unwind(contract: Contract, withdrawal: Withdrawal, today: date, actor: Actor) -> Unwound:
    """Cancels what is owed no longer, invoices what is, and marks the rest for refund."""
    invoices = Invoice.objects.filter(contract=contract).order_by("pk")
    drafts = invoices.drafts()
    for draft in drafts.for_supply() if withdrawal.work_stands else drafts:
        discard(draft, actor=actor)
    cancelled = []
    if not withdrawal.work_stands:
        cancelled = list(invoices.live().filter(kind=Invoice.Kind.ONE_OFF))
        for invoice in cancelled:
            cancel(invoice, reason=_REASON, today=today, actor=actor)
        for line in contract.one_off_lines.filter(invoice=None):
            delete_line(line, actor=actor)
    _drop_costs(contract, everything=not withdrawal.heat_is_owed, today=today, actor=actor)
    if not withdrawal.heat_is_owed:
        _return_deposit(contract, today, actor)
    _mark_credit(contract, to_refund=False, actor=actor)
    if withdrawal.work_value:
        issue_service_invoice(
            contract,
            label=_WORK,
            gross=withdrawal.work_value,
            service_date=withdrawal.received_on,
            remark="Auf Ihr ausdrückliches Verlangen vor Ablauf der Widerrufsfrist ausgeführt "
            "(§ 357a Abs. 2 BGB)",
            property_work=True,
            today=today,
            actor=actor,
        )
    if withdrawal.heat_is_owed and withdrawal.is_read:
        bill_contract(contract, today=today, actor=actor, issue=True)
    unbilled = (
        due_final_bills(today).filter(pk=contract.pk).exists()
        or invoices.drafts().exists()
        or contract.one_off_lines.filter(invoice=None).exists()
    )
    if not unbilled:
        _mark_credit(contract, to_refund=True, actor=actor)
    return Unwound(
        cancelled=tuple(str(invoice.number) for invoice in cancelled),
        standing=tuple((f"{i.content.title} {i.number}", i.gross) for i in invoices.live()),
        balance=balance(contract),
        is_complete=not unbilled,
    )


def _drop_costs(contract: Contract, *, everything: bool, today: date, actor: Actor) -> None:
    costs = Entry.objects.standing().filter(contract=contract, kind__in=_COSTS).order_by("pk")
    for cost in costs if everything else costs.filter(parent__reversal__isnull=False):
        reverse(cost, reason="Widerruf", day=today, actor=actor)


def _return_deposit(contract: Contract, today: date, actor: Actor) -> None:
    """An unpaid demand is reversed, which frees what was paid of it."""
    entries = Entry.objects.standing().filter(contract=contract)
    if not entries.filter(kind=Entry.Kind.DEPOSIT_RELEASE).exists():
        for demand in entries.filter(kind=Entry.Kind.DEPOSIT, open_item__isnull=False):
            reverse(demand, reason="Widerruf", day=today, actor=actor)
    if (held := deposits.deposit_of(contract).held) > 0:
        deposits.release(contract, amount=held, today=today, actor=actor)


def _mark_credit(contract: Contract, *, to_refund: bool, actor: Actor) -> None:
    if OpenItem.objects.credits().filter(contract=contract, to_refund=not to_refund).exists():
        mark_for_refund(contract, to_refund=to_refund, actor=actor)


def rewind(withdrawal: Event, cancelled: list[str], today: date, actor: Actor) -> None:
    """For a withdrawal that was entered by mistake: drafts the invoices that it cancelled anew."""
    contract = withdrawal.contract
    invoices = Invoice.objects.filter(contract=contract, kind=Invoice.Kind.ONE_OFF).order_by("pk")
    for invoice in invoices.live():
        if invoice.content.subject == _WORK:
            cancel(invoice, reason="Der Widerruf ist zurückgenommen", today=today, actor=actor)
    _mark_credit(contract, to_refund=False, actor=actor)
    for invoice in invoices.filter(number__in=cancelled):
        content = invoice.content
        draft_one_off_invoice(
            contract,
            subject=content.subject,
            charges=[_charge_of(line) for line in content.lines],
            service_date=content.service_date or today,
            property_work=content.retention_notice,
            payment_days=invoice.payment_days,
            today=today,
            actor=actor,
        )


def _charge_of(line: Line) -> Charge:
    price = line.price * Decimal(1).copy_sign(line.quantity)
    quantity = abs(line.quantity)
    return Charge(
        line.label, quantity, line.unit, price, line.vat_rate, line.component, line.workings
    )
