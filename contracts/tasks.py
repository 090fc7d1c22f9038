from datetime import date

from django.urls import reverse
from django.utils import timezone

from contracts.models import Event
from contracts.operations import circulars, deadlines, endings, reminders
from core import german
from core.jobs import Progress, Result, daily, task
from networks.models import Network
from tariffs.models import Tariff


@daily(hour=0)
@task("contracts.advance", "Verträge und Fristen fortschreiben", background=True)
def advance(progress: Progress) -> Result:
    today = timezone.localdate()
    ended = endings.close_ended(today)
    deadlines.roll_forward(today)
    return Result(f"{german.counted(ended, 'Vertrag', 'Verträge')} beendet.")


@daily(hour=6)
@task("contracts.digest", "Fristen per E-Mail melden", background=True)
def digest(progress: Progress) -> Result:
    sent = reminders.send_digests(timezone.localdate())
    return Result(f"{german.counted(sent, 'E-Mail', 'E-Mails')} im Postausgang.")


@task("contracts.price_letters", "Preisänderung mitteilen")
def price_letters(progress: Progress, *, tariff_id: int, day: str) -> Result:
    tally = circulars.send_price_letters(
        Tariff.objects.get(pk=tariff_id),
        date.fromisoformat(day),
        today=timezone.localdate(),
        actor=progress.actor,
        report=progress.update,
    )
    return Result(tally.about_price_letters, reverse("core:outbox"))


@task("contracts.network_event", "Ereignis für ein ganzes Netz erfassen")
def network_event(progress: Progress, *, network_id: int, kind: str, day: str, note: str) -> Result:
    tally = circulars.record_for_network(
        Network.objects.get(pk=network_id),
        Event.Kind(kind),
        day=date.fromisoformat(day),
        note=note,
        today=timezone.localdate(),
        actor=progress.actor,
        report=progress.update,
    )
    return Result(
        f"Für {german.counted(tally.done, 'weiteren Vertrag', 'weitere Verträge')} erfasst; "
        f"übersprungen, weil schon erfasst oder nicht betroffen: {german.number(tally.skipped)}.",
        reverse("contracts:deadlines"),
    )
