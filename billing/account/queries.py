from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, Sum

from billing.account.dues import dues_of
from billing.account.models import Entry, OpenItem, OpenItemQuerySet
from billing.invoices.queries import due_final_bills
from contracts.models import Contract
from core.fields import total
from core.money import ZERO
from core.periods import Period

_FINAL_BILL_WITHIN = timedelta(weeks=6)


def balance(contract: Contract) -> Decimal:
    """Positive if the customer owes."""
    return balances([contract.pk])[contract.pk]


def balances(contract_ids: Collection[int]) -> dict[int, Decimal]:
    items = OpenItem.objects.filter(contract_id__in=contract_ids)
    sums = items.values_list("contract_id").annotate(Sum("amount"))
    return dict.fromkeys(contract_ids, ZERO) | dict(sums)


def overdue(contract: Contract, today: date) -> Decimal:
    """Without what is deferred, or on its way by direct debit."""
    return dues_of(contract.pk, today).arrears(today)


def credit_left_behind(items: OpenItemQuerySet, today: date) -> OpenItemQuerySet:
    """Credits of ended contracts that are not marked for refund.

    For six weeks they may wait for the final bill, which pays them out.
    """
    ended = Q(contract__supply_end__lt=today) | Q(contract__state__in=Contract.UNDONE)
    soon_billed = due_final_bills(today).filter(supply_end__gte=today - _FINAL_BILL_WITHIN)
    return items.credits().filter(ended, to_refund=False).exclude(contract__in=soon_billed)


def opening_balances(contract_ids: Collection[int]) -> dict[int, Decimal]:
    """The latest of each contract. One that was reversed counts, so that repeating an import does
    not revive it."""
    entries = Entry.objects.filter(
        contract_id__in=contract_ids, kind=Entry.Kind.OPENING, reverses__isnull=True
    )
    return dict(entries.order_by("pk").values_list("contract_id", "amount"))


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
