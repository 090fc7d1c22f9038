from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from core import german
from core.access import visible
from core.jobs import Progress, Result, daily, task
from meters.models import ReadingRound
from meters.reports.losses import count_delivered
from meters.rounds.operations import estimate_the_rest
from networks.models import NetworkYear


@task("meters.estimate_round", "Fehlende Zählerstände schätzen")
def estimate_round(progress: Progress, *, round_id: int) -> Result:
    round_ = ReadingRound.objects.get(pk=round_id)
    count, refusals = estimate_the_rest(
        round_, actor=progress.actor, today=timezone.localdate(), progress=progress.update
    )
    message = f"{german.counted(count, 'Stand', 'Stände')} geschätzt."
    if refusals:
        places = german.counted(len(refusals), "Abnahmestelle", "Abnahmestellen")
        message += f" Bei {places} ging es nicht, etwa: {refusals[0]}"
    return Result(message, round_.get_absolute_url())


@daily(hour=4)
@task("meters.count_delivered", "Netzverluste berechnen", background=True)
def count_losses(progress: Progress, *, all_years: bool = False) -> Result:
    """Readings for the year just ended keep arriving, so that one is added up every night,
    as are the two before it while a reading is missing."""
    now = timezone.localtime()
    years = visible(NetworkYear.objects.filter(year__lt=now.year), progress.actor)
    if not all_years:
        incomplete = Q(year__gte=now.year - 3, delivered__unmeasured__gt=0)
        years = years.filter(Q(year=now.year - 1) | Q(delivered__isnull=True) | incomplete)
    for done, year in enumerate(years, start=1):
        count_delivered(year, now=now)
        progress.update(done, len(years))
    return Result("Die Netzverluste sind berechnet.", reverse("meters:losses"))
