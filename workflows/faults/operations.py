from collections.abc import Sequence
from datetime import date, datetime, time

from django.db import transaction
from django.utils import timezone

from core import audit, documents
from core.display import shown
from core.errors import Refused
from core.models import Actor, User
from core.rights import Right
from workflows.interruptions import operations as interruptions
from workflows.interruptions.models import Interruption
from workflows.requests import operations as requests
from workflows.requests.models import CustomerRequest

State = CustomerRequest.State

_FIXED = "Die Störung ist behoben."


@transaction.atomic
def schedule_visit(
    fault: CustomerRequest,
    *,
    technician: User,
    visit_on: date,
    visit_time: time | None,
    now: datetime,
    actor: Actor,
) -> None:
    """Sends somebody to a fault, and tells whoever reported it in the portal."""
    _lock(fault)
    requests.check_colleague(technician, fault.supplier_id, field="technician")
    if not technician.may(Right.COMMISSIONING):
        raise Refused(f"{technician} kann keinen Einsatzbericht schreiben.", field="technician")
    requests.check_not_past(visit_on, timezone.localdate(now), field="visit_on")
    is_moved = (fault.visit_on, fault.visit_time) != (visit_on, visit_time)
    fault.technician, fault.visit_on, fault.visit_time = technician, visit_on, visit_time
    fault.due_on = visit_on
    fault.save()
    audit.record(actor, fault, f"Termin am {fault.visit}: {technician}")
    if is_moved:
        text = "" if fault.is_internal else f"Wir kommen am {fault.visit}."
        requests.answer(fault, state=State.IN_PROGRESS, text=text, now=now, actor=actor)


@transaction.atomic
def report_visit(
    fault: CustomerRequest,
    *,
    text: str,
    is_fixed: bool,
    now: datetime,
    actor: Actor,
    photo: tuple[str, bytes] | None = None,
) -> None:
    """Adds to the fault's report, which stays in the house. One that is not fixed waits for a
    new appointment."""
    _lock(fault)
    entry = f"{shown(now)}, {actor or 'System'}: {text}"
    fault.report = "\n\n".join(filter(None, (fault.report, entry)))
    if not is_fixed:
        fault.technician, fault.visit_on, fault.visit_time = None, None, None
    fault.save()
    if photo:
        name, content = photo
        title = "Foto zum Einsatzbericht"
        documents.store(
            fault, content=content, filename=name, title=title, kind="upload", actor=actor
        )
    state, news = State.DONE, _FIXED
    if not is_fixed:
        state, news = State.IN_PROGRESS, "Die Störung ist noch nicht behoben. Wir melden uns."
    requests.answer(fault, state=state, text=news, now=now, actor=actor)


@transaction.atomic
def combine(
    interruption: Interruption, faults: Sequence[CustomerRequest], *, now: datetime, actor: Actor
) -> Interruption:
    """Saves the draft of an unplanned interruption that these faults belong to."""
    interruption.unplanned = True
    interruptions.save_draft(interruption, actor=actor, now=now)
    for fault in sorted(faults, key=lambda fault: fault.pk):
        _lock(fault)
        if not fault.contract or fault.contract.supply_point.network != interruption.network:
            raise Refused(f"Die {fault} liegt nicht im Netz {interruption.network}.")
        if fault.interruption and not fault.interruption.is_called_off:
            raise Refused(f"Die {fault} gehört schon zu einer Unterbrechung.")
        fault.interruption = interruption
        fault.save(update_fields=["interruption"])
        audit.record(actor, fault, f"Zusammengefasst: {interruption}")
    return interruption


@transaction.atomic
def resolve(
    interruption: Interruption,
    faults: Sequence[CustomerRequest],
    *,
    ends_at: datetime,
    text: str,
    now: datetime,
    actor: Actor,
) -> None:
    """Ends an unplanned interruption, and with it these faults. Its others are set loose."""
    if ends_at > now:
        raise Refused("Dieser Zeitpunkt liegt in der Zukunft.", field="ends_at")
    interruptions.move_end(interruption, ends_at=ends_at, actor=actor)
    audit.record(actor, interruption, f"Behoben: {text}")
    for fault in sorted(faults, key=lambda fault: fault.pk):
        report_visit(fault, text=text, is_fixed=True, now=now, actor=actor)
    fixed = [fault.pk for fault in faults]
    interruption.faults.exclude(state=State.DONE).update(interruption=None)
    CustomerRequest.objects.filter(pk__in=fixed).update(interruption=interruption)


def _lock(fault: CustomerRequest) -> None:
    requests.lock_open(fault)
    if fault.kind != CustomerRequest.Kind.FAULT:
        raise Refused(f"Das Anliegen {fault.number} ist keine Störung.")
