from django.urls import reverse
from django.utils import timezone

from core import german
from core.jobs import Progress, Result, daily, task
from tariffs.indices import fetching


@daily(hour=9)
@task("tariffs.fetch_indices", "Indexwerte aus GENESIS abrufen", background=True)
def fetch_indices(progress: Progress) -> Result:
    if not fetching.is_enabled():
        return Result("Der Abruf ist ausgeschaltet.", reverse("tariffs:fetch"))
    total, failed = len(fetching.fetched_series()), 0
    for done, fetch in enumerate(fetching.fetch_all(timezone.now(), actor=progress.actor), 1):
        failed += fetch.failed
        progress.update(done, total, fetch.series.code)
    fetched = german.counted(total - failed, "Reihe", "Reihen")
    return Result(f"{fetched} abgerufen, {failed} fehlgeschlagen.", reverse("tariffs:fetch"))
