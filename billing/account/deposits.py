"""A cash deposit (AVBFernwärmeV § 29).

Its demand is a claim like any other. What is paid for it is held apart from the balance, earns the
Basiszinssatz, and returns to the account as a credit when it is released.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet, Sum

from billing.account import interest, receipts
from billing.account.ledger import Ledger
from billing.account.models import Entry
from billing.account.operations import check_due
from billing.account.payments import check_amount
from contracts.models import Contract
from core import audit, german
from core.errors import Refused
from core.fields import total
from core.models import Actor
from core.money import ZERO
from tariffs.reference.queries import base_interest


@dataclass(frozen=True, slots=True)
class Deposit:
    changes: list[interest.Change]
    interest_credited: Decimal

    @property
    def held(self) -> Decimal:
        return sum((amount for _, amount in self.changes), ZERO)

    def stretches(self, through: date) -> list[interest.Stretch]:
        return interest.stretches(self.changes, through, base_interest())

    def interest_due(self, through: date) -> Decimal:
        return max(interest.total(self.stretches(through)) - self.interest_credited, ZERO)


def deposit_of(contract: Contract) -> Deposit:
    entries = Entry.objects.filter(contract=contract)
    paid: dict[int, interest.Change] = {}
    allocations = receipts.money_for(entries.filter(kind=Entry.Kind.DEPOSIT)).order_by("pk")
    for credit_id, day, amount in allocations.values_list("credit_id", "date", "amount"):
        # A payment that came back was never there, so it cancels out on its first day.
        first_day, before = paid.get(credit_id, (day, ZERO))
        paid[credit_id] = (first_day, before + amount)
    releases = entries.standing().filter(kind=Entry.Kind.DEPOSIT_RELEASE)
    return Deposit(
        [*paid.values(), *releases.values_list("date", "amount")],
        -total(entries.filter(kind=Entry.Kind.DEPOSIT_INTEREST), "amount"),
    )


def held_after_the_end(entries: QuerySet[Entry], today: date) -> dict[int, Decimal]:
    """By contract id. A deposit goes back when its reason has gone (§ 29 (4))."""
    ended = Q(contract__supply_end__lt=today) | Q(contract__state__in=Contract.UNDONE)
    demands = entries.filter(ended, kind=Entry.Kind.DEPOSIT)
    paid = receipts.money_for(demands).values_list("claim__contract").annotate(Sum("amount"))
    if not (held := dict(paid)):
        return {}
    releases = Entry.objects.filter(
        contract__in=demands.values("contract"), kind=Entry.Kind.DEPOSIT_RELEASE
    )
    for pk, amount in releases.values_list("contract").annotate(Sum("amount")):
        held[pk] = held.get(pk, ZERO) + amount
    return {pk: amount for pk, amount in held.items() if amount > 0}


@transaction.atomic
def book_demand(
    contract: Contract, *, amount: Decimal, due: date, today: date, actor: Actor
) -> Entry:
    check_amount(amount)
    check_due(due, today)
    ledger = Ledger([contract.pk], actor)
    entry = Entry(
        contract=contract,
        kind=Entry.Kind.DEPOSIT,
        amount=amount,
        date=today,
        due_date=due,
        text="Sicherheitsleistung",
        reference=f"{contract.number}/SI-{today:%Y%m%d}",
    )
    ledger.post([entry])
    ledger.settle()
    return entry


@transaction.atomic
def release(contract: Contract, *, amount: Decimal, today: date, actor: Actor) -> Decimal:
    """Credits so much of the deposit, and all interest to date. Returns the interest.

    Overdue claims are paid from it (§ 29 (3)), unless they are disputed or deferred by agreement.
    The rest waits for its refund (§ 29 (4)).
    """
    check_amount(amount)
    ledger = Ledger([contract.pk], actor).at(today)
    deposit = deposit_of(contract)
    if amount > deposit.held:
        raise Refused(f"Hinterlegt sind nur {german.euro(deposit.held)}.", field="amount")
    earned = deposit.interest_due(today)
    parts = ((Entry.Kind.DEPOSIT_RELEASE, amount), (Entry.Kind.DEPOSIT_INTEREST, earned))
    entries = [
        Entry(contract=contract, kind=kind, amount=-value, date=today, text=kind.label)
        for kind, value in parts
        if value
    ]
    overdue = [
        claim
        for claim in ledger.claims(contract.pk)
        if claim.entry.due_date < today and claim.entry.kind != Entry.Kind.DEPOSIT
    ]
    secured = {pk for one in ledger.holds(contract.pk) if one.before for pk in one.parts(overdue)}
    deferred = {pk: part for pk, part in ledger.deferred(contract.pk).items() if pk not in secured}
    for credit in ledger.post(entries):
        ledger.pay(credit, overdue, sparing=deferred)
        ledger.set_to_refund(credit, True)
    ledger.save()
    audit.record(actor, contract, f"Sicherheit von {german.euro(amount)} freigegeben")
    return earned
