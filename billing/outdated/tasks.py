from datetime import timedelta

from django.db.models import Max
from django.urls import reverse
from django.utils import timezone

from billing.outdated import operations, queries
from billing.runs.models import BillingRun
from billing.runs.tasks import execute
from core import audit, german
from core.access import visible
from core.chunks import chunks
from core.jobs import Progress, Result, daily, enqueue, every, somebody_waits, task
from core.models import Job

_OPEN = (Job.State.QUEUED, Job.State.RUNNING)
_LONGEST_ISSUING = timedelta(hours=1)


@every(minutes=60)
@task("billing.check_invoices", "Rechnungen nach Änderungen nachrechnen", background=True)
def check_invoices(progress: Progress) -> Result:
    while count := operations.check_next():
        progress.update(progress.done + count)
        if somebody_waits():
            enqueue(check_invoices)
            break
    count_text = german.counted(progress.done, "Abnahmestelle", "Abnahmestellen")
    return Result(f"{count_text} nachgerechnet.", reverse("billing:outdated"))


@daily(hour=1)
@task("billing.check_new_invoices", "Neue Rechnungen nachrechnen", background=True)
def check_new_invoices(progress: Progress) -> Result:
    """Those since its last run, however long ago that was."""
    done = Job.objects.filter(task="billing.check_new_invoices", state=Job.State.DONE)
    last = done.aggregate(at=Max("created_at"))["at"] or timezone.now() - timedelta(days=31)
    operations.note_issued_since(last - _LONGEST_ISSUING)
    return check_invoices.function(progress) or Result()


def catch_up_or_queue() -> bool:
    """Returns whether all findings are up to date."""
    if operations.catch_up():
        return True
    if not Job.objects.filter(task=check_invoices.name, state__in=_OPEN).exists():
        enqueue(check_invoices)
    return False


@task("billing.redo_outdated", "Überholte Rechnungen stornieren und neu berechnen")
def redo_all(progress: Progress, *, keys: list[int], reason: str, run_id: int) -> Result:
    run, today, count = BillingRun.objects.get(pk=run_id), timezone.localdate(), 0
    progress.update(0, len(keys))
    for some in chunks(keys, operations.CHUNK_SIZE // 2):
        findings = list(visible(queries.undecided().filter(pk__in=some), progress.actor))
        count += operations.cancel(findings, reason=reason, today=today, actor=progress.actor)
        progress.update(progress.done + len(some))
    message = f"{german.counted(count, 'Rechnung', 'Rechnungen')} storniert."
    audit.record(progress.actor, run, f"{message} Grund: {reason}")
    execute(run, today, progress)
    return Result(message, run.get_absolute_url())


@task("billing.dismiss_outdated", "Überholte Rechnungen belassen")
def dismiss_all(progress: Progress, *, keys: list[int], reason: str) -> Result:
    today, count = timezone.localdate(), 0
    progress.update(0, len(keys))
    for some in chunks(keys, operations.CHUNK_SIZE):
        findings = list(visible(queries.undecided().filter(pk__in=some), progress.actor))
        count += operations.dismiss(findings, reason=reason, today=today, actor=progress.actor)
        progress.update(progress.done + len(some))
    message = f"{german.counted(count, 'Rechnung', 'Rechnungen')} belassen."
    return Result(message, reverse("billing:outdated"))
