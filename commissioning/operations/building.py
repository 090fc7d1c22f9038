"""The room, the house connection, and a network's own steps."""

from datetime import date

from django.db import transaction

from commissioning.engine.room import Room, shortcomings
from commissioning.engine.steps import OWN, Kind, Step
from commissioning.models import Case
from commissioning.models.rulebooks import lines
from commissioning.operations import mail, progress
from commissioning.operations.offers import bill_due_costs
from commissioning.operations.progress import Author
from contracts.models import Contract, Event
from contracts.operations import record_occurrence, record_readiness
from core import german
from core.errors import Refused
from core.models import Actor


@transaction.atomic
def accept_room(
    case: Case, room: Room, *, day: date, today: date, actor: Actor, exception: str = ""
) -> None:
    standing = progress.begin(case, Step.ROOM)
    progress.require_day(standing, day, today, after=Step.REQUEST, field="day")
    assert case.supply_point
    rules, dwellings = standing.rules, case.supply_point.dwellings
    faults = " ".join(
        shortcomings(room, rules.conditions(), lines(rules.room_checklist), dwellings)
    )
    if faults and not exception.strip():
        raise Refused(f"Der Raum entspricht nicht den TAB. {faults}", field="exception")
    measures = (
        ("Höhe", room.height, "m"),
        ("Breite", room.width, "m"),
        ("Länge", room.length, "m"),
        ("Temperatur", room.temperature, "°C"),
    )
    notes = [f"{what} {german.number(value)} {unit}." for what, value, unit in measures if value]
    if faults:
        notes.append(f"Ausnahme von den TAB: {exception} Sie betrifft: {faults}")
    progress.complete(case, Step.ROOM, day, Author(actor), " ".join(notes))
    text = f"wir haben den Raum für die Übergabestation am {german.day(day)} abgenommen."
    mail.tell(case, "Der Raum ist abgenommen", text, today=today, installer=True)


@transaction.atomic
def finish_construction(
    case: Case, *, day: date, today: date, actor: Actor, ready: bool = False
) -> None:
    """`ready` declares that heat could flow, which starts some contracts' fixed prices."""
    standing = progress.begin(case, Step.CONSTRUCTION)
    progress.require_day(standing, day, today, after=Step.CONTRACT, field="day")
    contract = case.contract
    assert contract
    recorded = set(contract.events.filter(revoked_on=None).values_list("kind", flat=True))
    if case.kind == Kind.NEW and Event.Kind.CONNECTION_BUILT not in recorded:
        record_occurrence(contract, Event.Kind.CONNECTION_BUILT, day=day, today=today, actor=actor)
    note = ""
    if ready and contract.state == Contract.State.SIGNED and Event.Kind.READY not in recorded:
        note = record_readiness(contract, day=day, today=today, actor=actor).explanation
    progress.complete(case, Step.CONSTRUCTION, day, Author(actor), note)
    text = f"der Hausanschluss ist seit dem {german.day(day)} fertig. {note}"
    if bill_due_costs(case, today=today, actor=actor):
        text += " Über die Anschlusskosten kommt eine Rechnung."
    mail.tell(case, "Der Hausanschluss ist fertig", text, today=today, installer=True)


@transaction.atomic
def confirm_own_step(
    case: Case, label: str, *, day: date, today: date, actor: Actor, note: str = ""
) -> None:
    standing = progress.begin(case, f"{OWN}{label}")
    progress.require_day(standing, day, today, after=Step.REQUEST, field="day")
    progress.complete(case, f"{OWN}{label}", day, Author(actor), note)
    text = f"der Schritt „{label}“ ist seit dem {german.day(day)} erledigt."
    mail.tell(case, f"Erledigt: {label}", text, today=today, installer=True)
