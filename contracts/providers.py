"""What higher apps know about a contract. Their wiring registers the functions."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Self

from contracts.models import Contract
from core.models import Actor
from core.registry import Hooks, Link


@dataclass(frozen=True, slots=True)
class SupplyDates:
    fixed_prices_from: date | None
    supply_start: date | None
    supply_end: date | None

    @classmethod
    def of(cls, contract: Contract) -> Self:
        return cls(contract.fixed_prices_from, contract.supply_start, contract.supply_end)


billed_until: Hooks[Callable[[Collection[int]], dict[int, date]]] = Hooks()
"""The last day that a live invoice covers, by contract id."""

invoices_from: Hooks[Callable[[int, date], list[str]]] = Hooks()
"""The numbers of a contract's live invoices that cover the day or a later one."""

steps: Hooks[Callable[[Contract], Iterable[tuple[Link, str]]]] = Hooks()
"""More entries for "Ereignis erfassen" on a running contract, each with a line of explanation."""

moments: Hooks[Callable[[Contract], Iterable[tuple[date, str, str]]]] = Hooks()
"""More entries for a contract's timeline: the day, a title and a sentence."""

voided: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Called within a withdrawal after which nothing is owed, with the day on which it is recorded."""

concluded: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Told of each contract that is concluded, with today's date, inside that transaction."""

supply_changed: Hooks[Callable[[Contract, SupplyDates, date, Actor], None]] = Hooks()
"""Told once a new first or last day is saved, with the previous ones and today's date."""
