from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse

from core import german
from core.access import visible
from core.models import User
from core.registry import Urgency, WorkItem
from meters import calibration, queries
from meters.devices.queries import calibration_ending, not_remote_readable
from meters.gateways.queries import silent_gateways, unknown_meters
from meters.models import MeterTest, ReadingRound
from meters.queries import measures_heat
from meters.rounds.queries import missing
from meters.verification.operations import invoices_to_correct

_ROUND_NOTICE = timedelta(days=21)
_MOST_ITEMS = 10


def readings(user: User, today: date) -> Iterator[WorkItem]:
    if count := visible(queries.in_review(), user).count():
        text = german.counted(count, "Zählerstand wartet", "Zählerstände warten")
        detail = "Abgerechnet wird ein auffälliger Stand erst nach seiner Freigabe."
        yield WorkItem(f"{text} auf Prüfung", reverse("meters:review"), Urgency.BLOCKED, detail)
    rounds = ReadingRound.objects.filter(closed_on=None, due_on__lte=today + _ROUND_NOTICE)
    for round_ in visible(rounds, user).select_related("network")[:_MOST_ITEMS]:
        if count := missing(round_).count():
            text = f"{round_}: {german.counted(count, 'Stand fehlt', 'Stände fehlen')}"
            yield WorkItem(text, f"{round_.get_absolute_url()}?status=fehlt", due=round_.due_on)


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
    failed = own.filter(result=MeterTest.Result.FAILED, decided_on__gt=today - timedelta(days=365))
    failed = failed.filter(measures_heat("installation__meter__"))
    for test in failed.select_related("correction", "installation__meter")[:_MOST_ITEMS]:
        if test.correction is None or invoices_to_correct(test):
            step = "Rechnungen berichtigen" if test.correction else "Verbrauch korrigieren"
            yield WorkItem(f"{test}: {step}", test.get_absolute_url())
