from django.db import transaction
from django.utils import timezone

from billing.runs import execution, operations
from billing.runs.models import BillingRun
from core import audit, german
from core.jobs import Progress, Result, Task, enqueue, task
from core.models import Actor


@task("billing.run", "Rechnungen berechnen")
def calculate(progress: Progress, *, run_id: int) -> Result:
    run = BillingRun.objects.get(pk=run_id)
    execution.execute(run, today=timezone.localdate(), progress=progress)
    due = german.counted(run.outcomes.count(), "Vertrag war", "Verträge waren")
    return Result(f"{due} abzurechnen.", run.get_absolute_url())


@task("billing.issue", "Rechnungen ausstellen")
def issue(progress: Progress, *, run_id: int) -> Result:
    run = BillingRun.objects.get(pk=run_id)
    issued, left = execution.issue_drafts(run, today=timezone.localdate(), progress=progress)
    message = f"{german.counted(issued, 'Rechnung', 'Rechnungen')} ausgestellt."
    if left:
        message += f" {german.counted(left, 'Entwurf bleibt', 'Entwürfe bleiben')} zur Prüfung."
    audit.record(progress.actor, run, message)
    return Result(message, run.get_absolute_url())


@task("billing.estimate", "Fehlende Zählerstände schätzen")
def estimate(progress: Progress, *, run_id: int) -> Result:
    run, today = BillingRun.objects.get(pk=run_id), timezone.localdate()
    made, impossible = operations.estimate_readings(run, today=today, actor=progress.actor)
    message = f"{german.counted(made, 'Zählerstand', 'Zählerstände')} geschätzt."
    if impossible:
        message += (
            f" In {german.counted(impossible, 'Fall', 'Fällen')} war keine Schätzung möglich; "
            "den Grund nennt dort „Schätzen“."
        )
    audit.record(progress.actor, run, message)
    operations.rewind(run, actor=progress.actor)
    execution.execute(run, today=today, progress=progress)
    return Result(message, run.get_absolute_url())


@task("billing.discard", "Entwürfe verwerfen")
def discard(progress: Progress, *, run_id: int) -> Result:
    run = BillingRun.objects.get(pk=run_id)
    count = operations.discard_drafts(run, actor=progress.actor)
    return Result(
        f"{german.counted(count, 'Entwurf', 'Entwürfe')} verworfen.", run.get_absolute_url()
    )


@transaction.atomic
def start(step: Task, run: BillingRun, *, actor: Actor) -> None:
    """Queues a step, unless the run is at work: so a double click queues one job."""
    current = BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)
    if current.job and current.job.is_open:
        return
    if step is calculate:
        operations.rewind(current, actor=actor)
    current.job = enqueue(step, actor=actor, title=f"{run}: {step.title}", run_id=run.pk)
    current.save(update_fields=["job"])
