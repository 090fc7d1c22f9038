"""Waiting letters become one PDF for the printer."""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import audit, documents, german, pdf
from core.chunks import chunks
from core.errors import Refused
from core.jobs import Progress, Result, enqueue, task
from core.models import Actor, Message, PrintBatch

# A batch is merged in memory, and has to fit a printer's queue.
MOST_LETTERS = 1000


def waiting_letters() -> QuerySet[Message]:
    return Message.objects.filter(state=Message.State.WAITING, channel=Message.Channel.PRINT)


@transaction.atomic
def start_batches(
    supplier_id: int, *, duplex: bool, actor: Actor, among: QuerySet[Message] | None = None
) -> list[PrintBatch]:
    """Takes the supplier's waiting letters, or those `among` some, each into exactly one batch."""
    waiting = waiting_letters().filter(supplier_id=supplier_id)
    if among is not None:
        waiting = waiting.filter(pk__in=among.values("pk"))
    ids = list(waiting.select_for_update().order_by("pk").values_list("pk", flat=True))
    if not ids:
        raise Refused("Für diesen Versorger wartet kein Brief auf den Druck.")
    batches = []
    for chunk in chunks(ids, MOST_LETTERS):
        batch = PrintBatch.objects.create(supplier_id=supplier_id, duplex=duplex, created_by=actor)
        batch.letters = waiting.filter(pk__in=chunk).update(
            state=Message.State.PRINTED, batch=batch, sent_at=timezone.now()
        )
        batch.job = enqueue(merge_batch, actor=actor, title=str(batch), batch_id=batch.pk)
        batch.save()
        audit.record(
            actor, batch, f"Mit {german.counted(batch.letters, 'Brief', 'Briefen')} angelegt"
        )
        batches.append(batch)
    return batches


@task("core.merge_batch", "Druckstapel erstellen")
def merge_batch(progress: Progress, *, batch_id: int) -> Result:
    batch = PrintBatch.objects.get(pk=batch_id)
    if batch.document_id is None:
        content = pdf.merge(_readable_letters(batch, progress), duplex=batch.duplex)
        batch.letters = batch.messages.count()
        with transaction.atomic():
            if batch.letters:
                batch.document = documents.store(
                    batch,
                    content=content,
                    filename=f"Druckstapel-{batch.pk}.pdf",
                    title=str(batch),
                    kind="print_batch",
                    actor=batch.created_by,
                )
            batch.save(update_fields=["letters", "document"])
    done = german.counted(batch.letters, "Brief ist", "Briefe sind")
    return Result(f"{done} druckfertig.", batch.get_absolute_url())


def _readable_letters(batch: PrintBatch, progress: Progress) -> Iterator[bytes]:
    """A letter whose file is damaged leaves the batch with its reason, and stops no other."""
    messages = list(batch.messages.select_related("document").order_by("pk"))
    for done, message in enumerate(messages):
        progress.update(done, len(messages))
        assert message.document
        try:
            content = documents.read(message.document)
            pdf.page_count(content)
        except Refused as refusal:
            Message.objects.filter(pk=message.pk).update(
                state=Message.State.FAILED, batch=None, sent_at=None, error=refusal.message
            )
        else:
            yield content
