from datetime import datetime

from django.db import transaction

from core import audit, german, streets
from core.display import shown
from core.errors import Refused
from core.jobs import enqueue
from core.models import Actor
from core.outbox.operations import supersede
from networks.models import SupplyPoint
from workflows.interruptions import queries
from workflows.interruptions.models import Interruption
from workflows.interruptions.tasks import notify

Extent, State = Interruption.Extent, Interruption.State

_MOST_STREETS = 100


@transaction.atomic
def save_draft(interruption: Interruption, *, actor: Actor, now: datetime) -> Interruption:
    is_new = interruption.pk is None
    if not is_new:
        _require(Interruption.objects.select_for_update().get(pk=interruption.pk), State.DRAFT)
    _require_not_over(interruption, now)
    _save_with_area(interruption)
    audit.record(actor, interruption, "Entwurf angelegt" if is_new else "Entwurf geändert")
    return interruption


@transaction.atomic
def discard(interruption: Interruption, *, actor: Actor) -> None:
    _lock(interruption, State.DRAFT)
    audit.record(actor, interruption.network, f"Entwurf der {interruption} verworfen")
    interruption.delete()


@transaction.atomic
def announce(interruption: Interruption, *, actor: Actor, now: datetime) -> None:
    _lock(interruption, State.DRAFT)
    _require_not_over(interruption, now)
    interruption.state, interruption.announced_at = State.ANNOUNCED, now
    _save_with_area(interruption)
    audit.record(actor, interruption, "Angekündigt")
    enqueue(notify, actor=actor, interruption_id=interruption.pk)


@transaction.atomic
def call_off(interruption: Interruption, *, actor: Actor, now: datetime) -> None:
    """A notice that has not left the house is withdrawn; whoever got one is told."""
    _lock(interruption, State.ANNOUNCED)
    _require_not_over(interruption, now)
    interruption.state = State.CALLED_OFF
    interruption.save(update_fields=["state"])
    announcements = queries.messages_of(interruption, State.ANNOUNCED)
    held = len(supersede(announcements, "Die Unterbrechung ist abgesagt."))
    counted = german.counted(held, "Ankündigung", "Ankündigungen")
    audit.record(actor, interruption, f"Abgesagt; {counted} aus dem Postausgang zurückgezogen")
    enqueue(notify, actor=actor, interruption_id=interruption.pk)


@transaction.atomic
def move_end(interruption: Interruption, *, ends_at: datetime, actor: Actor) -> None:
    """Gives an announced, unplanned interruption its new expected end, or its real one."""
    _lock(interruption, State.ANNOUNCED)
    if not interruption.unplanned:
        raise Refused("Eine geplante Unterbrechung sagen Sie ab und legen sie neu an.")
    if ends_at <= interruption.starts_at:
        raise Refused("Das Ende muss nach dem Beginn liegen.", field="ends_at")
    interruption.ends_at = ends_at
    interruption.save(update_fields=["ends_at"])
    audit.record(actor, interruption, f"Neues Ende: {shown(ends_at)}")


def _lock(interruption: Interruption, state: str) -> None:
    interruption.refresh_from_db(from_queryset=Interruption.objects.select_for_update())
    _require(interruption, state)


def _require(interruption: Interruption, state: str) -> None:
    if interruption.state == state:
        return
    if interruption.state == State.DRAFT:
        raise Refused("Die Unterbrechung ist noch nicht angekündigt.")
    raise Refused(
        f"Die Unterbrechung ist schon {interruption.get_state_display().lower()}. Für einen "
        "anderen Termin legen Sie eine neue an."
    )


def _require_not_over(interruption: Interruption, now: datetime) -> None:
    if interruption.ends_at <= now:
        raise Refused("Das Ende der Unterbrechung liegt in der Vergangenheit.", field="ends_at")


def _save_with_area(interruption: Interruption) -> None:
    points = _chosen(interruption)
    # The public page names streets only: a house number would say who is a customer.
    names = german.listed(sorted({streets.without_number(street) for street in points.values()}))
    interruption.area = {
        Extent.NETWORK: "Das ganze Netz",
        Extent.STREETS: names,
        Extent.POINTS: f"Einzelne Gebäude: {names}",
    }[Extent(interruption.extent)]
    interruption.save()
    interruption.supply_points.set(points)


def _chosen(interruption: Interruption) -> dict[int, str]:
    """The supply points that the selection names, each with its street."""
    lines = [line.strip() for line in interruption.selection.splitlines() if line.strip()]
    if interruption.extent == Extent.NETWORK:
        if lines:
            raise Refused(
                "Sie haben das ganze Netz gewählt. Leeren Sie dieses Feld, oder wählen Sie Straßen "
                "oder Abnahmestellen.",
                field="selection",
            )
        return {}
    if not lines:
        raise Refused("Bitte nennen Sie, wer betroffen ist.", field="selection")
    points = SupplyPoint.objects.filter(network=interruption.network)
    if interruption.extent == Extent.POINTS:
        rows = points.filter(number__in=lines).values_list("number", "pk", "street")
        found = list(rows)
    elif len(lines) > _MOST_STREETS:
        raise Refused(f"Möglich sind höchstens {_MOST_STREETS} Zeilen.", field="selection")
    else:
        found = [
            (line, pk, street)
            for pk, street in points.values_list("pk", "street")
            for line in lines
            if streets.lies_in(street, line)
        ]
    if unknown := sorted(set(lines) - {line for line, _, _ in found}):
        named = german.listed(f"„{line[:60]}“" for line in unknown[:10])
        raise Refused(
            f"Im Netz {interruption.network} gibt es keine Abnahmestelle zu {named}.",
            field="selection",
        )
    return {pk: street for _, pk, street in found}
