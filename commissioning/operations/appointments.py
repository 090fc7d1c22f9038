from datetime import date

from django.db import transaction

from commissioning.engine.lead_times import TooSoon
from commissioning.engine.steps import STOPPING, Step
from commissioning.models import Appointment, Case
from commissioning.operations import mail, progress
from commissioning.operations.progress import Author
from commissioning.queries.standing import Standing
from core import german
from core.errors import Refused
from core.models import Actor


@transaction.atomic
def schedule(
    case: Case, appointment: Appointment, *, today: date, actor: Actor, waiver: str = ""
) -> Appointment:
    """Takes the place of the appointment that is planned, if there is one."""
    standing = progress.lock_active(case)
    if planned := standing.appointment:
        if not waiver and appointment.day != planned.day:
            _require_notice(standing, planned, today)
        planned.state = Appointment.State.MOVED
        planned.save()
        progress.undo(case, Step.APPOINTMENT)
    standing = progress.begin(case, Step.APPOINTMENT)
    applied = standing.done[Step.REQUEST if case.kind in STOPPING else Step.APPLICATION].day
    if appointment.day < applied:
        raise TooSoon(f"Der Antrag ging erst am {german.day(applied)} ein.", field="day")
    # What was granted once holds for every later day.
    granted = planned.day if planned else case.wanted_on if case.lead_waiver else None
    if not waiver and appointment.day < (granted or date.max):
        standing.earliest(today).require(appointment.day, field="day")
    if case.kind not in STOPPING:
        if not appointment.installer:
            raise Refused("Der Fachbetrieb muss am Termin teilnehmen.", field="installer")
        if standing.rules.maker_attends and not appointment.maker:
            raise Refused("In diesem Netz muss der Hersteller teilnehmen.", field="maker")
    note = f"Auf die Frist wurde verzichtet: {waiver}" if waiver else ""
    subject = "Der Termin ist verschoben" if planned else "Ihr Termin"
    return book(case, appointment, subject, note, today=today, actor=actor)


def _require_notice(standing: Standing, planned: Appointment, today: date) -> None:
    if lead := standing.rules.lead("postponement_lead"):
        last = lead.before(planned.day, standing.case.network.federal_state)
        if today > last:
            raise TooSoon(
                f"Der Termin ließ sich bis zum {german.day(last)} verschieben ({lead} vorher). "
                "Für eine Ausnahme nennen Sie bitte den Grund.",
                field="waiver",
            )


def book(
    case: Case, appointment: Appointment, subject: str, note: str, *, today: date, actor: Actor
) -> Appointment:
    appointment.case = case
    appointment.save()
    case.wanted_on = appointment.day
    progress.complete(
        case, Step.APPOINTMENT, today, Author(actor), f"{appointment}. {note}".strip()
    )
    work = "Stilllegung" if case.kind in STOPPING else "Inbetriebnahme"
    text = (
        f"wir kommen am {appointment.when} zur {work}. Es nehmen teil: {appointment.attendees}. "
        "Bitte sorgen Sie dafür, dass der Raum zugänglich ist."
    )
    mail.tell(case, subject, text, today=today, installer=True)
    return appointment
