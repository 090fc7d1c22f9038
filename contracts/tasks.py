from datetime import date

from django.urls import reverse
from django.utils import timezone

from contracts.models import Event
from contracts.operations import circulars, clause_replacement, deadlines, endings, reminders
from core import german
from core.jobs import Progress, Result, daily, task
from networks.models import Network
from tariffs.models import Tariff, TariffVersion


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


@task("contracts.replace_clause", "Unwirksame Preisänderungsklausel ersetzen")
def replace_clause(
    progress: Progress, *, version_id: int, published_on: str, reason: str
) -> Result:
    version = TariffVersion.objects.get(pk=version_id)
    replaced = clause_replacement.replace_clause(
        clause_replacement.Replacement(version, date.fromisoformat(published_on), reason),
        today=timezone.localdate(),
        actor=progress.actor,
        report=progress.update,
    )
    message = f"Für {german.counted(replaced.count, 'Vertrag', 'Verträge')} ersetzt."
    if refused := replaced.refused:
        message += (
            f" Schon über diesen Tag hinaus abgerechnet und deshalb nicht umgestellt: "
            f"{german.counted(len(refused), 'Vertrag', 'Verträge')}, darunter "
            f"{german.listed(refused[:20])}. Stornieren Sie deren Rechnungen, und wiederholen Sie "
            "den Schritt."
        )
    return Result(message, reverse("core:outbox"))
