from django.urls import reverse
from django.utils import timezone

from core import german
from core.access import visible
from core.jobs import Progress, Result, daily, task
from networks.models import Network
from workflows.metering.notices import send_notices


@daily(hour=7)
@task("workflows.usage_notices", "Monatliche Verbrauchsinformationen erstellen", background=True)
def send_usage_notices(progress: Progress) -> Result:
    networks = visible(Network.objects.select_related("supplier"), progress.actor)
    count = 0
    for done, network in enumerate(networks, start=1):
        count += send_notices(network, today=timezone.localdate())
        progress.update(done, len(networks))
    made = german.counted(count, "Verbrauchsinformation", "Verbrauchsinformationen")
    return Result(f"{made} erstellt.", reverse("workflows:usage-notices"))
