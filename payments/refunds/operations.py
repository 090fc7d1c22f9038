from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.db import transaction

from billing.account.ledger import Ledger, reversal_of
from billing.account.models import Entry, OpenItem
from billing.account.payments import Outgoing, book_refunds
from contracts.models import Contract
from core import audit, german
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from core.workdays import TARGET, working_day_from
from customers.mandates.identifiers import checked_bic, checked_iban, masked_iban
from networks.models import Supplier
from payments.batches import operations as batches
from payments.batches import references
from payments.formats import pain
from payments.formats.reasons import reason_for
from payments.formats.text import sepa_text
from payments.refunds import queries
from payments.refunds.models import RefundAccount, RefundBatch, RefundItem

_State = RefundItem.State


class NothingToRefund(Refused):
    def __init__(self) -> None:
        super().__init__(
            "Es ist kein Guthaben zur Erstattung vorgemerkt, das sich überweisen lässt."
        )


def check_order(supplier: Supplier, day: date, today: date) -> None:
    batches.check_account(supplier)
    batches.check_day(day, earliest=working_day_from(today, TARGET), today=today)


@transaction.atomic
def create_batch(
    supplier: Supplier, *, day: date, today: date, actor: Actor, without: Collection[str] = ()
) -> RefundBatch:
    """Books the refunds at once, so that no credit is paid out or set off a second time."""
    check_order(supplier, day, today)
    reference = batches.next_reference(references.REFUND, today)
    waiting = OpenItem.objects.refundable().filter(supplier=supplier)
    batches.lock_contracts(waiting.values_list("contract_id", flat=True))
    ready = [
        candidate
        for candidate in queries.candidates(supplier, today)
        if not candidate.obstacle and candidate.contract_number not in without
    ]
    if not ready:
        raise NothingToRefund
    batch = RefundBatch.objects.create(
        reference=reference,
        supplier=supplier,
        day=day,
        total=sum((candidate.amount for candidate in ready), ZERO),
        count=len(ready),
        created_on=today,
        created_by=actor,
    )
    transfers = [_transfer(c, reference, position) for position, c in enumerate(ready, 1)]
    content = pain.transfers(batches.order_for(batch), transfers)
    for chunk in chunks(zip(ready, transfers, strict=True)):
        refunds = [
            Outgoing(c.contract_id, c.amount, day, f"Erstattung auf {masked_iban(t.party.iban)}")
            for c, t in chunk
        ]
        RefundItem.objects.bulk_create(
            RefundItem(
                batch=batch,
                entry=entry,
                contract_id=entry.contract_id,
                end_to_end_id=transfer.end_to_end_id,
                amount=transfer.amount,
                holder=transfer.party.name,
                iban=transfer.party.iban,
                purpose=transfer.purpose,
            )
            for (_, transfer), entry in zip(chunk, book_refunds(refunds, actor=actor), strict=True)
        )
    batches.attach_file(batch, content, actor)
    return batch


def _transfer(candidate: queries.Candidate, reference: str, position: int) -> pain.Transfer:
    account = candidate.account
    assert account
    return pain.Transfer(
        end_to_end_id=references.item_reference(reference, position),
        amount=candidate.amount,
        party=batches.party_for(account.holder, account.iban, account.bic, candidate.customer_id),
        purpose=sepa_text(f"Erstattung Ihres Guthabens, Vertrag {candidate.contract_number}", 140),
    )


@transaction.atomic
def cancel_batch(batch: RefundBatch, *, reason: str, today: date, actor: Actor) -> None:
    """The credits wait for a refund again."""
    items = batches.still_open(batch).items
    if items.exclude(state=_State.OPEN).exists():
        raise Refused("Die Bank hat schon Überweisungen aus diesem Lauf ausgeführt.")
    for chunk in chunks(items.order_by("contract_id")):
        _restore_credits(chunk, today, f"Erstattung verworfen: {reason}", actor)
    items.update(state=_State.CANCELLED)
    RefundBatch.objects.filter(pk=batch.pk).update(state=RefundBatch.State.CANCELLED)
    audit.record(actor, batch, f"Verworfen: {reason}")


@transaction.atomic
def confirm_batch(batch: RefundBatch, *, actor: Actor) -> None:
    set_state(batches.still_open(batch).items.filter(state=_State.OPEN), _State.SETTLED)
    audit.record(actor, batch, "Ausführung von Hand bestätigt")


@transaction.atomic
def reopen_batch(batch: RefundBatch, *, actor: Actor) -> None:
    """Takes back a confirmation by hand. Transfers that a statement has shown stay executed."""
    batches.take_turn()
    if not (items := list(batches.settled_by_hand(batch))):
        raise batches.NothingByHand(batch)
    set_state(items, _State.OPEN)
    audit.record(actor, batch, "Bestätigung der Ausführung zurückgenommen")


def set_state(items: Iterable[RefundItem], state: str) -> None:
    """Between open and settled, which books nothing. The caller has taken its turn."""
    batch_ids = set()
    for chunk in chunks(items):
        batch_ids |= {item.batch_id for item in chunk}
        RefundItem.objects.filter(
            pk__in=[item.pk for item in chunk], state__in=[_State.OPEN, _State.SETTLED]
        ).update(state=state)
    for pk in batch_ids:
        is_open = RefundItem.objects.filter(batch_id=pk, state=_State.OPEN).exists()
        RefundBatch.objects.filter(pk=pk).update(state=_State.OPEN if is_open else _State.SETTLED)


@transaction.atomic
def record_return(item: RefundItem, *, day: date, code: str, today: date, actor: Actor) -> None:
    """Books a transfer that came back, from a statement on paper. An import books nothing again."""
    batches.take_turn()
    item.refresh_from_db()
    if item.state not in (_State.OPEN, _State.SETTLED):
        raise Refused(f"Diese Überweisung ist schon {item.get_state_display().lower()}.")
    if not item.batch.created_on <= day <= today:
        raise Refused("Die Rückgabe muss zwischen der Einreichung und heute liegen.", field="day")
    book_return(item, day=day, code=code, actor=actor)


@transaction.atomic
def revoke_return(item: RefundItem, *, actor: Actor) -> None:
    """Takes back a return that a clerk has recorded by mistake."""
    batches.take_turn()
    item.refresh_from_db()
    if item.state != _State.RETURNED:
        raise Refused("Diese Überweisung ist nicht als zurückgegeben gebucht.")
    if reported := item.assignments.filter(role="payout_return").first():
        raise Refused(
            "Die Bank hat diese Rückgabe gemeldet. Bitte heben Sie stattdessen die Zuordnung des "
            f"Bankumsatzes auf: {reported.line}."
        )
    take_back_return(item, actor=actor)


def take_back_return(item: RefundItem, *, actor: Actor) -> None:
    """Books the refund again. If its credit has been used since, the customer owes it back.

    The caller has taken its turn.
    """
    assert item.returned_on
    ledger, first = Ledger([item.contract_id], actor), item.entry
    again = Entry(
        contract_id=item.contract_id,
        kind=first.kind,
        amount=first.amount,
        date=max(item.returned_on, first.date),
        text=first.text,
        method=first.method,
    )
    claims = ledger.post([again])
    for credit in sorted(ledger.credits(item.contract_id), key=lambda c: not c.to_refund):
        ledger.pay(credit, claims)
    ledger.save()
    RefundItem.objects.filter(pk=item.pk).update(
        entry=again, state=_State.SETTLED, returned_on=None, return_code=""
    )
    audit.record(
        actor, item.contract, f"Rückgabe der Erstattung von {german.euro(item.amount)} aufgehoben"
    )


def book_return(item: RefundItem, *, day: date, code: str, actor: Actor) -> None:
    """The credit waits again, for another account. The caller has taken its turn."""
    words = reason_for(code).words
    set_state([item], _State.SETTLED)
    _restore_credits([item], day, f"Erstattung kam zurück: {words}", actor)
    RefundItem.objects.filter(pk=item.pk).update(
        state=_State.RETURNED, returned_on=day, return_code=code
    )
    RefundAccount.objects.filter(contract_id=item.contract_id, iban=item.iban).delete()
    audit.record(
        actor, item.contract, f"Erstattung von {german.euro(item.amount)} kam zurück: {words}"
    )


def _restore_credits(items: Sequence[RefundItem], day: date, text: str, actor: Actor) -> None:
    ledger = Ledger((item.contract_id for item in items), actor)
    entries = Entry.objects.standing().filter(pk__in=[item.entry_id for item in items])
    for credit in ledger.reverse([(entry, reversal_of(entry, day, text)) for entry in entries]):
        ledger.set_to_refund(credit, True)
    ledger.settle()


@transaction.atomic
def set_account(contract: Contract, *, holder: str, iban: str, bic: str, actor: Actor) -> None:
    """Without an IBAN, refunds go to the mandate's account again."""
    if not iban:
        RefundAccount.objects.filter(contract=contract).delete()
        audit.record(actor, contract, "Erstattungskonto entfernt")
        return
    iban = checked_iban(iban)
    if not sepa_text(holder, 70):
        raise Refused(
            "Bitte geben Sie den Kontoinhaber in lateinischer Schrift an.", field="holder"
        )
    account, _ = RefundAccount.objects.update_or_create(
        contract=contract,
        defaults={"holder": holder, "iban": iban, "bic": checked_bic(bic, for_iban=iban)},
    )
    audit.record(actor, contract, f"Erstattungskonto: {account}")
