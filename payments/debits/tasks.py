from datetime import date

from django.urls import reverse

from core import german
from core.jobs import Progress, Result, task
from networks.models import Supplier
from payments.debits import notices, operations
from payments.debits.models import DebitBatch


@task("payments.create_debit_batch", "Lastschriftlauf erstellen")
def create_batch(
    progress: Progress, *, supplier_id: int, day: str, today: str, without: list[str]
) -> Result:
    batch = operations.create_batch(
        Supplier.objects.get(pk=supplier_id),
        collection_day=date.fromisoformat(day),
        today=date.fromisoformat(today),
        actor=progress.actor,
        without=without,
    )
    return Result(
        f"Der {batch} über {german.euro(batch.total)} ist fertig.", batch.get_absolute_url()
    )


@task("payments.settle_debit_batch", "Lastschriftlauf buchen")
def settle_batch(progress: Progress, *, batch_id: int, day: str, today: str) -> Result:
    batch = DebitBatch.objects.get(pk=batch_id)
    operations.settle_batch(
        batch, day=date.fromisoformat(day), today=date.fromisoformat(today), actor=progress.actor
    )
    return Result(f"Der {batch} ist gebucht.", batch.get_absolute_url())


@task("payments.reopen_debit_batch", "Buchung des Lastschriftlaufs zurücknehmen")
def reopen_batch(progress: Progress, *, batch_id: int) -> Result:
    batch = DebitBatch.objects.get(pk=batch_id)
    operations.reopen_batch(batch, actor=progress.actor)
    return Result(f"Der {batch} ist wieder offen.", batch.get_absolute_url())


@task("payments.announce_debits", "Lastschriften ankündigen")
def announce(progress: Progress, *, supplier_id: int, today: str) -> Result:
    supplier = Supplier.objects.get(pk=supplier_id)
    sent = notices.announce(supplier, today=date.fromisoformat(today), progress=progress)
    letters = german.counted(sent, "Ankündigung liegt", "Ankündigungen liegen")
    return Result(f"{letters} im Postausgang.", reverse("core:outbox"))
