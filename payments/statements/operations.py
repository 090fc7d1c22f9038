"""What a clerk does with a bank line."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from billing.account.models import Entry
from billing.account.operations import reverse
from billing.account.payments import Outgoing, book_refunds, check_amount
from contracts.models import Contract
from core import audit, german
from core.access import visible
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from payments.batches.operations import lock_contracts, take_turn
from payments.debits import operations as debits
from payments.debits import returns
from payments.debits.models import DebitBatch, DebitItem
from payments.refunds import operations as refunds
from payments.refunds.models import RefundItem
from payments.statements import booking, cancellations, earlier_debits, queries, suggestions
from payments.statements.accounts import booking_on
from payments.statements.directory import contracts_of, load_directory
from payments.statements.matching import Share, Transfer
from payments.statements.models import Assignment, BankLine
from payments.statements.own_orders import OwnBatch, OwnOrders, Report
from payments.statements.remedies import assignment_of, remedies_for

_State, _Role = BankLine.State, Assignment.Role
_BY_HAND = "Von Hand zugeordnet"


class LineClosed(Refused):
    def __init__(self) -> None:
        super().__init__("Dieser Umsatz ist inzwischen bearbeitet. Bitte laden Sie die Seite neu.")


class ForeignContract(Refused):
    def __init__(self) -> None:
        super().__init__(
            "Ein Vertrag ist noch nicht unterschrieben oder gehört zu einem Versorger "
            "mit anderem Bankkonto."
        )


def _opened(line: BankLine, *, to_book: bool = True) -> BankLine:
    take_turn()
    line.refresh_from_db()
    if line.state != _State.OPEN:
        raise LineClosed
    if to_book and line.currency != "EUR":
        raise Refused("Ein Umsatz in fremder Währung lässt sich nicht buchen.")
    return line


def _close(line: BankLine, state: str, remark: str, event: str, actor: Actor) -> None:
    line.state, line.remark, line.by_hand = state, remark[:200], True
    line.save(update_fields=["state", "remark", "by_hand", "undone"])
    audit.record(actor, line, event)


@transaction.atomic
def assign(line: BankLine, shares: Sequence[Share], *, today: date, actor: Actor) -> None:
    """Money in becomes a payment on each contract, money out a refund of its credit.

    A share that names no claims pays those that the line's purpose names.
    """
    _opened(line)
    for share in shares:
        check_amount(share.amount)
    contract_ids = {share.contract_id for share in shares}
    if len(contract_ids) < len(shares):
        raise Refused("Bitte nennen Sie jeden Vertrag nur einmal.")
    owners = queries.owners_of(line, actor)
    contracts = contracts_of(owners).filter(pk__in=contract_ids)
    numbers = sorted(contracts.values_list("number", flat=True))
    if len(numbers) < len(contract_ids):
        raise ForeignContract
    total = sum((share.amount for share in shares), ZERO)
    if total != abs(line.amount):
        raise Refused(
            f"Die Teilbeträge ergeben {german.euro(total)}, "
            f"der Umsatz beträgt {german.euro(abs(line.amount))}."
        )
    lock_contracts(contract_ids)
    if line.amount > 0:
        transfer = Transfer(line.as_entry(), load_directory([line], owners, only=contract_ids))
        shares = [s if s.item_ids else transfer.share(s.contract_id, s.amount) for s in shares]
        booking.book([], [(line, shares)], today=today, actor=actor)
    else:
        with booking_on(line.statement.account, contract_ids):
            _book_refunds(line, shares, actor)
    _close(line, _State.BOOKED, _BY_HAND, f"Zugeordnet: {german.listed(numbers)}", actor)


def _book_refunds(line: BankLine, shares: Sequence[Share], actor: Actor) -> None:
    outgoing = [Outgoing(share.contract_id, share.amount, line.booked_on) for share in shares]
    Assignment.objects.bulk_create(
        Assignment(
            line=line,
            role=_Role.REFUND,
            contract_id=entry.contract_id,
            amount=entry.amount,
            entry=entry,
        )
        for entry in book_refunds(outgoing, actor=actor)
    )


@transaction.atomic
def assign_batch(line: BankLine, batch: OwnBatch, *, today: date, actor: Actor) -> None:
    """The line is the total of this batch."""
    owners = queries.owners_of(_opened(line), actor)
    is_debit = isinstance(batch, DebitBatch)
    if batch.supplier_id not in owners or is_debit != (line.amount > 0):
        raise Refused(f"Der {batch} passt nicht zu diesem Umsatz.")
    own = OwnOrders(owners, [line])
    items = own.items_making_up(batch, line)
    if not items:
        raise Refused(
            f"Die Posten im {batch} ergeben nicht {german.euro(abs(line.amount))}. Hat die Bank "
            "einzelne Lastschriften abgewiesen, verwerfen Sie diese zuerst im Lauf."
        )
    report = own.claim(line, _Role.COLLECTION if is_debit else _Role.PAYOUT, items, _BY_HAND)
    if not report.items:
        raise Refused(f"Der {batch} ist schon einem anderen Umsatz zugeordnet.")
    lock_contracts(item.contract_id for item in report.items)
    booking.book([report], [], today=today, actor=actor)
    _close(line, _State.BOOKED, _BY_HAND, f"Zugeordnet: {batch}", actor)


@transaction.atomic
def assign_return(
    line: BankLine, item: DebitItem | RefundItem, *, today: date, actor: Actor
) -> None:
    """The line is the return of this debit or refund."""
    owners = queries.owners_of(_opened(line), actor)
    item.refresh_from_db()
    if isinstance(item, DebitItem):
        role, fits = _Role.RETURN, -line.amount >= item.amount
    else:
        role, fits = _Role.PAYOUT_RETURN, line.amount == item.amount
    if not fits or item.batch.supplier_id not in owners or item.state == item.State.CANCELLED:
        raise Refused(f"Die {item} passt nicht zu diesem Umsatz.")
    if item.assignments.filter(role=role).exists():
        raise Refused("Deren Rückgabe ist schon einem anderen Umsatz zugeordnet.")
    booking.book([Report(line, role, [item], _BY_HAND)], [], today=today, actor=actor)
    _close(line, _State.BOOKED, _BY_HAND, f"Zugeordnet: Rückgabe von {item.end_to_end_id}", actor)


@transaction.atomic
def assign_earlier_return(line: BankLine, contract: Contract, *, actor: Actor) -> None:
    """The line is the return of a debit that another system collected for this contract."""
    owners = queries.owners_of(_opened(line), actor)
    if line.amount > 0:
        raise Refused("Eine Rücklastschrift belastet das Konto; dieser Umsatz ist ein Eingang.")
    if not contracts_of(owners).filter(pk=contract.pk).exists():
        raise ForeignContract
    earlier_debits.book_return(line, contract.pk, actor=actor)
    _close(line, _State.BOOKED, _BY_HAND, f"Zugeordnet: Rücklastschrift zum {contract}", actor)


@transaction.atomic
def assign_cancellation(line: BankLine, credit: BankLine, *, actor: Actor) -> None:
    """With this line the bank takes that credit back."""
    fitting = cancellations.cancellable(_opened(line).statement.account).filter(
        pk=credit.pk, amount=-line.amount, booked_on__lte=line.booked_on
    )
    if not (found := fitting.first()):
        raise Refused(
            f"Der {credit} passt nicht zu diesem Umsatz oder ist schon storniert. Die Gutschrift "
            "muss gleich hoch und vorher auf demselben Konto eingegangen sein."
        )
    cancellations.book(line, found, actor=actor)
    _close(line, line.state, line.remark, f"Zugeordnet: Storno zum {credit}", actor)
    audit.record(actor, found, f"Von der Bank storniert am {german.day(line.booked_on)}")


@transaction.atomic
def ignore(line: BankLine, *, reason: str, actor: Actor) -> None:
    _close(_opened(line, to_book=False), _State.IGNORED, reason, f"Ohne Buchung: {reason}", actor)


@transaction.atomic
def undo(line: BankLine, *, today: date, actor: Actor) -> None:
    """Reverses what the line has booked, and opens it again.

    A credit and its cancellation have booked nothing between them, and open together.
    """
    take_turn()
    line.refresh_from_db()
    if line.state not in (_State.BOOKED, _State.IGNORED, _State.REPEAT):
        raise LineClosed
    if line.parent and line.parent.state != _State.SPLIT:
        raise Refused("Dieser Posten ist mit seiner Sammelbuchung gebucht. Heben Sie diese auf.")
    if partner := line.cancels or BankLine.objects.filter(cancels=line).first():
        for paired in (line, partner):
            paired.assignments.all().delete()
            paired.cancels = None
            paired.save(update_fields=["cancels"])
            _reopen(paired, "Zuordnung des Stornos aufgehoben", actor)
        return
    assignments = list(line.assignments.select_related("entry", "debit", "refund"))
    lock_contracts(assignment.contract_id for assignment in assignments)
    collected = [a.debit for a in assignments if a.role == _Role.COLLECTION and a.entry and a.debit]
    debits.unsettle(collected, day=line.booked_on, actor=actor)
    paid_out = [a.refund for a in assignments if a.role == _Role.PAYOUT and a.refund]
    refunds.set_state(paid_out, RefundItem.State.OPEN)
    with booking_on(line.statement.account, [a.contract_id for a in assignments]):
        for assignment in assignments:
            _take_back(assignment, today, actor)
    line.assignments.all().delete()
    _reopen(line, "Zuordnung aufgehoben", actor)


def _take_back(assignment: Assignment, today: date, actor: Actor) -> None:
    entry = assignment.entry
    if assignment.role == _Role.PAYOUT_RETURN and assignment.refund:
        refunds.take_back_return(assignment.refund, actor=actor)
    if entry is None or assignment.role == _Role.COLLECTION:
        return
    if assignment.debit:
        returns.take_back(assignment.debit, today=today, actor=actor)
    elif Entry.objects.standing().filter(pk=entry.pk).exists():
        # On the original's day: the money never belonged there, so no interest may rest on it.
        reason = "Bankumsatz falsch zugeordnet"
        reverse(entry, reason=reason, day=entry.date, actor=actor, misassigned=True)


def follow_reversal(entry: Entry, actor: Actor) -> None:
    """Opens the line again whose only booking a clerk reverses, and refuses the reversal of
    whatever else the bank has moved."""
    if (remedies := remedies_for(entry)) is None:
        return
    assignment = assignment_of(entry)
    if assignment is None:
        ways = german.listed((f"„{way.link.label}“" for way in remedies.ways), "oder")
        raise Refused(f"{remedies.why} Wählen Sie stattdessen {ways}.")
    line = assignment.line
    if assignment.debit_id or assignment.refund_id or line.assignments.count() > 1:
        raise Refused(
            f"{remedies.why} Kam das Geld zurück, erfassen Sie die Rückgabe; sonst heben Sie die "
            f"Zuordnung des Bankumsatzes auf: {line}."
        )
    assignment.delete()
    _reopen(line, "Buchung im Kundenkonto storniert", actor)


def _reopen(line: BankLine, cause: str, actor: Actor) -> None:
    line.undone += 1
    _close(line, _State.OPEN, cause, cause, actor)
    suggestions.refresh([line])


@transaction.atomic
def match_again(*, today: date, actor: Actor) -> int:
    """Tries the rules on the open lines that no clerk has touched. Gives the number settled."""
    take_turn()
    lines = visible(BankLine.objects.filter(state=_State.OPEN, by_hand=False), actor)
    settled = 0
    for account in lines.order_by().values_list("statement__account", flat=True).distinct():
        own = list(lines.filter(statement__account=account))
        booking.book_automatically(own, queries.owners_of(own[0], actor), today=today, actor=actor)
        settled += sum(line.state != _State.OPEN for line in own)
    return settled
