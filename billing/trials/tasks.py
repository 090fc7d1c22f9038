from collections.abc import Mapping
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from billing.trials import operations
from billing.trials.models import PriceTrial
from core.jobs import Progress, Result, daily, enqueue, task
from core.models import Actor
from tariffs.engine.candidates import Figures
from tariffs.models import TariffVersion

_KEPT = timedelta(days=30)


@task("billing.try_prices", "Probeabrechnung")
def try_prices(progress: Progress, *, trial_id: int) -> Result | None:
    trial = PriceTrial.objects.filter(pk=trial_id).first()
    if trial is None:
        return None
    operations.work_out(trial, progress)
    return Result("Die Probeabrechnung ist fertig.", trial.get_absolute_url())


@daily(hour=3)
@task("billing.forget_trials", "Alte Probeabrechnungen löschen", background=True)
def forget_trials(progress: Progress) -> None:
    PriceTrial.objects.filter(created_at__lt=timezone.now() - _KEPT).delete()


@transaction.atomic
def start(
    version: TariffVersion,
    figures: Mapping[str, Figures],
    *,
    component: str,
    day: date,
    year: int,
    actor: Actor,
) -> PriceTrial:
    prices = {code: {name: f"{p:f}" for name, p in rows.items()} for code, rows in figures.items()}
    trial = PriceTrial.objects.create(
        version=version, component=component, day=day, year=year, prices=prices
    )
    trial.job = enqueue(try_prices, actor=actor, trial_id=trial.pk)
    trial.save(update_fields=["job"])
    return trial
