"""Insolvency divides each of a customer's contracts in two, at the day of its opening."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.invoices import locks
from billing.invoices.models import Invoice
from billing.invoices.operations import discard
from billing.runs.models import Outcome
from billing.runs.operations import bill_contract
from core import audit, german
from core.access import sees
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from customers import estates
from customers.estates import Agent
from customers.models import Customer, Estate
from customers.post import TIME_TO_ANSWER, give_time
from meters.models import Installation
from meters.readings.closing import record_closing_readings
from payments.dunning import holds
from workflows.estates import letters, queries


@dataclass(frozen=True, slots=True)
class Opening:
    estate: Estate
    bills: tuple[Outcome, ...]
    """What became of each contract's bill up to the day before: a draft, or why there is none."""
    doubts: tuple[str, ...]


@transaction.atomic
def record_insolvency(
    customer: Customer,
    *,
    opened_on: date,
    administrator: Agent,
    reference: str,
    readings: Mapping[Installation, Decimal],
    today: date,
    actor: Actor,
    reading_kind: str = "staff",
) -> Opening:
    """All or nothing. `readings` are those at the end of the day before the opening.

    The bills are drafts; if one is blocked, the insolvency still stands.
    """
    contracts = list(queries.concluded_contracts(customer))
    locks.lock_with_neighbours(contract.pk for contract in contracts)
    estates.check_day(opened_on, today, field="opened_on")
    _clear_the_day(customer, opened_on, actor)
    estate = Estate(kind=Estate.Kind.INSOLVENCY, day=opened_on, reference=reference)
    estates.set_agent(estate, administrator, Estate.Role.ADMINISTRATOR, today=today)
    for contract in contracts:
        holds.hold_for_insolvency(
            contract, opened_on=opened_on, reference=reference, today=today, actor=actor
        )
    estates.open_estate(customer, estate, today=today, actor=actor)
    give_time(customer, until=today + TIME_TO_ANSWER)
    letters.introduce(estate, today=today)
    doubts = record_closing_readings(
        readings,
        supply_point_ids={contract.supply_point_id for contract in contracts},
        day=opened_on - DAY,
        kind=reading_kind,
        note="Insolvenzeröffnung",
        today=today,
        actor=actor,
    )
    runs = [
        bill_contract(contract, today=today, actor=actor)
        for contract in queries.unbilled_before(estate)
        if actor is None or sees(actor, contract)
    ]
    return Opening(estate, tuple(one for run in runs for one in run.outcomes.all()), doubts)


def _clear_the_day(customer: Customer, opened_on: date, actor: Actor) -> None:
    """No bill may cover days on both sides of the opening."""
    across = Invoice.objects.for_supply().filter(
        contract__customer=customer, first_day__lt=opened_on, last_day__gte=opened_on
    )
    if numbers := [str(invoice.number) for invoice in across.live()]:
        raise Refused(
            f"Die Eröffnung fällt in einen abgerechneten Zeitraum. Stornieren Sie zuerst "
            f"{german.listed(numbers)}; danach werden beide Teile getrennt abgerechnet.",
            field="opened_on",
        )
    for draft in across.drafts():
        discard(draft, actor=actor)


@transaction.atomic
def correct_insolvency(
    estate: Estate, *, administrator: Agent, reference: str, today: date, actor: Actor
) -> None:
    """Also for a new administrator. A wrong day is mended by taking the insolvency back."""
    customer = _lock(estate)
    before = estate.recipient(customer.own_recipient())
    estates.set_agent(estate, administrator, Estate.Role.ADMINISTRATOR, today=today)
    estate.reference = reference
    estate.save()
    queries.holds_of(estate).update(reason=reference)
    if is_new := estate.recipient(customer.own_recipient()).window != before.window:
        letters.withdraw_letters(estate, "Der Empfänger wurde berichtigt.")
        give_time(customer, until=today + TIME_TO_ANSWER)
    estates.redirect_post(customer, today=today)
    if is_new:
        letters.introduce(estate, today=today)
    audit.record(actor, estate, f"Berichtigt: {estate.name}, {administrator.address}, {reference}")


@transaction.atomic
def record_filing(estate: Estate, *, day: date, today: date, actor: Actor) -> None:
    """Notes that today's sum has been filed with the administrator (InsO § 174)."""
    _lock(estate)
    _check_since_opening(estate, day, today)
    claims = queries.claims_to_file(estate, today)
    estate.filed_on, estate.filed_amount = day, queries.sum_of(claims)
    estate.save()
    audit.record(actor, estate, f"{german.euro(estate.filed_amount)} angemeldet")


@transaction.atomic
def set_end(estate: Estate, *, day: date | None, today: date, actor: Actor) -> None:
    """Once the proceedings are over, post goes to the customer again. None reopens them.

    The older claims stay held: staff write them off, or lift the hold if they can be enforced.
    """
    customer = _lock(estate)
    others = customer.estates.filter(kind=estate.kind, ended_on=None).exclude(pk=estate.pk)
    if day:
        _check_since_opening(estate, day, today)
    elif other := others.first():
        raise Refused(f"Für diesen Kunden ist inzwischen erfasst: {other}.")
    estate.ended_on = day
    estate.save()
    estates.redirect_post(customer, today=today)
    audit.record(actor, estate, f"Beendet am {german.day(day)}" if day else "Läuft weiter")


@transaction.atomic
def take_back_insolvency(estate: Estate, *, reason: str, today: date, actor: Actor) -> None:
    """Lifts the holds and discards the drafts that it cut. An issued bill stays right as it is."""
    customer = _lock(estate)
    assert estate.day
    drafts = Invoice.objects.drafts().for_supply().filter(contract__customer=customer)
    for draft in drafts.filter(last_day=estate.day - DAY) | drafts.filter(first_day=estate.day):
        discard(draft, actor=actor)
    for hold in queries.holds_of(estate):
        holds.lift(hold, today=today, actor=actor)
    letters.withdraw_letters(estate, f"Zurückgenommen: {reason}")
    estates.remove_estate(estate, reason=reason, today=today, actor=actor)


def _lock(estate: Estate) -> Customer:
    if estate.is_death:
        raise Refused("Das ist keine Insolvenz.")
    locks.lock_with_neighbours(estate.customer.contracts.values_list("pk", flat=True))
    return estates.lock_estate(estate)


def _check_since_opening(estate: Estate, day: date, today: date) -> None:
    estates.check_day(day, today, field="day")
    if estate.day and day < estate.day:
        raise Refused(
            f"Das Verfahren wurde erst am {german.day(estate.day)} eröffnet.", field="day"
        )
