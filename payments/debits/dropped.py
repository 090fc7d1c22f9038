"""What becomes of debits and their notices when an instalment is dropped or changed."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from django.db.models import Q, QuerySet

from billing.account.models import Entry
from core import audit, german
from core.chunks import chunks
from core.models import Actor, Document, Message
from core.money import ZERO
from core.outbox.operations import supersede, unsent
from payments.batches import operations as batches
from payments.debits.models import DebitBatch, DebitItem, DebitNotice
from payments.debits.queries import former_creditor_ids
from payments.formats import pain

_State = DebitItem.State


def stop_collecting(claims: QuerySet[Entry], today: date, actor: Actor) -> None:
    """Takes the claims out of every batch that has not gone to the bank.

    A batch whose day has come counts as gone, even if nobody has noted that. The caller may hold
    contracts' locks, so this does not take a turn: it locks the items, then their batches.
    """
    in_house = Q(submitted_on=None, state=DebitBatch.State.OPEN, day__gt=today)
    items = DebitItem.objects.filter(claim__in=claims, state=_State.OPEN)
    batch_ids = set(items.select_for_update().order_by("pk").values_list("batch_id", flat=True))
    locked = DebitBatch.objects.select_for_update(no_key=True).order_by("pk")
    for batch in locked.filter(in_house, pk__in=batch_ids):
        count = items.filter(batch=batch).update(state=_State.CANCELLED)
        taken = german.counted(count, "Lastschrift", "Lastschriften")
        audit.record(actor, batch, f"{taken} herausgenommen: Der Abschlag entfällt")
        _write_again(batch, actor)
    named = DebitNotice.objects.filter(claim__in=claims).values_list("contract_id", flat=True)
    withdraw_notices(set(named))


def _write_again(batch: DebitBatch, actor: Actor) -> None:
    """Under the same message id, so that a bank which has the earlier file refuses this one."""
    Document.objects.filter(pk=batch.file_id or 0).update(title=f"Überholt: {batch}")
    items = list(batch.items.filter(state=_State.OPEN).select_related("mandate").order_by("pk"))
    if not items:
        batch.state = DebitBatch.State.CANCELLED
        batch.save(update_fields=["state"])
        return
    batch.count, batch.total = len(items), sum((item.amount for item in items), ZERO)
    batch.creditor_id = batch.supplier.creditor_id
    batch.save(update_fields=["count", "total", "creditor_id"])
    former = former_creditor_ids(batch.supplier)
    debits = [_debit_of(item, former.get(item.mandate_id, "")) for item in items]
    content = pain.direct_debits(batches.order_for(batch), batch.supplier.creditor_id, debits)
    batches.attach_file(batch, content, actor)


def _debit_of(item: DebitItem, former_creditor_id: str) -> pain.Debit:
    mandate = item.mandate
    bic = mandate.bic if mandate.iban == item.iban else ""
    return pain.Debit(
        end_to_end_id=item.end_to_end_id,
        amount=item.amount,
        party=batches.party_for(item.holder, item.iban, bic, mandate.customer_id),
        purpose=item.purpose,
        mandate_reference=mandate.reference,
        mandate_signed_on=mandate.signed_on,
        account_changed=item.reports_change,
        former_creditor_id=former_creditor_id,
    )


def hand_over(successors: Mapping[int, int]) -> None:
    """A debit at the bank pays the entry booked in its claim's place, so none is drawn twice."""
    for item in DebitItem.objects.filter(claim_id__in=successors, state=_State.OPEN):
        DebitItem.objects.filter(pk=item.pk).update(claim_id=successors[item.claim_id])


def withdraw_notices(contract_ids: Collection[int]) -> None:
    """Unsent notices name an amount that no longer holds. Their claims are announced anew."""
    for chunk in chunks(sorted(contract_ids)):
        letters = defaultdict(list)
        for notice in DebitNotice.objects.filter(contract_id__in=chunk):
            letters[notice.contract_id, notice.mandate_id, notice.announced_on].append(notice)
        keys = {_key(notice): notices for notices in letters.values() for notice in notices}
        for some in chunks(keys):
            for key in unsent(Message.objects.filter(key__in=some)).values_list("key", flat=True):
                _withdraw(key, keys[key])


def _key(notice: DebitNotice) -> str:
    """A letter's key holds the id of the first claim's notice."""
    return f"debit_notice:{notice.pk}"


def _withdraw(key: str, notices: Sequence[DebitNotice]) -> None:
    """A letter on which a debit already relies has to go out."""
    drawn = DebitItem.objects.filter(claim__in=[notice.claim_id for notice in notices])
    if drawn.filter(state__in=(_State.OPEN, _State.SETTLED)).exists():
        return
    if supersede(Message.objects.filter(key=key), "Ein Abschlag hat sich geändert oder entfällt."):
        DebitNotice.objects.filter(pk__in=[notice.pk for notice in notices]).delete()
