"""After a death: naming who acts for the estate, and writing to them."""

from datetime import date, timedelta

from django.db import transaction

from core import audit
from core.errors import Refused
from core.models import Actor
from customers import estates
from customers.estates import Agent
from customers.models import Estate
from customers.post import give_time
from workflows.estates import letters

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
    if is_new:
        letters.withdraw_letters(estate, "Der Empfänger wurde berichtigt.")
        give_time(customer, until=today + TIME_FOR_HEIRS)
    estates.redirect_post(customer, today=today)
    audit.record(actor, estate, f"{estate.get_role_display()}: {agent.name}, {agent.address}")
    if is_new:
        letters.introduce(estate, today=today)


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
    letters.withdraw_letters(estate, f"Zurückgenommen: {reason}")
    estates.remove_estate(estate, reason=reason, today=today, actor=actor)
