"""After a death: naming who acts for the estate, and writing to them."""

from collections import defaultdict
from datetime import date, timedelta

from django.db import transaction

from billing.account.queries import overdue
from contracts.models import Contract
from core import audit
from core.errors import Refused
from core.models import Actor, Message
from core.outbox.operations import supersede
from customers import estates
from customers.delivery import send_letter
from customers.estates import Agent
from customers.models import Estate
from customers.post import give_time

TIME_FOR_HEIRS = timedelta(weeks=6)
"""As long as they have to disclaim the inheritance (BGB § 1944 (1))."""

ROLES = (Estate.Role.HEIRS, Estate.Role.EXECUTOR, Estate.Role.CURATOR)


@transaction.atomic
def name_heirs(
    estate: Estate, agent: Agent, *, role: str = Estate.Role.HEIRS, today: date, actor: Actor
) -> None:
    """Writes to them, and sends the papers that waited. Naming others corrects the entry."""
    customer = estates.lock_estate(estate)
    if not estate.is_death or role not in ROLES:
        raise Refused("Erben gibt es nur nach einem Todesfall.")
    before = estate.recipient(customer.own_recipient())
    estates.set_agent(estate, agent, role, today=today)
    estate.save()
    is_new = estate.recipient(customer.own_recipient()).window != before.window
    letters = Message.objects.filter(customer_id=customer.pk, key__startswith=_key(estate))
    if is_new:
        supersede(letters, "Die Angaben zu den Erben wurden berichtigt.")
        give_time(customer, until=today + TIME_FOR_HEIRS)
    estates.redirect_post(customer, today=today)
    audit.record(actor, estate, f"{estate.get_role_display()}: {agent.name}, {agent.address}")
    if is_new and customer.estate == estate:
        _write_to_heirs(estate, letters.count(), today)


@transaction.atomic
def correct_death(
    estate: Estate, *, died_on: date | None, source: str, today: date, actor: Actor
) -> None:
    estates.lock_estate(estate)
    estates.check_day(died_on, today, field="died_on")
    estate.day, estate.reference = died_on, source
    estate.save()
    audit.record(actor, estate, "Berichtigt")


@transaction.atomic
def take_back_death(estate: Estate, *, reason: str, today: date, actor: Actor) -> None:
    """The post that waited goes to the customer, and the mandates collect again."""
    letters = Message.objects.filter(customer_id=estate.customer_id, key__startswith=_key(estate))
    supersede(letters, f"Zurückgenommen: {reason}")
    estates.remove_estate(estate, reason=reason, today=today, actor=actor)


def _key(estate: Estate) -> str:
    return f"heirs:{estate.pk}:"


def _write_to_heirs(estate: Estate, earlier_letters: int, today: date) -> None:
    """One letter from each supplier with whom something is still open."""
    customer, by_supplier = estate.customer, defaultdict(list)
    concluded = customer.contracts.exclude(state__in=[Contract.State.DRAFT, Contract.State.SENT])
    for contract in concluded.select_related("supply_point__network__supplier"):
        if (arrears := overdue(contract, today)) or contract.is_running:
            by_supplier[contract.supplier].append((contract, arrears))
    for supplier, rows in by_supplier.items():
        send_letter(
            rows[0][0],
            "workflows/estates/heirs_letter.html",
            {"supplier": supplier, "rows": rows, "owes": any(amount for _, amount in rows)},
            customer=customer,
            supplier=supplier,
            key=f"{_key(estate)}{supplier.pk}:{earlier_letters}",
            subject=f"Wärmeversorgung nach dem Tod von {customer.name}",
            day=today,
            kind="heirs",
            info=[("Kundennummer", customer.number)],
        )
