"""What higher apps know about an account, and want to be told. Their wiring fills the hooks."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.account.deferrals import Deferral, Inheritance
from billing.account.models import Entry
from billing.content import InvoiceContent
from core.models import Actor
from core.registry import Hooks, Link


@dataclass(frozen=True, slots=True)
class Remedy:
    case: str
    link: Link


@dataclass(frozen=True, slots=True)
class Remedies:
    """Why an entry is not simply reversed, and where to go in each case."""

    why: str
    ways: tuple[Remedy, ...]


remedies: Hooks[Callable[[Entry], Remedies | None]] = Hooks()
"""Asked about an entry that a clerk is about to reverse."""

deferrals: Hooks[Callable[[Collection[int], date], Iterable[Deferral]]] = Hooks()
"""The disputes, payment plans and insolvencies that hold on these contracts on a day."""

debits_at_bank: Hooks[Callable[[Collection[int]], Iterable[tuple[int, int, Decimal]]]] = Hooks()
"""Contract id, claim id and amount of each debit that is ordered but not booked yet."""

unassigned_credits: Hooks[Callable[[Collection[int] | None], dict[int, Decimal]]] = Hooks()
"""By contract id, or for all, bank credits that may be the contract's and wait for a clerk."""

cancelling: Hooks[Callable[[Entry, date, Actor], None]] = Hooks()
"""Told of an invoice's claim that is about to be cancelled, and of the day."""

replacing: Hooks[Callable[[Sequence[tuple[int, InvoiceContent]], Actor], None]] = Hooks()
"""Told, with their contract ids, of invoices that are about to replace cancelled ones."""

inherited: Hooks[Callable[[Inheritance, Entry, Decimal], None]] = Hooks()
"""Told of a deferral that passes to a new invoice's claim, with what that has open."""


def deferrals_on(contract_ids: Collection[int], day: date) -> defaultdict[int, list[Deferral]]:
    found = defaultdict(list)
    for provide in deferrals if contract_ids else ():
        for deferral in provide(contract_ids, day):
            found[deferral.contract_id].append(deferral)
    return found
