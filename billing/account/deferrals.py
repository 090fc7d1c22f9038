"""Claims that are owed but not asked for at present."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Protocol

from billing.content import DeferralReason
from core.money import ZERO
from core.periods import Period


class Debt(Protocol):
    """An open claim."""

    @property
    def id(self) -> int: ...
    @property
    def kind(self) -> str: ...
    @property
    def parent_id(self) -> int | None: ...
    @property
    def amount(self) -> Decimal: ...
    @property
    def is_principal(self) -> bool: ...
    @property
    def service_day(self) -> date | None: ...


@dataclass(frozen=True, slots=True)
class Deferral:
    """Keeps claims, with their costs and interest, from being asked for."""

    contract_id: int
    reason: DeferralReason
    claim_ids: frozenset[int]
    limit: Decimal | None = None
    """Only so much of the claims is deferred, and none of their costs."""
    days: Period | None = None
    """The instalments for these days are covered too."""
    before: date | None = None
    """Every invoice for earlier days is covered too."""
    rates: tuple[tuple[date, Decimal], ...] = ()
    hold_id: int | None = None

    def parts(self, debts: Sequence[Debt]) -> dict[int, Decimal]:
        """What it defers of each debt. A limit covers the oldest first."""
        ids = {*self.claim_ids, *(debt.id for debt in debts if self._is_for_its_days(debt))}
        covered = [debt for debt in debts if debt.id in ids or debt.parent_id in ids]
        if self.limit is None:
            return {debt.id: debt.amount for debt in covered}
        parts, left = {}, self.limit
        for debt in covered:
            if left > 0 and (debt.is_principal or debt.id in ids):
                parts[debt.id] = min(left, debt.amount)
                left -= parts[debt.id]
        return parts

    def next_rate(self, debts: Sequence[Debt]) -> tuple[date, Decimal] | None:
        """The day and amount of the first rate that is not paid in full."""
        still_open = sum(self.parts(debts).values(), ZERO)
        paid = sum((amount for _, amount in self.rates), ZERO) - still_open
        for day, amount in self.rates:
            if (paid := paid - amount) < 0:
                return day, amount
        return None

    def passes_to(
        self,
        debts: Sequence[Debt],
        closed: Collection[int],
        unpaid: Mapping[int, Decimal],
        day: date,
        *,
        counted: Collection[int] = (),
    ) -> "Inheritance | None":
        """What it defers of a new invoice whose last day of performance is `day`.

        The invoice closes the instalments `closed`, and replaces the invoices in `unpaid`, which
        gives what each of them had open. Those in `counted` have passed it to another already.
        """
        if self.before:
            return Inheritance(self, None, ZERO) if day < self.before else None
        replaced = {pk: amount for pk, amount in unpaid.items() if pk in self.claim_ids}
        if replaced and (sum(replaced.values()) > 0 or not self.rates):
            before = sum((max(replaced[pk], ZERO) for pk in replaced if pk not in counted), ZERO)
            if self.limit is None:
                return Inheritance(self, None, before)
            others = self.parts([debt for debt in debts if debt.id not in closed])
            left = self.limit - sum(others.values(), ZERO)
            return Inheritance(self, left, min(left, before))
        parts = self.parts(debts)
        if in_closed := sum((part for pk, part in parts.items() if pk in closed), ZERO):
            elsewhere = {pk: part for pk, part in parts.items() if pk not in closed}
            return Inheritance(self, in_closed, in_closed, is_closing=True, elsewhere=elsewhere)
        return None

    def _is_for_its_days(self, debt: Debt) -> bool:
        return bool(self.days and debt.service_day and debt.service_day in self.days)


@dataclass(frozen=True, slots=True)
class Inheritance:
    """A deferral that goes on with the invoice in which its claims live on."""

    deferral: Deferral
    limit: Decimal | None
    before: Decimal
    """What it deferred of the claims that the invoice takes over."""
    is_closing: bool = False
    """It comes from instalments or one-off lines, which are only a part of the invoice."""
    elsewhere: Mapping[int, Decimal] = field(default_factory=dict)
    """By claim, what such a one goes on deferring beside the invoice."""

    def of(self, amount: Decimal) -> Decimal:
        """The deferred part of an invoice with so much to pay."""
        return max(ZERO, amount if self.limit is None else min(amount, self.limit))


def deferred_parts(
    debts: Sequence[Debt], deferrals: Iterable[Deferral]
) -> dict[int, tuple[Decimal, DeferralReason]]:
    """By debt, how much of it is deferred and why. `debts` are in the order of payment."""
    amounts = {debt.id: debt.amount for debt in debts}
    found: dict[int, tuple[Decimal, DeferralReason]] = {}
    for deferral in deferrals:
        for pk, part in deferral.parts(debts).items():
            so_far, reason = found.get(pk, (ZERO, deferral.reason))
            found[pk] = (min(so_far + part, amounts[pk]), reason)
    return found
