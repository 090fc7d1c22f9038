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
from contracts.operations import guards
from contracts.operations.deadlines import refresh_at
from contracts.operations.endings import end_on
from contracts.operations.moves import note_move
from contracts.operations.recording import record_event, set_deadline
from contracts.queries import schedule_of, terms_of
from contracts.queries.finding import conditions_on
from core import german, numbering
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from customers.addresses import Address
from customers.models import Customer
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
    _check(contract, succession, today)
    require_unerased(succession.customer)
    schedule = schedule_of(contract)
    assert schedule
    first_day, final_day = succession.last_day + DAY, contract.supply_end
    end_on(contract, succession.last_day, today)
    note_move(contract, moves_out=True, forwarding=succession.forwarding, today=today, actor=actor)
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
        first_term_end=schedule.first_end,
        fixed_prices_from=first_day,
        supply_start=first_day,
        supply_end=final_day,
        seasonal_profile=contract.seasonal_profile,
        expected_kwh=contract.expected_kwh,
    )
    _hand_over(contract, successor, first_day)
    succession.customer.suppliers.add(contract.supplier)
    change = (
        f"Ab dem {german.day(first_day)} tritt {succession.customer} anstelle von "
        f"{contract.customer} in den laufenden Vertrag ein (§ 32 Abs. 3 und 4 AVBFernwärmeV)."
    )
    recorded = (
        ("Eintritt erklärt", succession.entered_on),
        ("Zustimmung", succession.consented_on),
    )
    note = "\n".join(f"{label} am {german.day(day)}" for label, day in recorded if day)
    kind, told = Event.Kind.CUSTOMER_CHANGE, succession.told_on
    left = record_event(contract, kind, told, Ruling(succession.last_day, change), actor=actor)
    entered = record_event(successor, kind, told, Ruling(first_day, change), actor=actor, note=note)
    set_deadline(entered, Deadline.Kind.CUSTOMER_CHANGE, rules.exit_after_customer_change(told))
    refresh_at([contract.supply_point_id], today)
    letters.confirm_succession(left, entered, today, forwarding=succession.forwarding)
    return successor


def _check(contract: Contract, succession: Succession, today: date) -> None:
    if succession.customer == contract.customer:
        raise Refused("Der Nachfolger ist der bisherige Kunde.", field="customer")
    if successor := Contract.objects.filter(predecessor=contract).first():
        raise guards.ImpossibleStep(f"Der {contract} geht schon in den {successor} über.")
    for name in ("told_on", "owner_consent_on", "entered_on", "consented_on"):
        if day := getattr(succession, name):
            guards.require_past(day, today, field=name)
    if contract.supply_start is None:
        raise guards.ImpossibleStep("Die Lieferung hat noch nicht begonnen.")
    if not contract.supply_start <= succession.last_day < (contract.supply_end or date.max):
        end = contract.supply_end
        raise guards.ImpossibleDate(
            "Der letzte Tag des bisherigen Kunden muss in der Lieferzeit liegen: ab dem "
            f"{german.day(contract.supply_start)}"
            f"{f' und vor dem {german.day(end)}' if end else ''}.",
            field="last_day",
        )
    guards.require_unbilled(contract, succession.last_day + DAY, field="last_day")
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
    for row in (current, *(row for part in parts for row in part)):
        row.pk, row._state.adding, row.contract = None, True, successor
        row.save()
