"""Default interest on claims: what has accrued, minus what was charged before."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet, Sum

from billing.account import interest
from billing.account.ledger import lock
from billing.account.letters import demand_for, write_to
from billing.account.models import Allocation, Entry
from billing.account.operations import charge
from contracts.models import Contract
from contracts.queries import terms_of
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from core.workdays import working_day_from
from payments.dunning.queries import CHARGES
from tariffs.reference.queries import base_interest


@dataclass(frozen=True, slots=True)
class Accrual:
    claim: Entry
    stretches: list[interest.Stretch]
    charged: Decimal

    @property
    def total(self) -> Decimal:
        return interest.total(self.stretches)

    @property
    def amount(self) -> Decimal:
        """Negative where a payment turned up later that had come earlier."""
        return self.total - self.charged

    def entry(self, today: date, due: date) -> Entry:
        until = f" bis {german.day(self.stretches[-1].days.last)}" if self.stretches else ""
        return Entry(
            contract_id=self.claim.contract_id,
            kind=Entry.Kind.INTEREST,
            amount=self.amount,
            date=today,
            due_date=due,
            text=f"Verzugszinsen auf {self.claim.text}{until}",
            reference=self.claim.reference,
            parent=self.claim,
        )


class Accruals:
    """Loads the payments of many claims at once."""

    def __init__(self, claims: Sequence[Entry]) -> None:
        ids = [claim.pk for claim in claims]
        self._rates = base_interest()
        contracts = Contract.objects.filter(pk__in={claim.contract_id for claim in claims})
        self._states = dict(contracts.values_list("pk", "supply_point__network__federal_state"))
        self._payments: defaultdict[int, list[interest.Change]] = defaultdict(list)
        # A payment that came back sums to zero: the claim has been late all along.
        rows = Allocation.objects.filter(claim__in=ids).values_list("claim", "credit__date")
        for claim_id, day, amount in rows.annotate(Sum("amount")):
            if amount:
                self._payments[claim_id].append((day, amount))
        # Reversals are left out, so that interest which staff have waived is not charged again.
        booked = Entry.objects.filter(
            parent__in=ids, kind=Entry.Kind.INTEREST, reverses__isnull=True
        )
        self._charged = dict(booked.values_list("parent").annotate(Sum("amount")))

    def of(self, claim: Entry, *, through: date, consumer: bool) -> Accrual:
        payments = self._payments[claim.pk]
        return self.on(claim, claim.amount, payments, through=through, consumer=consumer)

    def on(
        self,
        claim: Entry,
        amount: Decimal,
        payments: Sequence[interest.Change],
        *,
        through: date,
        consumer: bool,
    ) -> Accrual:
        """What is due on a weekend or holiday is on time on the next working day (BGB § 193)."""
        stretches = interest.on_late_payment(
            amount,
            working_day_from(claim.due_date, self._states[claim.contract_id]),
            payments,
            through=through,
            rates=self._rates,
            consumer=consumer,
        )
        return Accrual(claim, stretches, self._charged.get(claim.pk, ZERO))


def bearing_interest(today: date) -> QuerySet[Entry]:
    return Entry.objects.standing().filter(kind__in=CHARGES, amount__gt=0, due_date__lt=today)


def uncharged(contract: Contract, today: date) -> list[Accrual]:
    claims = list(bearing_interest(today).filter(contract=contract).order_by("due_date", "pk"))
    accruals, consumer = Accruals(claims), contract.customer.is_consumer
    found = (accruals.of(claim, through=today, consumer=consumer) for claim in claims)
    return [accrual for accrual in found if accrual.amount]


@transaction.atomic
def charge_interest(
    contract: Contract, claim_ids: Sequence[int], *, today: date, actor: Actor
) -> list[Entry]:
    """Books the interest on these claims up to today, and explains it in a letter."""
    lock([contract.pk])
    accruals = [one for one in uncharged(contract, today) if one.claim.pk in claim_ids]
    if not accruals:
        raise Refused("Auf diese Forderungen sind keine weiteren Zinsen aufgelaufen.")
    due = terms_of(contract, today).earliest_due(today)
    entries = charge([accrual.entry(today, due) for accrual in accruals], actor=actor)
    amount = sum((entry.amount for entry in entries), ZERO)
    write_to(
        contract,
        "payments/dunning/interest_letter.html",
        {"accruals": accruals, "amount": amount, "credit": -amount, "demand": demand_for(entries)},
        key=f"interest:{entries[0].pk}",
        subject="Verzugszinsen",
        day=today,
        kind="dunning",
    )
    audit.record(actor, contract, f"Verzugszinsen von {german.euro(amount)} berechnet")
    return entries
