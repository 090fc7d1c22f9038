"""After a withdrawal, both sides give back what they got (BGB §§ 357, 357a)."""

from datetime import date
from decimal import Decimal

from django.db.models import Q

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
from billing.one_offs.models import OneOffLine
from billing.one_offs.operations import add_line, delete_line
from billing.runs.operations import bill_contract
from contracts.models import Contract
from contracts.providers import Unwound, Withdrawal
from core.models import Actor

WORK = "Wertersatz für Arbeiten bis zum Widerruf"
_COSTS = (Entry.Kind.FEE, Entry.Kind.BANK_FEE, Entry.Kind.INTEREST)
_OWED_WITH_HEAT = (Entry.Kind.PREPAYMENT, Entry.Kind.PENALTY)


def unwind(
    contract: Contract,
    withdrawal: Withdrawal,
    today: date,
    actor: Actor,
    *,
    reason: str = "Der Vertrag ist widerrufen",
) -> Unwound:
    """Cancels what is owed no longer, invoices what is, and marks the rest for refund."""
    invoices = Invoice.objects.filter(contract=contract).order_by("pk")
    drafts = invoices.drafts().for_supply() if withdrawal.work_stands else invoices.drafts()
    lost = drafts.filter(kind=Invoice.Kind.ONE_OFF, one_off_lines=None)
    undone: dict[str, list[object]] = {"discarded": [draft.content.subject for draft in lost]}
    for draft in drafts:
        discard(draft, actor=actor)
    cancelled = []
    if not withdrawal.work_stands:
        waiting = contract.one_off_lines.filter(invoice=None)
        undone["lines"] = list(waiting.values_list("pk", flat=True))
        cancelled = list(invoices.live().filter(kind=Invoice.Kind.ONE_OFF))
        for invoice in cancelled:
            cancel(invoice, reason=reason, today=today, actor=actor)
        for line in waiting:
            delete_line(line, actor=actor)
    undone["cancelled"] = [invoice.number for invoice in cancelled]
    claims = _lapsed_claims(contract, everything=not withdrawal.heat_is_owed)
    undone["reversed"] = [one.pk for one in claims if one.amount > 0 and _stands_alone(one)]
    for claim in claims:
        reverse(claim, reason=reason, day=today, actor=actor)
    if not withdrawal.heat_is_owed:
        undone["released"] = list(_release_deposit(contract, today, actor))
    mark_credit(contract, to_refund=False, actor=actor)
    if withdrawal.work_value:
        issue_service_invoice(
            contract,
            label=WORK,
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
        mark_credit(contract, to_refund=True, actor=actor)
    return Unwound(
        cancelled=tuple(str(invoice.number) for invoice in cancelled),
        standing=tuple((f"{i.content.title} {i.number}", i.gross) for i in invoices.live()),
        balance=balance(contract),
        is_complete=not unbilled,
        to_restore={name: "\n".join(map(str, values)) for name, values in undone.items()},
    )


def _lapsed_claims(contract: Contract, *, everything: bool) -> list[Entry]:
    """Costs, and where no heat is owed also advances and a deposit that is not paid in full."""
    entries = Entry.objects.standing().filter(contract=contract).order_by("pk")
    if not everything:
        return list(entries.filter(kind__in=_COSTS, parent__reversal__isnull=False))
    lapsed = Q(kind__in=(*_COSTS, *_OWED_WITH_HEAT))
    if not entries.filter(kind=Entry.Kind.DEPOSIT_RELEASE).exists():
        lapsed |= Q(kind=Entry.Kind.DEPOSIT, open_item__isnull=False)
    return list(entries.filter(lapsed))


def _stands_alone(claim: Entry) -> bool:
    """Dunning costs and interest go for good with the claim that was dunned."""
    return claim.parent_id is None or claim.kind == Entry.Kind.BANK_FEE


def _release_deposit(contract: Contract, today: date, actor: Actor) -> set[int]:
    """Returns the ids of the entries that credit it and its interest."""
    if (held := deposits.deposit_of(contract).held) <= 0:
        return set()
    ids = contract.entries.values_list("pk", flat=True)
    before = set(ids.all())
    deposits.release(contract, amount=held, today=today, actor=actor)
    return set(ids.all()) - before


def mark_credit(contract: Contract, *, to_refund: bool, actor: Actor) -> None:
    if OpenItem.objects.credits().filter(contract=contract, to_refund=not to_refund).exists():
        mark_for_refund(contract, to_refund=to_refund, actor=actor)


def draft_again(invoice: Invoice, contract: Contract, *, today: date, actor: Actor) -> None:
    """Drafts a one-off invoice with the same lines, for that contract."""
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


def copy_line(line: OneOffLine, contract: Contract, *, actor: Actor) -> None:
    names = ("label", "price", "service_date", "quantity", "unit", "vat_rate")
    add_line(contract, **{name: getattr(line, name) for name in names}, actor=actor)


def _charge_of(line: Line) -> Charge:
    price = line.price * Decimal(1).copy_sign(line.quantity)
    quantity = abs(line.quantity)
    return Charge(
        line.label, quantity, line.unit, price, line.vat_rate, line.component, line.workings
    )
