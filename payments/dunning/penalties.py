"""The contractual penalty for heat drawn past the meter (AVBFernwärmeV § 23)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account.ledger import lock
from billing.account.letters import demand_for, write_to
from billing.account.models import Entry
from billing.account.operations import charge
from billing.account.payments import check_amount
from contracts.models import Contract
from contracts.queries import terms_of
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.periods import Period
from payments.dunning import rules


@dataclass(frozen=True, slots=True)
class Offence:
    description: str
    discovered_on: date
    first_day: date | None
    capacity_kw: Decimal
    cents_per_kwh: Decimal


@transaction.atomic
def charge_penalty(
    contract: Contract, offence: Offence, *, amount: Decimal, today: date, actor: Actor
) -> Entry:
    """A penalty is no charge for heat, so it carries no VAT."""
    check_amount(amount)
    if offence.discovered_on > today:
        raise Refused("Dieser Tag liegt in der Zukunft.", field="discovered_on")
    if offence.first_day and offence.first_day > offence.discovered_on:
        raise Refused("Der Beginn liegt nach der Feststellung.", field="first_day")
    days = rules.penalty_days(offence.first_day, offence.discovered_on)
    supplied = days.overlap(Period.open_ended(contract.supply_start, contract.supply_end))
    if supplied is None:
        raise Refused("In dieser Zeit wurde der Vertrag nicht beliefert.", field="discovered_on")
    kwh = rules.highest_use(offence.capacity_kw, supplied)
    cap = rules.penalty_cap(kwh, offence.cents_per_kwh)
    if amount > cap:
        raise Refused(
            f"Zulässig sind höchstens {german.euro(cap)}: das Doppelte des Entgelts für "
            f"{german.number(kwh, 0)} kWh vom {supplied}.",
            field="amount",
        )
    entry = Entry(
        contract=contract,
        kind=Entry.Kind.PENALTY,
        amount=amount,
        date=today,
        due_date=terms_of(contract, today).earliest_due(today),
        text=f"Vertragsstrafe für die Zeit vom {supplied}",
    )
    lock([contract.pk])
    finding = f"penalty:{contract.pk}:{offence.discovered_on}"
    earlier = Entry.objects.filter(contract=contract, key__startswith=finding)
    if earlier.standing().exists():
        raise Refused("Für diese Feststellung ist schon eine Vertragsstrafe gebucht.")
    entry.key = f"{finding}:{earlier.count()}"
    charge([entry], actor=actor)
    write_to(
        contract,
        "payments/dunning/penalty_letter.html",
        {
            "demand": demand_for([entry]),
            "offence": offence,
            "days": supplied,
            "kwh": kwh,
            "cap": cap,
        },
        key=f"penalty:{entry.pk}",
        subject="Vertragsstrafe",
        day=today,
        kind="dunning",
        by_post=True,
    )
    audit.record(actor, contract, f"„{entry}“ berechnet: {offence.description}")
    return entry
