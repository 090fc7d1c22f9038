from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.db import transaction

from billing.account.ledger import Ledger, reversal_of
from billing.account.models import Entry
from billing.account.payments import Incoming, book_payments
from core import audit, bulk, german
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from customers.mandates import operations as mandates
from customers.mandates.rules import earliest_collection_day
from networks.models import Supplier
from payments.batches import operations as batches
from payments.batches import references
from payments.debits import queries
from payments.debits.models import DebitBatch, DebitItem
from payments.formats import pain
from payments.formats.text import sepa_text

_State = DebitItem.State


class NothingToCollect(Refused):
    def __init__(self, day: date) -> None:
        super().__init__(
            f"Zum {german.day(day)} ist nichts einzuziehen: Keine Forderung mit gültigem Mandat "
            "ist fällig, rechtzeitig angekündigt und noch in keinem Lauf."
        )


def check_creditor(supplier: Supplier) -> None:
    batches.check_account(supplier)
    if not supplier.creditor_id:
        raise Refused(
            f"Für {supplier.name} fehlt die Gläubiger-ID. Bitte tragen Sie sie beim Versorger ein."
        )


def check_order(supplier: Supplier, collection_day: date, today: date) -> None:
    check_creditor(supplier)
    batches.check_day(collection_day, earliest=earliest_collection_day(today), today=today)


@transaction.atomic
def create_batch(
    supplier: Supplier,
    *,
    collection_day: date,
    today: date,
    actor: Actor,
    without: Collection[str] = (),
) -> DebitBatch:
    """Takes all that may be collected on that day, but for the contract numbers in `without`."""
    check_order(supplier, collection_day, today)
    reference = batches.next_reference(references.DEBIT, today)
    due = queries.with_mandate().filter(supplier=supplier, due_date__lte=collection_day)
    batches.lock_contracts(due.values_list("contract_id", flat=True))
    ready = [
        candidate
        for candidate in queries.candidates(supplier, today=today, due_by=collection_day)
        if not candidate.obstacle(collection_day) and candidate.contract_number not in without
    ]
    if not ready:
        raise NothingToCollect(collection_day)
    batch = DebitBatch.objects.create(
        reference=reference,
        supplier=supplier,
        creditor_id=supplier.creditor_id,
        day=collection_day,
        count=len(ready),
        total=sum((candidate.amount for candidate in ready), ZERO),
        created_on=today,
        created_by=actor,
    )
    former = queries.former_creditor_ids(supplier)
    debits = [
        _debit(candidate, batch, position, former.get(candidate.mandate.pk, ""))
        for position, candidate in enumerate(ready, 1)
    ]
    content = pain.direct_debits(batches.order_for(batch), supplier.creditor_id, debits)
    for chunk in chunks(zip(ready, debits, strict=True)):
        bulk.insert(_item(batch, *pair) for pair in chunk)
    batches.attach_file(batch, content, actor)
    return batch


def _debit(
    candidate: queries.Candidate, batch: DebitBatch, position: int, former_creditor_id: str
) -> pain.Debit:
    mandate = candidate.mandate
    return pain.Debit(
        end_to_end_id=references.item_reference(batch.reference, position),
        amount=candidate.amount,
        party=batches.party_for(mandate.holder, mandate.iban, mandate.bic, mandate.customer_id),
        purpose=sepa_text(f"Vertrag {candidate.contract_number}, {candidate.text}", 140),
        mandate_reference=mandate.reference,
        mandate_signed_on=mandate.signed_on,
        account_changed=mandate.account_changed,
        former_creditor_id=former_creditor_id,
    )


def _item(batch: DebitBatch, candidate: queries.Candidate, debit: pain.Debit) -> DebitItem:
    return DebitItem(
        batch_id=batch.pk,
        claim_id=candidate.claim_id,
        contract_id=candidate.contract_id,
        mandate_id=candidate.mandate.pk,
        end_to_end_id=debit.end_to_end_id,
        amount=debit.amount,
        holder=debit.party.name,
        iban=debit.party.iban,
        purpose=debit.purpose,
        reports_change=debit.account_changed,
    )


@transaction.atomic
def cancel_batch(batch: DebitBatch, *, reason: str, actor: Actor) -> None:
    """Frees its claims for another batch, where they get new end-to-end ids."""
    batches.still_open(batch).items.filter(state=_State.OPEN).update(state=_State.CANCELLED)
    _update_states([batch.pk])
    audit.record(actor, batch, f"Verworfen: {reason}")


@transaction.atomic
def cancel_item(item: DebitItem, *, reason: str, actor: Actor) -> None:
    """For a debit that the bank rejected or deleted. The file stays as it was."""
    batches.take_turn()
    if not DebitItem.objects.filter(pk=item.pk, state=_State.OPEN).update(state=_State.CANCELLED):
        raise Refused("Diese Lastschrift ist nicht mehr offen.")
    _update_states([item.batch_id])
    audit.record(actor, item, f"Verworfen: {reason}")


def check_credit_day(batch: DebitBatch, day: date, today: date) -> None:
    if not batch.day <= day <= today:
        raise Refused(
            f"Die Gutschrift muss zwischen dem Einzug am {german.day(batch.day)} und heute liegen.",
            field="day",
        )


@transaction.atomic
def settle_batch(batch: DebitBatch, *, day: date, today: date, actor: Actor) -> None:
    """For a supplier who reads statements on paper. A later import books nothing again."""
    batches.still_open(batch)
    check_credit_day(batch, day, today)
    settle([(item, day) for item in batch.items.filter(state=_State.OPEN)], actor)
    audit.record(actor, batch, f"Gutschrift vom {german.day(day)} von Hand gebucht")


@transaction.atomic
def reopen_batch(batch: DebitBatch, *, actor: Actor) -> None:
    """Takes back the payments that were booked by hand. Those that a statement has shown stay."""
    batches.take_turn()
    if not (items := list(batches.settled_by_hand(batch))):
        raise batches.NothingByHand(batch)
    unsettle(items, day=batch.day, actor=actor)
    audit.record(actor, batch, "Von Hand gebuchte Gutschrift zurückgenommen")


def settle(collected: Sequence[tuple[DebitItem, date]], actor: Actor) -> None:
    """Books a payment for each item on its day. The caller has taken its turn."""
    ordered = sorted(collected, key=lambda pair: (pair[0].contract_id, pair[0].pk))
    days = dict(
        DebitBatch.objects.filter(pk__in={i.batch_id for i, _ in ordered}).values_list("pk", "day")
    )
    for chunk in chunks(ordered):
        payments = book_payments([incoming(item, day) for item, day in chunk], actor=actor)
        items = [item for item, _ in chunk]
        for item, payment in zip(items, payments, strict=True):
            item.payment, item.state = payment, _State.SETTLED
            if item.reports_change:
                mandates.record_change_reported(item.mandate_id, item.iban)
        save_states(items)
        for batch_id in {item.batch_id for item in items}:
            used = [item.mandate_id for item in items if item.batch_id == batch_id]
            mandates.record_use(used, days[batch_id])
    _update_states(days)


def incoming(item: DebitItem, day: date) -> Incoming:
    return Incoming(
        contract_id=item.contract_id,
        amount=item.amount,
        day=day,
        text=f"Lastschrift {item.end_to_end_id}",
        method=Entry.Method.DEBIT,
        item_ids=(item.claim_id,),
    )


def unsettle(items: Sequence[DebitItem], *, day: date, actor: Actor) -> None:
    """Takes back a settlement that rested on the wrong bank line. The caller has taken its turn."""
    if any(item.state == _State.RETURNED for item in items):
        raise Refused("Eine dieser Lastschriften wurde zurückgegeben. Heben Sie zuerst das auf.")
    for chunk in chunks(sorted(items, key=lambda item: item.contract_id)):
        ledger = Ledger((item.contract_id for item in chunk), actor)
        payments = Entry.objects.standing().filter(pk__in=[item.payment_id for item in chunk])
        ledger.reverse([(payment, reversal_of(payment, day)) for payment in payments])
        ledger.settle()
        claims = [item.claim_id for item in chunk]
        taken = set(queries.claims_in_collection().filter(claim_id__in=claims))
        for item in chunk:
            item.payment = None
            item.state = _State.CANCELLED if item.claim_id in taken else _State.OPEN
        save_states(chunk)
    _update_states({item.batch_id for item in items})


def save_states(items: Sequence[DebitItem]) -> None:
    # An upsert, since bulk_update's CASE per row and field is many times slower.
    DebitItem.objects.bulk_create(
        items,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=[
            "claim",
            "state",
            "payment",
            "returned_on",
            "return_code",
            "bank_fee",
            "pay_by",
            "retry",
        ],
    )


def _update_states(batch_ids: Iterable[int]) -> None:
    for pk in batch_ids:
        items = DebitItem.objects.filter(batch_id=pk)
        states = set(items.order_by().values_list("state", flat=True).distinct())
        if _State.OPEN in states:
            state = DebitBatch.State.OPEN
        elif states == {_State.CANCELLED}:
            state = DebitBatch.State.CANCELLED
        else:
            state = DebitBatch.State.SETTLED
        DebitBatch.objects.filter(pk=pk).update(state=state)
