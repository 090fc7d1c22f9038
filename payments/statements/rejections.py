"""Acting on a bank's status report."""

from datetime import date

from django.db.models import QuerySet

from core import german
from core.chunks import chunks
from core.errors import Refused
from core.imports.importer import Run
from core.money import ZERO
from payments.batches.models import Batch, Item
from payments.debits import operations as debits
from payments.debits import returns
from payments.debits.models import DebitBatch, DebitItem
from payments.formats.reasons import reason_for
from payments.formats.status import Rejection, StatusReport
from payments.refunds import operations as refunds
from payments.refunds.models import RefundBatch, RefundItem

_STANDING = (Item.State.OPEN, Item.State.SETTLED)
_DUPLICATE = ("AM05", "DUPL", "DU01", "DU02")
"""A second copy of the file is rejected so, while the first is carried out."""


def apply_report(report: StatusReport, run: Run) -> int:
    """A rejected payment counts as returned, and a batch rejected unread as cancelled.

    Says how many payments that was news for. The caller has taken its turn.
    """
    own_batches: list[DebitBatch | RefundBatch] = [
        *run.visible(DebitBatch.objects.filter(reference__in=report.batch_references)),
        *run.visible(RefundBatch.objects.filter(reference__in=report.batch_references)),
    ]
    batches = {batch.reference: batch for batch in own_batches}
    named = {rejection.batch_reference for rejection in report.rejections}
    if not batches or named - batches.keys():
        unknown = german.listed(sorted(named - batches.keys()) or report.batch_references)
        raise Refused(f"Der Statusbericht gilt für {unknown}. Diesen Lauf gibt es hier nicht.")
    count = 0
    for name, batch in batches.items():
        own = [rejection for rejection in report.rejections if rejection.batch_reference == name]
        day = min(max(report.day, batch.created_on), run.today)
        payments = [rejection for rejection in own if rejection.end_to_end_id]
        if any(rejection.code in _DUPLICATE for rejection in own):
            run.note(
                f"{batch}: Die Bank lehnt Zahlungen als doppelt ab. Gebucht wird dazu nichts, denn "
                "die erste Einreichung kann gelten. Der Kontoauszug wird es zeigen."
            )
        elif len(payments) < min(len(own), batch.count):
            count += _reject_batch(batch, next(filter(None, (r.code for r in own)), ""), run)
        else:
            count += sum(_reject_items(batch, chunk, day, run) for chunk in chunks(payments))
        if not own:
            run.note(f"Die Bank hat im {batch} nichts abgelehnt.")
    return count


def _reject_batch(batch: DebitBatch | RefundBatch, code: str, run: Run) -> int:
    reason = f"Von der Bank abgelehnt: {reason_for(code).words}"
    if batch.state == Batch.State.CANCELLED:
        run.unchanged += batch.count
        return 0
    if isinstance(batch, DebitBatch):
        debits.cancel_batch(batch, reason=reason, actor=run.actor)
    else:
        refunds.cancel_batch(batch, reason=reason, today=run.today, actor=run.actor)
    run.note(f"{batch} ist verworfen. {reason}. Bitte erstellen Sie einen neuen.")
    return batch.count


def _reject_items(
    batch: DebitBatch | RefundBatch, rejections: list[Rejection], day: date, run: Run
) -> int:
    codes = {rejection.end_to_end_id: rejection.code for rejection in rejections}
    rows: QuerySet[DebitItem] | QuerySet[RefundItem] = batch.items.filter(end_to_end_id__in=codes)
    items: list[DebitItem | RefundItem] = [*rows]
    if unknown := codes.keys() - {item.end_to_end_id for item in items}:
        raise Refused(f"Der Statusbericht lehnt {min(unknown)} ab. Das steht nicht im {batch}.")
    fresh = [item for item in items if item.state in _STANDING]
    run.unchanged += len(items) - len(fresh)
    rejected = []
    for item in fresh:
        code = codes[item.end_to_end_id]
        run.note(f"Abgelehnt: {item}. {reason_for(code).words}.")
        if isinstance(item, DebitItem):
            rejected.append(returns.Return(item, day, code, ZERO))
        else:
            refunds.book_return(item, day=day, code=code, actor=run.actor)
    returns.book(rejected, today=run.today, actor=run.actor)
    return len(fresh)
