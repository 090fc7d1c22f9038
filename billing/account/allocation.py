"""Which claim a credit pays."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import IntEnum


class Rank(IntEnum):
    """The order within one debt (BGB § 367)."""

    COSTS = 0
    INTEREST = 1
    PRINCIPAL = 2


@dataclass(frozen=True, order=True, slots=True)
class Place:
    """Where an item stands in the queue. Costs and interest queue with the debt they arose from."""

    debt_due: date
    debt_id: int
    rank: Rank
    entry_id: int


def in_order(places: Iterable[Place], named: Collection[int] = ()) -> list[Place]:
    """The named debts first, each with its costs and interest; then the oldest due."""
    return sorted(
        places, key=lambda place: (not {place.entry_id, place.debt_id} & set(named), place)
    )


def spread(amount: Decimal, open_amounts: Iterable[Decimal]) -> list[Decimal]:
    """Fills the open amounts one after the other; the list ends where the money does."""
    parts = []
    for open_amount in open_amounts:
        if amount <= 0:
            break
        parts.append(min(amount, open_amount))
        amount -= parts[-1]
    return parts
