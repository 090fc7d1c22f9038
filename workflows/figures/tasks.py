from django.urls import reverse
from django.utils import timezone

from core.jobs import Progress, Result, daily, task
from networks.models import Network
from workflows.figures import counting


@daily(hour=3)
@task("workflows.count_figures", "Kennzahlen berechnen", background=True)
def count_figures(progress: Progress, *, network_ids: list[int] | None = None) -> Result:
    networks = Network.objects.order_by("pk")
    networks = networks if network_ids is None else networks.filter(pk__in=network_ids)
    for done, network in enumerate(networks):
        progress.update(done, len(networks), network.name)
        counting.count(network, now=timezone.now())
    return Result("Die Kennzahlen sind berechnet.", reverse("workflows:figures"))
