"""Opening and closing a customer's estate: who gets the post, and what becomes of the mandates."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import date

from django.contrib.contenttypes.models import ContentType
from django.db import transaction

from core import audit, documents, german
from core.errors import Refused
from core.models import Actor, AuditEntry
from core.registry import Hooks
from customers.addresses import Address
from customers.mandates.operations import resume, suspend
from customers.models import Customer, Estate, Mandate
from customers.operations import check_address, lock_customer, require_unerased
from customers.post import review_post

opening: Hooks[Callable[[Customer, date, Actor], None]] = Hooks()
"""Told before a death or insolvency is recorded, while contracts can still be locked."""

_HALTS: dict[str, str] = {
    Estate.Kind.INSOLVENCY: "Über das Vermögen des Kunden ist ein Insolvenzverfahren eröffnet",
    Estate.Kind.DEATH: "Der Kunde ist verstorben",
}


@dataclass(frozen=True, slots=True)
class Agent:
    """An heir, executor or administrator. With an `email`, papers go there instead of by post."""

    name: str
    address: Address
    email: str = ""


def record_death(
    customer: Customer, *, died_on: date | None = None, source: str = "", today: date, actor: Actor
) -> Estate:
    """Holds all post and halts the mandates. `source` says how the supplier learnt of it."""
    estate = Estate(kind=Estate.Kind.DEATH, day=died_on, reference=source[:200])
    return open_estate(customer, estate, today=today, actor=actor)


@transaction.atomic
def open_estate(customer: Customer, estate: Estate, *, today: date, actor: Actor) -> Estate:
    for prepare in opening:
        prepare(customer, today, actor)
    lock_customer(customer)
    require_unerased(customer)
    check_day(estate.day, today, field="died_on" if estate.is_death else "opened_on")
    if known := customer.estates.filter(kind=estate.kind, ended_on=None).first():
        raise Refused(f"Für diesen Kunden ist schon erfasst: {known}.")
    estate.customer, estate.recorded_on = customer, today
    estate.save()
    for mandate in customer.mandates.filter(state=Mandate.State.ACTIVE):
        suspend(mandate, reason=_HALTS[estate.kind], actor=actor)
    audit.record(actor, customer, f"Erfasst: {estate}")
    redirect_post(customer, today=today)
    return estate


def check_day(day: date | None, today: date, *, field: str) -> None:
    if day and day > today:
        raise Refused(f"Der {german.day(day)} liegt in der Zukunft.", field=field)


def set_agent(estate: Estate, agent: Agent, role: str, *, today: date) -> None:
    """Fills in the estate's fields, and saves nothing."""
    if not agent.name.strip():
        raise Refused("Bitte nennen Sie den Namen.", field="name")
    check_address(agent.address)
    values = {"role": role, "name": agent.name.strip(), "email": agent.email}
    for name, value in (values | asdict(agent.address)).items():
        setattr(estate, name, value)
    estate.named_on = estate.named_on or today


def lock_estate(estate: Estate) -> Customer:
    """Locks its customer and reads both afresh."""
    customer = estate.customer
    lock_customer(customer)
    require_unerased(customer)
    try:
        estate.refresh_from_db()
    except Estate.DoesNotExist:
        raise Refused("Dieser Eintrag wurde inzwischen zurückgenommen.") from None
    estate.customer = customer
    return customer


@transaction.atomic
def remove_estate(estate: Estate, *, reason: str, today: date, actor: Actor) -> None:
    """For one that was entered by mistake. The mandates that it halted collect again."""
    customer, title = lock_estate(estate), str(estate)
    customer.estate = customer.no_dunning_until = None
    Customer.objects.filter(pk=customer.pk).update(estate=None, no_dunning_until=None)
    _pass_file_to_customer(estate)
    estate.delete()
    redirect_post(customer, today=today)
    halted = customer.mandates.filter(
        state=Mandate.State.SUSPENDED, state_reason=_HALTS[estate.kind]
    )
    for mandate in halted:
        if customer.estate:
            suspend(mandate, reason=_HALTS[customer.estate.kind], actor=actor)
        else:
            resume(mandate, actor=actor)
    audit.record(actor, customer, f"Zurückgenommen: {title} ({reason})")


def _pass_file_to_customer(estate: Estate) -> None:
    """Files, notes and audit entries must stay where export and erasure find them."""
    kind = ContentType.objects.get_for_model(Customer)
    for rows in (documents.documents_of(estate), documents.notes_of(estate)):
        rows.update(owner_type=kind, owner_id=estate.customer_id)
    AuditEntry.objects.filter(
        subject_type=ContentType.objects.get_for_model(Estate), subject_id=estate.pk
    ).update(subject_type=kind, subject_id=estate.customer_id)


def redirect_post(customer: Customer, *, today: date) -> None:
    """Points the locked customer at the estate in force. An administrator goes before heirs."""
    in_force = {estate.kind: estate for estate in customer.estates.filter(ended_on=None)}
    customer.estate = in_force.get(Estate.Kind.INSOLVENCY) or in_force.get(Estate.Kind.DEATH)
    Customer.objects.filter(pk=customer.pk).update(estate=customer.estate)
    review_post(customer, today=today)
