"""Signing the protocol, and everything that follows from its outcome."""

import hashlib
from datetime import date

from django.db import transaction

from commissioning import pictures, printing
from commissioning.engine import checks
from commissioning.engine.steps import Step
from commissioning.models import Appointment, Case, Defect, Protocol
from commissioning.operations import appointments, mail, progress, sheets
from commissioning.operations.progress import Author
from commissioning.operations.start_up import start_up
from commissioning.queries.standing import Standing
from commissioning.report import Report
from core import audit, documents, german
from core.errors import Refused
from core.models import Actor, Document

Outcome = Protocol.Outcome


class AlreadySigned(Refused):
    pass


@transaction.atomic
def sign_protocol(
    appointment: Appointment, report: Report, *, today: date, actor: Actor
) -> Protocol:
    """The same report again returns the same protocol: a phone resends what it saw no answer to."""
    case = appointment.case
    standing = progress.lock(case)
    appointment.refresh_from_db()
    fingerprint = hashlib.sha256(repr(report).encode()).hexdigest()
    if signed := Protocol.objects.filter(appointment=appointment).first():
        if signed.fingerprint != fingerprint:
            raise AlreadySigned(
                f"Das {signed} ist unterschrieben und lässt sich nicht mehr ändern."
            )
        return signed
    if appointment.state != Appointment.State.PLANNED or not standing.step(Step.PROTOCOL):
        raise progress.OutOfTurn(f"Zum {appointment} ist kein Protokoll mehr aufzunehmen.")
    checklist = standing.checklist()
    _check(standing, checklist, report, today)
    photos = [pictures.photo(content) for content in report.photos]

    succeeded = report.outcome == Outcome.DONE
    appointment.state = Appointment.State.DONE if succeeded else Appointment.State.FAILED
    appointment.save()
    defects = _follow_defects(standing, checklist, report)
    if succeeded:
        start_up(case, report, today=today, actor=actor)
    # Files come last, since a rollback cannot take them back.
    pdf = printing.protocol_pdf(appointment, checklist, report, photos)
    protocol = Protocol.objects.create(
        appointment=appointment,
        day=report.day,
        outcome=report.outcome,
        reason=report.reason,
        new_day=report.new_day if report.outcome == Outcome.REPEAT else None,
        results=[
            [one.label, one.is_safety, report.results.get(one.label, "")] for one in checklist
        ],
        remarks=report.remarks,
        meter_number=report.meter.number if report.meter else "",
        meter_unit=report.meter.unit if report.meter else "",
        meter_value=report.value,
        supply_temperature=report.supply_temperature,
        return_temperature=report.return_temperature,
        set_flow=report.set_flow,
        seals=report.seals,
        signers={role: signature.name for role, signature in report.signatures.items()},
        document=_file(case, report.day, pdf, photos, actor),
        fingerprint=fingerprint,
        actor=actor,
    )
    audit.record(actor, case, f"{protocol} unterschrieben: {protocol.get_outcome_display()}")
    _tell(case, protocol, defects, today)
    if not succeeded:
        _try_again(standing, appointment, report, today, actor)
    return protocol


def _check(standing: Standing, checklist: list[checks.Check], report: Report, today: date) -> None:
    progress.require_day(standing, report.day, today, after=Step.APPLICATION, field="day")
    if report.outcome == Outcome.DONE:
        checks.require_fit(checklist, report.results, report.safety_defects)
        progress.require_turn(standing, Step.PROTOCOL)
    elif not report.reason.strip():
        raise Refused("Bitte nennen Sie den Grund.", field="reason")
    if report.outcome == Outcome.REPEAT and (report.new_day or date.min) < report.day:
        raise Refused(
            "Bitte nennen Sie einen neuen Termin, frühestens diesen Tag.", field="new_day"
        )
    warm, cool = report.supply_temperature, report.return_temperature
    if warm is not None and cool is not None and cool > warm:
        raise Refused(
            "Der Rücklauf kann nicht wärmer sein als der Vorlauf.", field="return_temperature"
        )
    # An appointment can fail because nobody came, so then the supplier signs alone.
    for role in checks.SIGNERS if report.outcome == Outcome.DONE else ["supplier"]:
        if role not in report.signatures:
            message = f"Die Unterschrift fehlt: {checks.SIGNERS[role]}."
            raise Refused(message, field=f"signature_{role}")
    for role, signature in report.signatures.items():
        if not signature.name.strip():
            raise Refused("Bitte den Namen zur Unterschrift eintragen.", field=f"name_{role}")
        pictures.require_signature(signature.png, field=f"signature_{role}")


def _follow_defects(
    standing: Standing, checklist: list[checks.Check], report: Report
) -> list[Defect]:
    """Closes those found in order, opens the new ones, and returns all that are open."""
    case, time = standing.case, standing.rules.lead("defect_time")
    in_order = [label for label, result in report.results.items() if result == checks.OK]
    case.defects.filter(fixed_on=None, text__in=in_order).update(fixed_on=report.day)
    due = time.after(report.day, case.network.federal_state) if time else None
    if report.outcome == Outcome.REPEAT:
        due = report.new_day
    found = [
        *(one for one in checklist if report.results.get(one.label) == checks.DEFECT),
        *(checks.Check(text, False) for text in report.defects),
        *(checks.Check(text, True) for text in report.safety_defects),
    ]
    for one in found:
        again = {"is_safety": one.is_safety, "due_on": due, "reported_on": None}
        case.defects.update_or_create(
            text=one.label,
            fixed_on=None,
            defaults=again,
            create_defaults={**again, "found_on": report.day, "is_point": one in checklist},
        )
    return list(case.defects.filter(fixed_on=None))


def _file(case: Case, day: date, pdf: bytes, photos: list[bytes], actor: Actor) -> Document:
    for n, photo in enumerate(photos, 1):
        documents.store(
            case,
            content=photo,
            filename=f"Foto {case.number} {day} {n}.jpg",
            title=f"Foto {n} zum Protokoll vom {german.day(day)}",
            kind="connection_photo",
            actor=actor,
        )
    return documents.store(
        case,
        content=pdf,
        filename=f"Protokoll {case.number} {day}.pdf",
        title=f"Inbetriebnahmeprotokoll vom {german.day(day)}",
        kind="connection_protocol",
        for_customer=True,
        actor=actor,
    )


def _tell(case: Case, protocol: Protocol, defects: list[Defect], today: date) -> None:
    day = german.day(protocol.day)
    subject, text = "Die Anlage ist in Betrieb", f"die Anlage ist seit dem {day} in Betrieb."
    if protocol.outcome != Outcome.DONE:
        subject = "Die Anlage ist noch nicht in Betrieb"
        text = f"am {day} konnten wir die Anlage nicht in Betrieb nehmen: {protocol.reason}"
    if protocol.outcome == Outcome.REAPPLY:
        text += "\n\nBitte stellen Sie einen neuen Antrag, sobald die Mängel behoben sind."
    if defects:
        text += "\n\nBeanstandet ist:\n" + "\n".join(
            f"- {one}" + (f" (zu beheben bis {german.day(one.due_on)})" if one.due_on else "")
            for one in defects
        )
    text += "\n\nDas Protokoll liegt bei."
    mail.tell(case, subject, text, today=today, installer=True, document=protocol.document)


def _try_again(
    standing: Standing, failed: Appointment, report: Report, today: date, actor: Actor
) -> None:
    case = standing.case
    progress.undo(case, Step.APPOINTMENT)
    if report.outcome == Outcome.REPEAT and report.new_day:
        again = Appointment(
            day=report.new_day,
            time=failed.time,
            technician=failed.technician,
            installer=failed.installer,
            maker=failed.maker,
        )
        appointments.book(
            case, again, "Ihr neuer Termin", "Wiederholung.", today=today, actor=actor
        )
    else:
        case.wanted_on, case.lead_waiver = None, ""
        sheets.reopen(
            standing, Step.APPLICATION, report.reason, forget=("wanted_on", "declaration")
        )


@transaction.atomic
def report_fixed(defect: Defect, *, author: Author, today: date) -> None:
    """The installer's word. The defect stays open until the supplier confirms it."""
    if Defect.objects.filter(pk=defect.pk, fixed_on=None, reported_on=None).update(
        reported_on=today
    ):
        audit.record(None, defect.case, f"{author} meldet als behoben: {defect}")


@transaction.atomic
def close_defect(defect: Defect, *, day: date, today: date, actor: Actor) -> None:
    case = defect.case
    progress.lock(case)
    if not defect.found_on <= day <= today:
        found = german.day(defect.found_on)
        raise Refused(f"Der Tag muss zwischen dem {found} und heute liegen.", field="day")
    if Defect.objects.filter(pk=defect.pk, fixed_on=None).update(fixed_on=day):
        audit.record(actor, case, f"Mangel am {german.day(day)} behoben: {defect}")
        text = f"diese Beanstandung ist erledigt: {defect}"
        mail.tell(case, "Ein Mangel ist behoben", text, today=today, installer=True)
