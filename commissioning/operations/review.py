"""The office's decisions: on the request, on the design, and to give a case up."""

from datetime import date

from django.db import transaction

from commissioning.engine.questions import Answers
from commissioning.engine.steps import FOR_GOOD, Kind, Step
from commissioning.models import Appointment, Case
from commissioning.operations import mail, progress
from commissioning.operations.progress import Author
from contracts.models import Contract
from contracts.operations.guards import lock_supply_points
from contracts.queries import contract_at
from core import audit, german
from core.errors import Refused
from core.models import Actor
from customers.models import Customer
from customers.operations import save_customer
from networks.models import SupplyPoint
from networks.operations import save_supply_point

_BEFORE_SUPPLY = (Contract.State.DRAFT, Contract.State.SENT, Contract.State.SIGNED)


@transaction.atomic
def accept_request(
    case: Case,
    *,
    today: date,
    actor: Actor,
    customer: Customer | None = None,
    supply_point: SupplyPoint | None = None,
    ends_contract: bool = False,
) -> None:
    """Makes the customer and the supply point from the request, unless they are given."""
    lock_supply_points([supply_point.pk] if supply_point else [])
    standing = progress.begin(case, Step.REVIEW)
    request = standing.answers(Step.REQUEST)
    if supply_point:
        if supply_point.network_id != case.network_id:
            raise Refused("Die Abnahmestelle liegt in einem anderen Netz.", field="supply_point")
        require_no_open_case(supply_point, field="supply_point")
    running = contract_at(supply_point, today) if supply_point else None
    if case.kind == Kind.NEW:
        if supply_point:
            # The office may have been quicker with the contract than the applicant with the form.
            waiting = supply_point.contracts.filter(supply_start=None, state__in=_BEFORE_SUPPLY)
            case.contract = waiting.first()
        if case.contract:
            customer = case.contract.customer
        elif running and not running.supply_end:
            raise Refused(f"Dort läuft schon der {running}.", field="supply_point")
    else:
        if case.kind == Kind.REMOVE and supply_point and not running:
            running = supply_point.contracts.exclude(supply_end=None).order_by("supply_end").last()
        if running is None:
            raise Refused(
                "Dieses Vorhaben ändert einen bestehenden Anschluss. Bitte wählen Sie eine "
                "Abnahmestelle mit Vertrag.",
                field="supply_point",
            )
        case.contract, customer, case.ends_contract = running, running.customer, ends_contract
        require_an_end(case, running)
    case.customer = customer or _new_customer(request)
    case.customer.suppliers.add(case.supplier)
    case.supply_point = supply_point or _new_supply_point(case, request)
    progress.complete(case, Step.REVIEW, today, Author(actor))
    upcoming = "Als Nächstes erhalten Sie unser Angebot."
    if standing.step(Step.DESIGN) and Step.DESIGN not in standing.done:
        upcoming = (
            "Als Nächstes brauchen wir von Ihrem Planer oder Fachbetrieb die Auslegungsdaten."
        )
    mail.tell(
        case, "Ihr Antrag ist angenommen", f"Ihr Antrag ist vollständig. {upcoming}", today=today
    )


def require_no_open_case(supply_point: SupplyPoint, *, field: str | None = None) -> None:
    if other := supply_point.connection_cases.filter(state=Case.State.OPEN).first():
        raise Refused(f"Für diese Abnahmestelle läuft schon der {other}.", field=field)


def require_an_end(case: Case, contract: Contract) -> None:
    if case.kind in FOR_GOOD and not contract.supply_end and not case.ends_contract:
        raise Refused(
            f"Der {contract} läuft unbefristet weiter, und eine Stilllegung ersetzt keine "
            "Kündigung. Erfassen Sie zuerst die Kündigung, oder beenden Sie ihn einvernehmlich.",
            field="ends_contract",
        )


def _new_customer(request: Answers) -> Customer:
    named = {name: request[f"applicant_{name}"] for name in ("kind", "street", "postcode", "city")}
    return save_customer(
        Customer(name=request["applicant"], email=request["email"], phone=request["phone"], **named)
    )


def _new_supply_point(case: Case, request: Answers) -> SupplyPoint:
    names = ("street", "postcode", "city", "district", "field", "parcel", "building_type")
    return save_supply_point(
        SupplyPoint(
            network=case.network,
            dwellings=request.count("dwellings"),
            heated_area=request.number("heated_area"),
            **{name: request[name] for name in names},
        )
    )


@transaction.atomic
def approve_design(case: Case, *, today: date, actor: Actor, exception: str = "") -> None:
    assessment = progress.begin(case, Step.CHECK).assessment
    assert assessment
    notes = []
    if assessment.breaches:
        breaches = " ".join(f"{one.text} ({one.rule[:-1]})" for one in assessment.breaches)
        if not exception.strip():
            raise Refused(
                "Die Auslegung verstößt gegen die TAB. Geben Sie sie zurück, oder halten Sie die "
                f"vereinbarte Ausnahme fest. {breaches}",
                field="exception",
            )
        notes.append(f"Ausnahme von den TAB: {exception} Sie betrifft: {breaches}")
    if sized := assessment.sizing:
        meter = f", Zähler qp {german.number(sized.meter.nominal)}" if sized.meter else ""
        notes.append(f"Volumenstrom {german.number(sized.flow)} m³/h{meter}.")
    note = " ".join(notes)
    progress.complete(case, Step.CHECK, today, Author(actor), note)
    text = f"wir haben die Auslegung geprüft und freigegeben. {note}"
    mail.tell(case, "Die Auslegung ist freigegeben", text, today=today, installer=True)


@transaction.atomic
def give_up(case: Case, *, reason: str, today: date, actor: Actor) -> None:
    """A signed contract stays as it is; an unsigned one is set free, so it can be discarded."""
    progress.lock_active(case)
    if not case.number:
        raise progress.OutOfTurn("Ein Entwurf wird gelöscht, nicht abgebrochen.")
    text = f"wir haben den Vorgang beendet. Der Grund: {reason}"
    mail.tell(case, "Der Vorgang ist beendet", text, today=today, installer=True)
    case.appointments.filter(state=Appointment.State.PLANNED).update(
        state=Appointment.State.CANCELLED
    )
    case.links.filter(revoked_on=None).update(revoked_on=today)
    if case.contract and not case.contract.is_concluded:
        case.contract = None
    case.state = Case.State.CLOSED
    progress.advance(case)
    audit.record(actor, case, f"Abgebrochen: {reason}")


def note_withdrawal(contract: Contract, today: date, actor: Actor) -> None:
    for case in contract.connection_cases.filter(state=Case.State.OPEN, kind=Kind.NEW):
        give_up(case, reason=f"Der {contract} wurde widerrufen.", today=today, actor=actor)
