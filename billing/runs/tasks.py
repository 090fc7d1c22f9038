from contextlib import nullcontext
from datetime import date

from django.db import transaction
from django.utils import timezone

from billing.runs import execution, operations
from billing.runs.models import BillingRun, Part
from core import audit, german
from core.jobs import Progress, Result, Task, enqueue, somebody_waits, task
from core.models import Actor, Job, User


@task("billing.run", "Rechnungen berechnen")
def calculate(progress: Progress, *, run_id: int) -> Result:
    run = BillingRun.objects.get(pk=run_id)
    execute(run, timezone.localdate(), progress)
    due = german.counted(run.outcomes.count(), "Vertrag war", "Verträge waren")
    return Result(f"{due} abzurechnen.", run.get_absolute_url())


@task("billing.issue", "Rechnungen ausstellen")
def issue(progress: Progress, *, run_id: int) -> Result:
    run, today = BillingRun.objects.get(pk=run_id), timezone.localdate()
    recruit = _other_workers(run, Part.Step.ISSUE, today, progress.actor)
    issued, left = execution.issue_drafts(run, today=today, progress=progress, recruit=recruit)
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
    execute(run, today, progress)
    return Result(message, run.get_absolute_url())


@task("billing.discard", "Entwürfe verwerfen")
def discard(progress: Progress, *, run_id: int) -> Result:
    run = BillingRun.objects.get(pk=run_id)
    count = operations.discard_drafts(run, actor=progress.actor)
    return Result(
        f"{german.counted(count, 'Entwurf', 'Entwürfe')} verworfen.", run.get_absolute_url()
    )


@task("billing.assist", "Bei einem Abrechnungslauf mithelfen")
def assist(progress: Progress, *, run_id: int, step: str, day: str, actor_id: int | None) -> Result:
    run, today = BillingRun.objects.get(pk=run_id), timezone.localdate()
    actor = User.objects.get(pk=actor_id) if actor_id else None
    given_up = BillingRun.objects.filter(pk=run_id, job__state=Job.State.FAILED)
    parts, done = execution.assist(run, step, today=today, actor=actor), 0
    # On a later day, the run's own job starts again with that date and asks for help anew.
    while day == today.isoformat() and not given_up.exists() and next(parts, False):
        progress.update(done := done + 1)
        if somebody_waits():
            enqueue(assist, run_id=run_id, step=step, day=day, actor_id=actor_id)
            break
    return Result(f"{german.counted(done, 'Teil', 'Teile')} übernommen.", run.get_absolute_url())


def execute(run: BillingRun, today: date, progress: Progress) -> None:
    """For a job. Workers that are free share the run."""
    recruit = _other_workers(run, Part.Step.CALCULATE, today, progress.actor)
    execution.execute(run, today=today, progress=progress, recruit=recruit)


def _other_workers(run: BillingRun, step: str, today: date, actor: Actor) -> execution.Recruit:
    def recruit(count: int) -> nullcontext[None]:
        actor_id = actor.pk if actor else None
        for _ in range(count):
            enqueue(assist, run_id=run.pk, step=step, day=today.isoformat(), actor_id=actor_id)
        return nullcontext()

    return recruit


@transaction.atomic
def start(step: Task, run: BillingRun, *, actor: Actor) -> None:
    """Queues a step, unless the run is at work: so a double click queues one job."""
    current = BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)
    if current.job and current.job.is_open:
        return
    execution.end_issuing(current)  # if its job has failed
    if step is calculate:
        operations.rewind(current, actor=actor)
    current.job = enqueue(step, actor=actor, title=f"{run}: {step.title}", run_id=run.pk)
    current.save(update_fields=["job"])
