"""What higher apps know about a contract. Their wiring registers the functions."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from typing import Any, TypeVar

from contracts.models import Contract
from core.models import Actor
from core.registry import Hooks, Link

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Providers(Hooks[_Function]):
    def register(self, function: _Function) -> _Function:
        return self(function)


billed_until: Providers[Callable[[Collection[int]], dict[int, date]]] = Providers()
"""The last day that a live invoice covers, by contract id."""

invoices_from: Providers[Callable[[int, date], list[str]]] = Providers()
"""The numbers of a contract's live invoices that cover the day or a later one."""

steps: Providers[Callable[[Contract], Iterable[tuple[Link, str]]]] = Providers()
"""More entries for "Ereignis erfassen" on a running contract, each with a line of explanation."""

moments: Providers[Callable[[Contract], Iterable[tuple[date, str, str]]]] = Providers()
"""More entries for a contract's timeline: the day, a title and a sentence."""

voided: Providers[Callable[[Contract, date, Actor], None]] = Providers()
"""Called within a withdrawal after which nothing is owed, with the day on which it is recorded."""

concluded: Providers[Callable[[Contract, date, Actor], None]] = Providers()
"""Told of each contract that is concluded, with today's date, inside that transaction."""
