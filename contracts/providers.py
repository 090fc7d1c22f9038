"""What higher apps know about a contract. Their wiring registers the functions."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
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
    to_restore: Mapping[str, str] = field(default_factory=dict)
    """Kept with the event, for taking it back."""

    @property
    def to_refund(self) -> bool:
        return self.is_complete and self.balance < 0


@dataclass(frozen=True, slots=True)
class TakeBack:
    """What a clerk decides on taking an event back."""

    reason: str
    cancel_invoices: bool = False
    """Those that rest on the event. Without it, they stand in the way."""
    keep_readings: bool = False
    """Those that were entered with the event."""


@dataclass(frozen=True, slots=True)
class Consequences:
    """What taking an event back would do."""

    sentences: tuple[str, ...] = ()
    invoices: tuple[str, ...] = ()
    """The numbers of those that it has to cancel."""
    readings: tuple[str, ...] = ()
    """Those that were entered with the event, in words."""


billed_until: Hooks[Callable[[Collection[int]], dict[int, date]]] = Hooks()
"""The last day that a live invoice covers, by contract id."""

invoices_from: Hooks[Callable[[int, date], list[str]]] = Hooks()
"""The numbers of a contract's live invoices that cover the day or a later one."""

bills: Hooks[Callable[[Collection[int]], list[tuple[date, date]]]] = Hooks()
"""The date and the last day of each live bill for supply under these contracts."""

steps: Hooks[Callable[[Contract], Iterable[tuple[Link, str]]]] = Hooks()
"""More entries for "Ereignis erfassen" on a running contract, each with a line of explanation."""

moments: Hooks[Callable[[Contract], Iterable[tuple[date, str, str]]]] = Hooks()
"""More entries for a contract's timeline: the day, a title and a sentence."""

voided: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Called within a withdrawal after which no heat is owed, with the day on which it is recorded."""

withdrawn: Hooks[Callable[[Contract, Withdrawal, date, Actor], Unwound]] = Hooks()
"""The one function that puts invoices and account in order after any withdrawal."""

invoices_resting_on: Hooks[Callable[[Contract, SupplyDates], list[str]]] = Hooks()
"""The numbers of the live invoices that would be wrong if the contract had these days."""

revoked: Hooks[Callable[[Event, date, Actor], None]] = Hooks()
"""Told of an event that is being taken back, once the contract has its earlier days again."""

annulled: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Told of a successor's contract whose change of customer is taken back."""

consequences: Hooks[Callable[[Event, date], Consequences]] = Hooks()
"""The one function that says what taking the event back today would do, or refuses it."""

take_back: Hooks[Callable[[Event, TakeBack, date, Actor], None]] = Hooks()
"""The one function that takes an event back with all that rests on it."""

concluded: Hooks[Callable[[Contract, date, Actor], None]] = Hooks()
"""Told of each contract that is concluded, with today's date, inside that transaction."""

supply_changed: Hooks[Callable[[Contract, SupplyDates, date, Actor], None]] = Hooks()
"""Told once a new first or last day is saved, with the previous ones and today's date."""
