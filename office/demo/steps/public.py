"""The public pages, planned work at a few houses, and the year's figures."""

from datetime import datetime, time, timedelta

from django.utils import timezone

from core import registry
from core.workdays import working_day_from
from networks.models import Network, SupplyPoint
from office.demo.stage import Demo
from workflows.figures.counting import count
from workflows.interruptions import operations
from workflows.interruptions.models import Interruption


def inform_the_public(demo: Demo) -> None:
    for fill in registry.public_demo:
        fill()
    for network in Network.objects.all():
        count(network, now=timezone.now())
    supplied = SupplyPoint.objects.filter(contracts__state="in_supply")
    if (first := supplied.first()) is None:
        return
    numbers = supplied.filter(network=first.network).values_list("number", flat=True)[:3]
    day = working_day_from(demo.today + timedelta(days=12), first.network.federal_state)
    start = timezone.make_aware(datetime.combine(day, time(8)))
    work = Interruption(
        network=first.network,
        starts_at=start,
        ends_at=start + timedelta(hours=5),
        reason="Austausch einer Absperrarmatur",
        advice="Ihr Warmwasserspeicher reicht in der Regel für diese Zeit.",
        extent=Interruption.Extent.POINTS,
        selection="\n".join(numbers),
    )
    now = min(timezone.now(), start)
    operations.save_draft(work, actor=demo.clerk, now=now)
    operations.announce(work, actor=demo.clerk, now=now)
