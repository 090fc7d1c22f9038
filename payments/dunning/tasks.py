from django.urls import reverse
from django.utils import timezone

from core import german
from core.jobs import Progress, Result, task
from networks.models import Supplier
from payments.dunning import operations
from payments.dunning.models import DunningRun


@task("payments.propose_dunning", "Mahnvorschlag erstellen")
def propose_dunning(progress: Progress, *, supplier_id: int) -> Result:
    supplier = Supplier.objects.get(pk=supplier_id)
    run = operations.propose(supplier, today=timezone.localdate(), actor=progress.actor)
    if run is None:
        return Result("Zurzeit ist niemand zu mahnen.", reverse("payments:dunning-runs"))
    count = german.number(run.notices.count())
    return Result(f"{count} Schreiben vorgeschlagen.", run.get_absolute_url())


@task("payments.send_dunning", "Mahnschreiben erstellen")
def send_dunning(progress: Progress, *, run_id: int) -> Result:
    ids = operations.to_send(run_id)
    for done, notice_id in enumerate(ids):
        progress.update(done, len(ids))
        operations.send(notice_id, today=timezone.localdate(), actor=progress.actor)
    run = DunningRun.objects.get(pk=run_id)
    count = german.number(run.notices.filter(state=operations.State.SENT).count())
    return Result(f"{count} Schreiben im Postausgang.", run.get_absolute_url())
