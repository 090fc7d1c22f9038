from django.utils import timezone

from commissioning.operations.sheets import delete_abandoned_drafts
from commissioning.operations.shutdowns import prolong_idle_times
from core import german
from core.jobs import Progress, Result, daily, task


@daily(hour=2)
@task("commissioning.tidy", "Anschlussvorgänge pflegen", background=True)
def tidy(progress: Progress) -> Result:
    now = timezone.localtime()
    prolong_idle_times(now.date())
    count = delete_abandoned_drafts(now)
    return Result(f"{german.counted(count, 'verwaister Entwurf', 'verwaiste Entwürfe')} gelöscht.")
