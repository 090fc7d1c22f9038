"""Returns of debits that another system collected before the takeover.

Their payment is in the opening balance or the instalments taken over, and not on the account, so
there is nothing to reverse: the returned amount becomes a claim of its own.
"""

from decimal import Decimal

from billing.account.models import Entry
from billing.account.operations import charge
from billing.account.payments import return_fee_entry
from contracts.models import Contract
from core.models import Actor
from customers.mandates.models import Mandate
from customers.mandates.operations import suspend
from payments.bookkeeping.models import BorneFee
from payments.debits.models import DebitItem
from payments.formats.reasons import reason_for
from payments.formats.text import folded
from payments.statements.accounts import booking_on
from payments.statements.evidence import Directory
from payments.statements.models import Assignment, BankLine
from payments.statements.own_orders import MAX_FEE


def debtor_of(line: BankLine, directory: Directory) -> int | None:
    """The one imported contract under the line's mandate, if no debit of ours can be meant."""
    covered = directory.mandates.get(folded(line.mandate_reference), set())
    if not (line.is_return and line.amount < 0 and len(covered) == 1):
        return None
    if not 0 <= -line.amount - _collected(line) <= MAX_FEE:
        return None
    [pk] = covered
    is_imported = Contract.objects.filter(pk=pk, origin=Contract.Origin.IMPORT).exists()
    ours = DebitItem.objects.filter(contract_id=pk, batch__created_on__lte=line.booked_on)
    # A balance taken over after the return may hold it already.
    later_balance = Entry.objects.filter(
        contract_id=pk, kind=Entry.Kind.OPENING, date__gte=line.booked_on
    )
    return pk if is_imported and not ours.exists() and not later_balance.exists() else None


def _collected(line: BankLine) -> Decimal:
    return line.original_amount or -line.amount


def book_return(line: BankLine, contract_id: int, *, actor: Actor) -> None:
    """The caller has taken its turn."""
    reason = reason_for(line.return_code)
    amount = min(_collected(line), -line.amount)
    claim = Entry(
        contract_id=contract_id,
        kind=Entry.Kind.RETURN,
        amount=amount,
        date=line.booked_on,
        text=f"Rücklastschrift aus dem bisherigen System: {reason.words}",
    )
    entries = _charge(line, claim, actor)
    if (fee := -line.amount - amount or line.fee) and reason.ours:
        BorneFee.objects.create(entry=entries[0], amount=fee)
    elif fee:
        costs = return_fee_entry(contract_id, fee, line.booked_on, claim)
        entries += _charge(line, costs, actor)
    Assignment.objects.bulk_create(
        Assignment(
            line=line,
            role=Assignment.Role.RETURN,
            contract_id=contract_id,
            amount=entry.amount,
            entry=entry,
        )
        for entry in entries
    )
    if reason.stops_collection:
        _stop_collection(line, contract_id, reason.words, actor)


def _charge(line: BankLine, entry: Entry, actor: Actor) -> list[Entry]:
    with booking_on(line.statement.account, [entry.contract_id]):
        return charge([entry], actor=actor)


def _stop_collection(line: BankLine, contract_id: int, reason: str, actor: Actor) -> None:
    contract = Contract.objects.get(pk=contract_id)
    mandates = Mandate.objects.filter(
        customer_id=contract.customer_id,
        supplier=contract.supplier,
        reference__iexact=line.mandate_reference,
        state=Mandate.State.ACTIVE,
    )
    for mandate in mandates:
        # The customer may have named a new account since.
        if line.iban in ("", mandate.iban):
            suspend(mandate, reason=reason, actor=actor)
