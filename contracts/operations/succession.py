"""A successor enters the running contract (§ 32 (3), (4))."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from contracts.dates import rules
from contracts.dates.rules import Ruling
from contracts.documents import letters
from contracts.models import Conditions, Contract, Deadline, Event
from contracts.operations import guards, handovers
from contracts.operations.corrections import correct_contract
from contracts.operations.deadlines import refresh_at
from contracts.operations.endings import end_on
from contracts.operations.moves import note_move, planned_address, planned_move
from contracts.operations.recording import record_event, set_deadline
from contracts.queries import schedule_of, terms_of
from contracts.queries.finding import conditions_on
from core import audit, german, numbering
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from customers.addresses import Address
from customers.models import Customer
from customers.moves import take_back_move
from customers.operations import require_unerased


@dataclass(frozen=True, slots=True)
class Succession:
    """`last_day` is the previous customer's. `told_on` is when the supplier learned of it."""

    customer: Customer
    last_day: date
    told_on: date
    is_tenant: bool = False
    owner_consent_on: date | None = None
    entered_on: date | None = None
    consented_on: date | None = None
    forwarding: Address | None = None
    """Where the previous customer's post goes from the last day on."""


@transaction.atomic
def pass_on(contract: Contract, succession: Succession, *, today: date, actor: Actor) -> Contract:
    """Ends the contract, and returns the successor's, which has the same text, prices and term."""
    guards.lock(contract, Contract.State.IN_SUPPLY, Contract.State.TERMINATED)
    check_succession(contract, succession, today)
    require_unerased(succession.customer)
    schedule = schedule_of(contract)
    assert schedule
    final_day, earlier_move = contract.supply_end, planned_move(contract)
    take_back_move(contract.customer, contract.number, today=today, actor=actor)
    end_on(contract, succession.last_day, today)
    forwarding = succession.forwarding or planned_address(earlier_move)
    note_move(contract, moves_out=True, forwarding=forwarding, today=today, actor=actor)
    change = handovers.explanation(
        succession.last_day + DAY, succession.customer, contract.customer
    )
    ruling = Ruling(succession.last_day, change)
    left = record_event(
        contract,
        Event.Kind.CUSTOMER_CHANGE,
        succession.told_on,
        ruling,
        actor=actor,
        previous=earlier_move,
    )
    letters.confirm_handover(left, today, forwarding=succession.forwarding)
    return _enter(contract, succession, schedule.first_end, final_day, today, actor)


def _enter(
    contract: Contract,
    succession: Succession,
    first_term_end: date | None,
    final_day: date | None,
    today: date,
    actor: Actor,
) -> Contract:
    """Makes the successor's contract, behind one that has ended on the succession's last day."""
    first_day = succession.last_day + DAY
    successor = Contract.objects.create(
        number=numbering.free_number(Contract, "V"),
        customer=succession.customer,
        supply_point=contract.supply_point,
        state=guards.state_by_dates(first_day, final_day, today),
        origin=Contract.Origin.SUCCESSION,
        role=Contract.Role.TENANT if succession.is_tenant else Contract.Role.OWNER,
        owner_consent_on=succession.owner_consent_on,
        predecessor=contract,
        template_version=contract.template_version,
        own_values=contract.own_values,
        individual_agreement=contract.individual_agreement,
        ordinance_as_of=contract.ordinance_as_of or contract.signed_on,
        first_term_end=first_term_end,
        fixed_prices_from=first_day,
        supply_start=first_day,
        supply_end=final_day,
        seasonal_profile=contract.seasonal_profile,
        expected_kwh=contract.expected_kwh,
    )
    _hand_over(contract, successor, first_day)
    succession.customer.suppliers.add(contract.supplier)
    change = handovers.explanation(first_day, succession.customer, contract.customer)
    recorded = (
        ("Eintritt erklärt", succession.entered_on),
        ("Zustimmung", succession.consented_on),
    )
    note = "\n".join(f"{label} am {german.day(day)}" for label, day in recorded if day)
    kind, told = Event.Kind.CUSTOMER_CHANGE, succession.told_on
    entered = record_event(successor, kind, told, Ruling(first_day, change), actor=actor, note=note)
    set_deadline(entered, Deadline.Kind.CUSTOMER_CHANGE, rules.exit_after_customer_change(told))
    refresh_at([contract.supply_point_id], today)
    letters.welcome(entered, today)
    return successor


@transaction.atomic
def correct_succession(
    event: Event, succession: Succession, *, reason: str, today: date, actor: Actor
) -> Contract:
    """Gives a recorded change its right day and person, and returns the successor's contract.

    Another person gets a new contract, so that no account or document changes its owner.
    """
    guards.lock(event.contract)
    handover = handovers.handover_of(event)
    contract, successor, left = handover.predecessor, handover.successor, handover.left
    guards.lock(contract, *guards.CONCLUDED)
    guards.lock(successor, *guards.CONCLUDED)
    check_correction(handover, succession, today)
    require_unerased(succession.customer)
    move, final_day = handover.move, handover.earlier_end
    is_readdressed = succession.forwarding != (move.address if move else None)
    if is_readdressed:
        take_back_move(contract.customer, contract.number, today=today, actor=actor)
    if is_replaced := succession.customer != successor.customer:
        handovers.annul(successor, reason=reason, today=today, actor=actor)
    elif succession.last_day >= (contract.supply_end or date.min):
        _correct_entry(handover, succession, today)  # makes room for the predecessor
    left.effective_on, written_for = succession.last_day, left.effective_on
    left.day, first_day = succession.told_on, succession.last_day + DAY
    left.explanation = handovers.explanation(first_day, succession.customer, contract.customer)
    left.note = "\n".join(filter(None, (left.note, f"Berichtigt am {german.day(today)}: {reason}")))
    left.save()
    correct_contract(contract, {"supply_end": succession.last_day}, today=today)
    if is_readdressed:
        forwarding = succession.forwarding
        note_move(contract, moves_out=True, forwarding=forwarding, today=today, actor=actor)
    if is_readdressed or written_for != succession.last_day:
        letters.confirm_handover(left, today, forwarding=succession.forwarding)
    audit.record(actor, contract, f"Kundenwechsel berichtigt: {reason}")
    if is_replaced:
        return _enter(contract, succession, successor.first_term_end, final_day, today, actor)
    _correct_entry(handover, succession, today)
    audit.record(actor, successor, f"Kundenwechsel berichtigt: {reason}")
    return successor


def _correct_entry(
    handover: handovers.RecordedHandover, succession: Succession, today: date
) -> None:
    successor, entered = handover.successor, handover.entered
    successor.role = Contract.Role.TENANT if succession.is_tenant else Contract.Role.OWNER
    successor.save()
    first_day, consent = succession.last_day + DAY, succession.owner_consent_on
    changes = {"supply_start": first_day, "fixed_prices_from": first_day}
    correct_contract(successor, {**changes, "owner_consent_on": consent}, today=today)
    handovers.follow_corrected_days(successor, today)
    entered.refresh_from_db()
    if entered.day != succession.told_on:
        entered.day = succession.told_on
        entered.save()
        entered.deadlines.all().delete()
        right = rules.exit_after_customer_change(entered.day)
        set_deadline(entered, Deadline.Kind.CUSTOMER_CHANGE, right)


def check_correction(
    handover: handovers.RecordedHandover, succession: Succession, today: date
) -> None:
    """Refuses what `correct_succession` would, apart from days that an invoice covers."""
    contract, successor = handover.predecessor, handover.successor
    if succession.customer == successor.customer:
        _check_days(contract, succession, successor.supply_end, today)
    else:
        handovers.require_latest(successor)
        _check_days(contract, succession, handover.earlier_end, today)
        _check_person(contract, succession)


def check_succession(contract: Contract, succession: Succession, today: date) -> None:
    """Refuses what `pass_on` would."""
    if successor := Contract.objects.filter(predecessor=contract).first():
        raise guards.ImpossibleStep(f"Der {contract} geht schon in den {successor} über.")
    _check_days(contract, succession, contract.supply_end, today)
    guards.require_uninvoiced(contract, succession.last_day + DAY, field="last_day")
    _check_person(contract, succession)


def _check_days(contract: Contract, succession: Succession, end: date | None, today: date) -> None:
    for name in ("told_on", "owner_consent_on", "entered_on", "consented_on"):
        if day := getattr(succession, name):
            guards.require_past(day, today, field=name)
    if contract.supply_start is None:
        raise guards.ImpossibleStep("Die Lieferung hat noch nicht begonnen.")
    if not contract.supply_start <= succession.last_day < (end or date.max):
        raise guards.ImpossibleDate(
            "Der letzte Tag des bisherigen Kunden muss in der Lieferzeit liegen: ab dem "
            f"{german.day(contract.supply_start)}"
            f"{f' und vor dem {german.day(end)}' if end else ''}.",
            field="last_day",
        )
    guards.require_after_takeover(contract, succession.last_day + DAY, field="last_day")


def _check_person(contract: Contract, succession: Succession) -> None:
    if succession.customer == contract.customer:
        raise Refused("Der Nachfolger ist der bisherige Kunde.", field="customer")
    if terms_of(contract, succession.last_day).succession_needs_consent:
        for name in ("entered_on", "consented_on"):
            if getattr(succession, name) is None:
                raise Refused(
                    "Dieser Vertrag verlangt die schriftliche Eintrittserklärung des Nachfolgers "
                    "und die Zustimmung des Versorgers.",
                    field=name,
                )


def _hand_over(contract: Contract, successor: Contract, first_day: date) -> None:
    current = conditions_on(contract, first_day)
    current.valid_from = Conditions.FROM_THE_START
    parts: list[QuerySet[Any]] = [
        contract.conditions.filter(valid_from__gt=first_day),
        contract.agreed_prices.filter(Q(valid_until=None) | Q(valid_until__gte=first_day)),
        contract.own_clauses.all(),
        contract.amendments.all(),
    ]
    handovers.copy_to(successor, (current, *(row for part in parts for row in part)))
