from django.utils import timezone

from core import german
from core.jobs import Progress, Result, daily, enqueue, task
from workflows.interruptions import notices, queries
from workflows.interruptions.models import Interruption

# Few enough letters for other jobs to get their turn.
_PER_JOB = 200


@task("workflows.notify_of_interruption", "Kunden über eine Unterbrechung informieren")
def notify(progress: Progress, *, interruption_id: int) -> Result:
    interruption = Interruption.objects.select_related("network__supplier").get(pk=interruption_id)
    customer_ids = notices.untold(interruption)
    notices.tell(interruption, customer_ids[:_PER_JOB], timezone.localdate())
    if customer_ids[_PER_JOB:]:
        enqueue(notify, actor=progress.actor, interruption_id=interruption_id)
    counted = german.counted(len(customer_ids[:_PER_JOB]), "Nachricht liegt", "Nachrichten liegen")
    return Result(f"{counted} im Postausgang.", interruption.get_absolute_url())


@daily(hour=6)
@task("workflows.catch_up_interruptions", "Unterbrechungen nachmelden", background=True)
def catch_up(progress: Progress) -> None:
    """Reaches whoever has moved in since, and whomever a failed job left out."""
    for interruption in queries.upcoming(timezone.now()):
        if notices.untold(interruption):
            enqueue(notify, interruption_id=interruption.pk)
