"""The first letter to an heir or an administrator: what is to be paid, now without a mandate."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from billing.account.dues import Dues, dues_of
from billing.account.ledger import lock
from billing.account.models import Entry, OpenItem
from billing.instalments.queries import upcoming
from billing.instalments.schedule import Instalment
from contracts.models import Contract
from core import german
from core.models import Actor, Message
from core.money import ZERO
from core.outbox.operations import supersede
from customers.delivery import send_letter
from customers.models import Customer, Estate
from payments.dunning.corrections import withdraw_demands
from payments.dunning.rules import rest
from workflows.estates.queries import concluded_contracts


@dataclass(frozen=True, slots=True)
class _Row:
    contract: Contract
    arrears: Decimal
    next_instalment: Instalment | None
    further: list[tuple[date, str, Decimal]]
    """What else is to be paid: the day, what for, and the amount."""


def introduce(estate: Estate, *, today: date) -> None:
    """Sends one letter from each supplier with whom something is open."""
    customer, by_supplier = estate.customer, defaultdict(list)
    if customer.estate != estate:
        return
    for contract in concluded_contracts(customer).select_related("supply_point__network__supplier"):
        dues = dues_of(contract.pk, today)
        arrears, further = dues.arrears(today), _further(dues, customer, today)
        if arrears or further or contract.is_running:
            instalment = next(iter(upcoming(contract, today)), None)
            by_supplier[contract.supplier].append(_Row(contract, arrears, instalment, further))
    earlier = _letters(estate).count()
    since = "dem Tod von" if estate.is_death else "der Insolvenz von"
    for supplier, rows in by_supplier.items():
        send_letter(
            rows[0].contract,
            "workflows/estates/letter.html",
            {
                "estate": estate,
                "supplier": supplier,
                "rows": rows,
                "owes": any(row.arrears for row in rows),
                "has_further": any(row.further for row in rows),
            },
            customer=customer,
            supplier=supplier,
            key=f"{_key(estate)}{supplier.pk}:{earlier}",
            subject=f"Wärmeversorgung nach {since} {customer.name}",
            day=today,
            kind="estate",
            info=[
                ("Kundennummer", customer.number),
                ("Aktenzeichen", "" if estate.is_death else estate.reference),
            ],
        )


def _further(dues: Dues, customer: Customer, today: date) -> list[tuple[date, str, Decimal]]:
    """Claims that are not due yet, and a payment plan's rates. Missed ones wait like arrears."""
    found = [
        (claim.due_date, claim.text, claim.payable)
        for claim in dues.claims
        if claim.payable and claim.due_date >= today and claim.kind != Entry.Kind.INSTALMENT
    ]
    for plan in dues.holds:
        owed = sum(plan.parts(dues.claims).values(), ZERO)
        for day, amount in rest(plan.rates, owed):
            due = day if day >= today else max(customer.no_dunning_until or today, today)
            found.append((due, f"Rate vom {german.day(day)} aus dem Ratenplan", amount))
    return sorted(found)


def withdraw_reminders(customer: Customer, today: date, actor: Actor) -> None:
    """Takes back those that have not left, with their fees."""
    lock(customer.contracts.values_list("pk", flat=True))
    claims = OpenItem.objects.claims().filter(contract__customer=customer)
    reason = "Für den Kunden handelt jetzt jemand anderes."
    withdraw_demands(list(claims.values_list("pk", flat=True)), reason, today, actor)


def withdraw_letters(estate: Estate, reason: str) -> None:
    supersede(_letters(estate), reason)


def _key(estate: Estate) -> str:
    return f"{'heirs' if estate.is_death else 'administrator'}:{estate.pk}:"


def _letters(estate: Estate) -> QuerySet[Message]:
    return Message.objects.filter(customer_id=estate.customer_id, key__startswith=_key(estate))
