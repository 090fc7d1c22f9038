from django.db import transaction
from django.utils import timezone

from billing.repricing import operations
from billing.runs.models import BillingRun
from billing.runs.operations import create_run
from billing.runs.tasks import execute
from core import audit, german
from core.jobs import Progress, Result, enqueue, task
from core.models import Actor
from tariffs.models import Price


@task("billing.reprice", "Rechnungen stornieren und neu berechnen")
def reprice(progress: Progress, *, run_id: int, reason: str) -> Result:
    run, today = BillingRun.objects.get(pk=run_id), timezone.localdate()
    assert run.price
    count = operations.cancel_outdated(run.price, reason=reason, today=today, progress=progress)
    message = f"{german.counted(count, 'Rechnung', 'Rechnungen')} storniert."
    audit.record(progress.actor, run, f"{message} Preis: {run.price}. Grund: {reason}")
    execute(run, today, progress)
    return Result(message, run.get_absolute_url())


@transaction.atomic
def start(price: Price, *, reason: str, actor: Actor) -> BillingRun:
    """The new invoices are the run's drafts."""
    run = create_run(year=None, actor=actor, network=price.version.tariff.network, price=price)
    run.job = enqueue(reprice, actor=actor, run_id=run.pk, reason=reason)
    run.save(update_fields=["job"])
    return run
