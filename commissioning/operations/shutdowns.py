"""Shutting a connection down, for a while or for good, and ordering it back into service."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from commissioning.engine.steps import FOR_GOOD, STOPPING, Kind, Step
from commissioning.models import Appointment, Case, Cost
from commissioning.operations import mail, progress
from commissioning.operations.offers import FEE_LABEL, bill_due_costs
from commissioning.operations.progress import Author
from commissioning.operations.review import require_an_end, require_no_open_case
from commissioning.queries.readiness import heat_meters
from commissioning.queries.standing import Standing
from contracts.models import Contract
from contracts.operations import guards
from contracts.operations.agreed_end import end_by_agreement
from core import german, numbering
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from meters import units
from meters.estimates.operations import assess_use
from meters.installations.operations import remove_meter
from meters.readings.operations import record_reading


@dataclass(frozen=True, slots=True)
class Order:
    kind: str
    received_on: date
    wanted_on: date
    fee: Decimal | None = None
    ends_contract: bool = False
    waiver: str = ""


@transaction.atomic
def open_order(contract: Contract, order: Order, *, today: date, actor: Actor) -> Case:
    guards.lock(contract, *(guards.CONCLUDED if order.kind == Kind.SHUTDOWN else guards.RUNNING))
    guards.require_past(order.received_on, today, field="received_on")
    point, customer = contract.supply_point, contract.customer
    require_no_open_case(point)
    if order.kind in STOPPING and not contract.supply_start:
        raise Refused(f"Der {contract} wird noch nicht beliefert.", field="kind")
    last = point.connection_cases.filter(state=Case.State.DONE).first()
    if last and last.kind in (STOPPING if order.kind == Kind.PAUSE else FOR_GOOD):
        if order.kind != Kind.RESTART:
            raise Refused(f"Der Anschluss ist schon stillgelegt ({last}).", field="kind")
        if last.kind == Kind.REMOVE:
            raise Refused("Der Anschluss ist zurückgebaut und neu zu beantragen.", field="kind")
    case = Case(
        number=numbering.free_number(Case, "AN"),
        network=point.network,
        kind=order.kind,
        state=Case.State.OPEN,
        address=point.address,
        applicant=customer.name,
        email=customer.email,
        customer=customer,
        supply_point=point,
        contract=contract,
        wanted_on=order.wanted_on,
        lead_waiver=order.waiver,
        ends_contract=order.ends_contract and order.kind in FOR_GOOD,
    )
    require_an_end(case, contract)
    case.save()
    if not order.waiver:
        Standing(case).earliest(order.received_on).require(order.wanted_on, field="wanted_on")
    restarts = order.kind == Kind.RESTART
    fee = Standing(case).rules.fee if restarts and order.fee is None else order.fee
    if fee:
        label = FEE_LABEL if restarts else "Stilllegung"
        case.costs.create(kind=Cost.Kind.FEE, label=label, price=fee)
    note = f"Auf die Vorlaufzeit wurde verzichtet: {order.waiver}" if order.waiver else ""
    progress.complete(case, Step.REQUEST, order.received_on, Author(actor), note)
    upcoming = (
        "Ihr Fachbetrieb muss nun den Inbetriebnahme-Antrag stellen."
        if restarts
        else "Den Termin bestätigen wir gesondert."
    )
    text = f"Ihr Auftrag zum {german.day(order.wanted_on)} ist eingegangen. {upcoming}"
    mail.tell(case, f"Eingegangen: {case.get_kind_display()}", text, today=today)
    return case


@transaction.atomic
def shut_down(
    case: Case,
    *,
    day: date,
    values: Mapping[int, Decimal],
    today: date,
    actor: Actor,
    remove: bool = False,
) -> None:
    """`values` are the heat meters' registers by installation. For good, the meters come out."""
    standing = progress.begin(case, Step.SHUTDOWN)
    progress.require_day(standing, day, today, after=Step.REQUEST, field="day")
    contract = case.contract
    assert contract
    guards.lock(contract)
    require_an_end(case, contract)
    remove = remove or case.kind in FOR_GOOD
    notes = _read_meters(case, day, values, remove, today, actor)
    if case.ends_contract and (contract.supply_end or date.max) > day:
        end_by_agreement(contract, last_day=day, note=str(case), today=today, actor=actor)
    if (end := contract.supply_end) and end <= day:
        notes.append(f"Der Vertrag endet mit dem {german.day(end)}; es folgt die Schlussrechnung.")
    else:
        until = f" bis zum {german.day(end)}" if end else ""
        notes.append(f"Der Vertrag läuft mit seinen festen Preisen{until} weiter.")
        if remove:
            case.idle_use = assess_use(
                contract.supply_point,
                first_day=day + DAY,
                last_day=_idle_until(contract, max(today, day + DAY)),
                kwh=0,
                reason=f"Der Anschluss ist seit dem {german.day(day)} stillgelegt.",
                actor=actor,
            )
    case.appointments.filter(state=Appointment.State.PLANNED).update(state=Appointment.State.DONE)
    note = " ".join(notes)
    progress.complete(case, Step.SHUTDOWN, day, Author(actor), note)
    bill_due_costs(case, today=today, actor=actor)
    text = f"wir haben den Anschluss am {german.day(day)} stillgelegt. {note}"
    mail.tell(case, "Der Anschluss ist stillgelegt", text, today=today)


def _read_meters(
    case: Case, day: date, values: Mapping[int, Decimal], remove: bool, today: date, actor: Actor
) -> list[str]:
    notes = []
    for fitted in heat_meters(case):
        if (value := values.get(fitted.pk)) is None:
            raise Refused(f"Der Stand des Zählers {fitted.meter.number} fehlt.")
        if remove:
            remove_meter(fitted, day=day, value=value, actor=actor, today=today)
        else:
            record_reading(fitted, day=day, value=value, actor=actor, today=today, checked=True)
        what = "ausgebaut" if remove else "abgelesen und verplombt"
        shown = units.shown(value, fitted.meter.unit)
        notes.append(f"Zähler {fitted.meter.number} {what}, Stand {shown}.")
    return notes


def _idle_until(contract: Contract, day: date) -> date:
    return contract.supply_end or date(day.year, 12, 31)


def end_idle_time(case: Case, day: date) -> None:
    """A meter counts again from `day`."""
    for stopped in Case.objects.filter(supply_point=case.supply_point, idle_use__isnull=False):
        idle, stopped.idle_use = stopped.idle_use, None
        stopped.save()
        assert idle
        if day <= idle.first_day:
            idle.delete()
        else:
            idle.last_day = day - DAY
            idle.save()


def prolong_idle_times(today: date) -> None:
    """Billing takes days without a meter for unknown, so each new year is set to 0 kWh as well."""
    cases = Case.objects.filter(idle_use__last_day__lt=today).select_related("idle_use", "contract")
    for case in cases:
        assert case.idle_use and case.contract
        if (until := _idle_until(case.contract, today)) > case.idle_use.last_day:
            case.idle_use.last_day = until
            case.idle_use.save()
