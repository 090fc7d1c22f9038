from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from billing.account.models import Entry, OpenItem
from contracts.models import Contract
from core.fields import total
from core.money import ZERO
from core.periods import Period


def balance(contract: Contract) -> Decimal:
    """Positive if the customer owes."""
    return balances([contract.pk])[contract.pk]


def balances(contract_ids: Collection[int]) -> dict[int, Decimal]:
    items = OpenItem.objects.filter(contract_id__in=contract_ids)
    sums = items.values_list("contract_id").annotate(Sum("amount"))
    return dict.fromkeys(contract_ids, ZERO) | dict(sums)


def overdue(contract: Contract, today: date) -> Decimal:
    return total(OpenItem.objects.overdue(today).filter(contract=contract), "amount")


def opening_balances(contract_ids: Collection[int]) -> dict[int, Decimal]:
    """Also those that were reversed since, so that repeating an import does not revive them."""
    entries = Entry.objects.filter(
        contract_id__in=contract_ids, kind=Entry.Kind.OPENING, reverses__isnull=True
    )
    return dict(entries.values_list("contract_id", "amount"))


@dataclass(frozen=True, slots=True)
class Statement:
    period: Period
    opening: Decimal
    rows: list[tuple[Entry, Decimal]]
    """Each entry with the balance after it."""

    @property
    def closing(self) -> Decimal:
        return self.rows[-1][1] if self.rows else self.opening


def statement(contract: Contract, period: Period) -> Statement:
    entries = Entry.objects.filter(contract=contract)
    running = opening = total(entries.filter(date__lt=period.first), "amount")
    rows = []
    for entry in entries.filter(date__range=(period.first, period.last)).order_by("date", "pk"):
        running += entry.amount
        rows.append((entry, running))
    return Statement(period, opening, rows)
