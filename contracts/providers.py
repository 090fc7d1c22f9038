"""What higher apps know about a contract. Their wiring registers the functions."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Self

from contracts.models import Contract, Event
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


@dataclass(frozen=True, slots=True)
class Withdrawal:
    received_on: date
    heat_is_owed: bool
    work_value: Decimal | None
    """Gross, for work done at the customer's express wish. None: see `work_stands`."""
    is_read: bool
    """The meters were read with it, so the heat can be billed at once."""

    @property
    def work_stands(self) -> bool:
        """Who asked for heat early, and got it, has asked for the connection too."""
        return self.heat_is_owed and self.work_value is None


@dataclass(frozen=True, slots=True)
class Unwound:
    """The account after a withdrawal."""

    cancelled: tuple[str, ...]
    """Invoice numbers."""
    standing: tuple[tuple[str, Decimal], ...]
    """Title and total of each invoice that is owed."""
    balance: Decimal
    is_complete: bool
    """Nothing is left to bill."""

    @property
    def to_refund(self) -> bool:
        return self.is_complete and self.balance < 0


billed_until: Hooks[Callable[[Collection[int]], dict[int, date]]] = Hooks()
"""The last day that a live invoice covers, by contract id."""

invoices_from: Hooks[Callable[[int, date], list[str]]] = Hooks()
"""The numbers of a contract's live invoices that cover the day or a later one."""

steps: Hooks[Callable[[Contract], Iterable[tuple[Link, str]]]] = Hooks()
"""More entries for "Ereignis erfassen" on a running contract, each with a line of explanation."""

moments: Hooks[Callable[[Contract], Iterable[tuple[date, str, str]]]] = Hooks()
"""More entries for a contract's timeline: the day, a title and a sentence."""

voided: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Called within a withdrawal after which no heat is owed, with the day on which it is recorded."""

withdrawn: Hooks[Callable[[Contract, Withdrawal, date, Actor], Unwound]] = Hooks()
"""The one function that puts invoices and account in order after any withdrawal."""

withdrawal_revoked: Hooks[Callable[[Event, list[str], date, Actor], None]] = Hooks()
"""Told of a withdrawal that is taken back, with the numbers of the invoices it cancelled."""

concluded: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Told of each contract that is concluded, with today's date, inside that transaction."""

supply_changed: Hooks[Callable[[Contract, SupplyDates, date, Actor], None]] = Hooks()
"""Told once a new first or last day is saved, with the previous ones and today's date."""
