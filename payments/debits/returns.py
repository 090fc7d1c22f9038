"""Debits that come back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account.models import Entry
from billing.account.operations import charge, reverse
from billing.account.payments import Returned, book_payments, book_returns, return_fee_entry
from billing.account.replacements import successors
from core import audit, german
from core.chunks import chunks
from core.errors import Refused
from core.jobs import enqueue
from core.models import Actor, Message
from core.money import ZERO
from core.outbox.operations import supersede
from customers.mandates.models import Mandate
from customers.mandates.operations import resume, suspend
from payments.batches.operations import take_turn
from payments.bookkeeping.models import BorneFee
from payments.debits import deaths, notices, operations
from payments.debits.models import DebitBatch, DebitItem
from payments.formats.reasons import reason_for

_State = DebitItem.State


@dataclass(frozen=True, slots=True)
class Return:
    item: DebitItem
    day: date
    code: str
    fee: Decimal


@transaction.atomic
def record_return(
    item: DebitItem, *, day: date, code: str, fee: Decimal, today: date, actor: Actor
) -> None:
    """From a statement on paper. A later import books nothing again."""
    take_turn()
    item.refresh_from_db()
    if item.state not in (_State.OPEN, _State.SETTLED):
        raise Refused(f"Diese Lastschrift ist schon {item.get_state_display().lower()}.")
    if not item.batch.created_on <= day <= today:
        raise Refused("Die Rückgabe muss zwischen der Einreichung und heute liegen.", field="day")
    book([Return(item, day, code, fee)], today=today, actor=actor)


def book(returns: Sequence[Return], *, today: date, actor: Actor) -> list[Entry]:
    """Gives the reversals, in the same order. The caller has taken its turn.

    A bank credits the whole batch even where it rejects an item, so an item that is still open
    is settled first.
    """
    unsettled = [r for r in returns if r.item.payment_id is None]
    operations.settle([(r.item, min(r.day, r.item.batch.day)) for r in unsettled], actor)
    reversals = []
    for chunk in chunks(returns):
        bills = successors({returned.item.claim_id for returned in chunk})
        for returned in chunk:
            if bill := bills.get(returned.item.claim_id):  # that is what will be open again
                returned.item.claim = bill
        booked = book_returns([_booking(returned) for returned in chunk], actor=actor)
        reversals += booked
        BorneFee.objects.bulk_create(
            (
                BorneFee(entry=entry, amount=returned.fee)
                for returned, entry in zip(chunk, booked, strict=True)
                if returned.fee > 0 and reason_for(returned.code).ours
            ),
            ignore_conflicts=True,
        )
        batches = DebitBatch.objects.filter(pk__in={returned.item.batch_id for returned in chunk})
        states = dict(batches.values_list("pk", "supplier__federal_state"))
        for returned in chunk:
            item = returned.item
            item.pay_by = notices.pay_by(today, states[item.batch_id])
            item.state, item.returned_on = _State.RETURNED, returned.day
            item.return_code, item.bank_fee = returned.code, returned.fee
        items = [returned.item for returned in chunk]
        operations.save_states(items)
        _stop_collection(items, actor)
        deaths.note_deaths(items, today=today, actor=actor)
        audit.record_many(
            actor, ((r.item, f"Zurückgegeben: {reason_for(r.code).words}") for r in chunk)
        )
        enqueue(
            notices.write_about_returns,
            actor=actor,
            item_ids=[item.pk for item in items],
            day=today.isoformat(),
        )
    return reversals


def add_fee(item: DebitItem, fee: Decimal, actor: Actor) -> None:
    """For a return that was booked without one, before the statement showed it."""
    if item.bank_fee or fee <= 0:
        return
    assert item.returned_on
    entry = return_fee_entry(item.contract_id, fee, item.returned_on, item.claim)
    [charged] = charge([entry], actor=actor)
    # The return may have been exported, so the fee needs rows of its own to reach the books.
    if reason_for(item.return_code).ours:
        reverse(charged, reason="Trägt der Versorger", day=item.returned_on, actor=actor)
    item.bank_fee = fee
    operations.save_states([item])


def _booking(returned: Return) -> Returned:
    reason = reason_for(returned.code)
    assert returned.item.payment_id
    fee = ZERO if reason.ours else returned.fee
    return Returned(
        returned.item.payment_id, returned.day, reason.words, fee, returned.item.claim_id
    )


def _stop_collection(items: Sequence[DebitItem], actor: Actor) -> None:
    stopping = {
        (item.mandate_id, item.iban): reason
        for item in items
        if (reason := reason_for(item.return_code)).stops_collection
    }
    active = Mandate.objects.filter(pk__in=[pk for pk, _ in stopping], state=Mandate.State.ACTIVE)
    for mandate in active:
        # The customer may have named a new account since.
        if found := stopping.get((mandate.pk, mandate.iban)):
            suspend(mandate, reason=found.words, actor=actor)


@transaction.atomic
def revoke_return(item: DebitItem, *, today: date, actor: Actor) -> None:
    """Takes back a return that a clerk has recorded by mistake."""
    take_turn()
    item.refresh_from_db()
    if item.state != _State.RETURNED:
        raise Refused("Diese Lastschrift ist nicht als zurückgegeben gebucht.")
    if reported := item.assignments.filter(role="return").first():
        raise Refused(
            "Die Bank hat diese Rückgabe gemeldet. Bitte heben Sie stattdessen die Zuordnung des "
            f"Bankumsatzes auf: {reported.line}."
        )
    take_back(item, today=today, actor=actor)


def _resume_collection(item: DebitItem, actor: Actor) -> None:
    """Ends the halt that this return has brought about, unless another return calls for it."""
    mandate, reason = Mandate.objects.get(pk=item.mandate_id), reason_for(item.return_code)
    is_halted = mandate.state == Mandate.State.SUSPENDED and mandate.state_reason == reason.words
    others = mandate.debits.filter(return_code=item.return_code, iban=mandate.iban)
    if is_halted and not (others.exclude(pk=item.pk).exists() or mandate.customer.estate_id):
        resume(mandate, actor=actor)


def take_back(item: DebitItem, *, today: date, actor: Actor) -> None:
    """Books the debit as paid again, and undoes the fee, the halt and an unsent letter.

    The caller has taken its turn.
    """
    assert item.returned_on
    deaths.forget_death(item, today=today, actor=actor)
    _resume_collection(item, actor)
    letter = Message.objects.filter(key=f"debit_return:{item.payment_id}")
    supersede(letter, "Die Rückgabe ist aufgehoben.")
    fees = Entry.objects.standing().filter(
        contract_id=item.contract_id,
        kind=Entry.Kind.BANK_FEE,
        date=item.returned_on,
        amount=item.bank_fee or ZERO,
    )
    borne = BorneFee.objects.filter(entry__reverses=item.payment).first()
    if not borne and (fee := fees.last()):
        reason = "Rücklastschrift falsch zugeordnet"
        reverse(fee, reason=reason, day=today, actor=actor, misassigned=True)
    [item.payment] = book_payments([operations.incoming(item, item.returned_on)], actor=actor)
    if borne:
        BorneFee.objects.create(entry=item.payment, amount=-borne.amount)
    item.state, item.returned_on, item.return_code = _State.SETTLED, None, ""
    item.bank_fee, item.pay_by, item.retry = None, None, False
    operations.save_states([item])
    audit.record(actor, item, "Rückgabe aufgehoben")


@transaction.atomic
def collect_again(item: DebitItem, *, today: date, actor: Actor) -> None:
    """Announces a new attempt, for the claim and its costs."""
    take_turn()
    item = DebitItem.objects.select_related("mandate", "batch__supplier").get(pk=item.pk)
    if item.state != _State.RETURNED or item.retry:
        raise Refused("Nur eine zurückgegebene Lastschrift kann, einmal, erneut eingezogen werden.")
    DebitItem.objects.filter(pk=item.pk).update(retry=True)
    if not notices.announce(item.batch.supplier, today=today, contract_ids=[item.contract_id]):
        raise Refused(
            f"Für den Vertrag {item.contract.number} lässt sich nichts erneut einziehen: Die "
            "Forderung ist bezahlt oder gesperrt, oder es gibt kein gültiges Mandat."
        )
    audit.record(actor, item, f"Am {german.day(today)} zum erneuten Einzug angekündigt")
