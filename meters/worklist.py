from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice

from django.db.models import Count
from django.urls import reverse

from core import german
from core.access import visible
from core.models import User
from core.registry import Urgency, WorkItem
from meters import calibration, queries
from meters.devices.queries import calibration_ending, not_remote_readable
from meters.faults.queries import open_faults
from meters.gateways.queries import silent_gateways, unknown_meters
from meters.models import MeterTest, ReadingRound
from meters.queries import measures_heat
from meters.rounds.queries import missing

_ROUND_NOTICE = timedelta(days=21)
_MOST_ITEMS = 10


def readings(user: User, today: date) -> Iterator[WorkItem]:
    if count := visible(queries.in_review(), user).count():
        text = german.counted(count, "Zählerstand wartet", "Zählerstände warten")
        detail = "Abgerechnet wird ein auffälliger Stand erst nach seiner Freigabe."
        yield WorkItem(f"{text} auf Prüfung", reverse("meters:review"), Urgency.BLOCKED, detail)
    rounds = ReadingRound.objects.filter(closed_on=None, due_on__lte=today + _ROUND_NOTICE)
    rounds = visible(rounds, user).select_related("network")
    counted = ((round_, count) for round_ in rounds if (count := missing(round_).count()))
    for round_, count in islice(counted, _MOST_ITEMS):
        text = f"{round_}: {german.counted(count, 'Stand fehlt', 'Stände fehlen')}"
        yield WorkItem(text, f"{round_.get_absolute_url()}?status=fehlt", due=round_.due_on)


def faults(user: User, today: date) -> Iterator[WorkItem]:
    own = visible(open_faults(), user).order_by("-holds").values_list("holds")
    for holds, count in own.annotate(Count("installation", distinct=True)):
        if holds:
            text = f"{german.counted(count, 'Zähler ist', 'Zähler sind')} gestört"
            detail = "Fehlermeldung oder Stillstand. Rechnungen über diese Tage werden angehalten."
            yield WorkItem(text, reverse("meters:faults"), Urgency.BLOCKED, detail)
        else:
            text = german.counted(count, "Zähler meldet", "Zähler melden")
            text += " eine schwache Batterie oder keinen Durchfluss"
            yield WorkItem(text, reverse("meters:faults"), Urgency.NOTICE)


def gateways(user: User, today: date) -> Iterator[WorkItem]:
    if count := visible(silent_gateways(today), user).count():
        text = german.counted(count, "Gateway sendet", "Gateways senden")
        yield WorkItem(f"{text} seit Tagen nicht mehr", reverse("meters:gateways"))
    if count := visible(unknown_meters().filter(ignored=False), user).count():
        text = german.counted(count, "unbekannter Zähler", "unbekannte Zähler")
        yield WorkItem(f"{text} empfangen", reverse("meters:unknown"), Urgency.NOTICE)


def exchanges(user: User, today: date) -> Iterator[WorkItem]:
    def meters(count: int) -> str:
        return german.counted(count, "Zähler", "Zählern")

    url = reverse("meters:calibration")
    if expired := visible(calibration_ending(today.year - 1), user).count():
        text = f"Bei {meters(expired)} ist die Eichfrist abgelaufen"
        yield WorkItem(text, f"{url}?bis={today.year - 1}", Urgency.BLOCKED)
    if count := visible(calibration_ending(today.year), user).count() - expired:
        text = f"Bei {meters(count)} endet in diesem Jahr die Eichfrist"
        yield WorkItem(text, f"{url}?bis={today.year}", due=date(today.year, 12, 31))
    if count := visible(not_remote_readable(), user).count():
        text = f"{german.counted(count, 'Zähler ist', 'Zähler sind')} nicht fernablesbar"
        yield WorkItem(text, reverse("meters:not-remote"), due=calibration.REMOTE_READING_DUE)


def tests(user: User, today: date) -> Iterator[WorkItem]:
    own = visible(MeterTest.objects.all(), user)
    if count := own.filter(result=MeterTest.Result.OPEN).count():
        text = german.counted(count, "Befundprüfung wartet", "Befundprüfungen warten")
        url = f"{reverse('meters:tests')}?ergebnis={MeterTest.Result.OPEN}"
        yield WorkItem(f"{text} auf das Ergebnis", url, Urgency.NOTICE)
    # Invoices that a correction outdates have an item of their own.
    failed = own.filter(result=MeterTest.Result.FAILED, correction=None)
    failed = failed.filter(measures_heat("installation__meter__"))
    for test in failed.select_related("installation__meter")[:_MOST_ITEMS]:
        yield WorkItem(f"{test}: Verbrauch korrigieren", test.get_absolute_url())
