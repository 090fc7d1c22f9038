"""Which claims a new payment pays (BGB § 366)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from billing.account import write_offs
from billing.account.ledger import Item, Ledger
from billing.account.models import Entry
from billing.account.replacements import promises_refund
from billing.instalments.queries import plan_history
from contracts.facts import ContractFacts
from contracts.queries import load_facts
from core.money import ZERO

# A rate or instalment that comes earlier than this is not told from any other payment.
_EARLY_RATE = timedelta(days=20)
_ROUNDED_UP = Decimal("1.15")


@dataclass(frozen=True, slots=True)
class NewPayment:
    entry: Entry
    named: Collection[int]
    successor: Entry | None = None
    """The bill in which a named claim lives on."""


def apply(ledger: Ledger, payments: Sequence[NewPayment]) -> None:
    """Allocates the payments in the order given. The caller settles the ledger."""
    transfers = [one for one in payments if one.entry.method != Entry.Method.DEBIT]
    debits = [one for one in payments if one.entry.method == Entry.Method.DEBIT]
    for payment in debits:
        _apply_debit(ledger, payment)
    _recover_by_debits(ledger, [one for one in debits if ledger.item(one.entry).amount])
    rules = _Transfers(ledger, {payment.entry.contract_id for payment in transfers})
    for payment in transfers:
        rules.apply(payment)


def _apply_debit(ledger: Ledger, debit: NewPayment) -> None:
    """It pays exactly what it was drawn for; otherwise that would be drawn again."""
    money, bill = ledger.item(debit.entry), debit.successor
    claims = ledger.claims(debit.entry.contract_id)
    ledger.pay(money, [claim for claim in claims if claim.id in debit.named])
    if bill:
        ledger.pay(money, [claim for claim in claims if claim.place.debt_id == bill.pk])
        if money.amount and promises_refund(bill):
            ledger.pay_arrears(money, bill.date)
            ledger.set_to_refund(money, True)


def _recover_by_debits(ledger: Ledger, debits: Sequence[NewPayment]) -> None:
    """Their claims may have been written off while they were at the bank."""
    given_up = write_offs.standing_write_offs({debit.entry.contract_id for debit in debits})
    for debit in debits:
        own = [one for one in given_up[debit.entry.contract_id] if one.parent_id in debit.named]
        write_offs.recover(ledger, ledger.item(debit.entry), own, debit.entry.date)


class _Transfers:
    def __init__(self, ledger: Ledger, contract_ids: Collection[int]) -> None:
        self.ledger, self.contract_ids = ledger, contract_ids

    @cached_property
    def facts(self) -> dict[int, ContractFacts]:
        return load_facts(self.contract_ids)

    @cached_property
    def instalments(self) -> dict[int, set[Decimal]]:
        """The amounts of the latest plan, and of the one that it takes over from."""
        history = plan_history(self.contract_ids)
        return {pk: {plan.amount for plan in plans[-2:]} for pk, plans in history.items()}

    @cached_property
    def write_offs(self) -> dict[int, list[Entry]]:
        return write_offs.standing_write_offs(self.contract_ids)

    def apply(self, payment: NewPayment) -> None:
        ledger, entry = self.ledger, payment.entry
        money, contract_id = ledger.item(entry), entry.contract_id
        named = {*payment.named, *([payment.successor.pk] if payment.successor else [])}
        self._pay_named(money, named)
        if entry.parent_id:
            return  # it waits for the bill that replaces the one it names
        self._recover(
            money, [one for one in self.write_offs[contract_id] if one.parent_id in named]
        )
        if money.amount == entry.amount:
            self._pay_exact(money)
        ledger.pay_undeferred(money)
        if not money.amount or self._is_next_instalment(money):
            return
        ledger.pay(money, ledger.claims(contract_id))
        if self._is_for_write_offs(money):
            self._recover(money, self.write_offs[contract_id])

    def _pay_named(self, money: Item, named: Collection[int]) -> None:
        """A contract's "always the oldest" does not keep a deferred claim from being paid."""
        if not named:
            return
        claims = self.ledger.claims(money.entry.contract_id)
        chosen = [claim for claim in claims if {claim.id, claim.place.debt_id} & {*named}]
        if chosen and chosen != claims[: len(chosen)] and self._oldest_first(money):
            deferred = self.ledger.deferred(money.entry.contract_id)
            chosen = [claim for claim in chosen if claim.id in deferred]
        self.ledger.pay(money, chosen)

    def _pay_exact(self, money: Item) -> None:
        """Who pays exactly an instalment or a rate means that one; of several, the oldest."""
        entry = money.entry
        claims = self.ledger.claims(entry.contract_id)
        deferred = self.ledger.deferred(entry.contract_id) if claims else {}
        instalments = [
            claim
            for claim in claims
            if claim.entry.kind == Entry.Kind.INSTALMENT
            and claim.id not in deferred
            and claim.entry.due_date <= entry.date + _EARLY_RATE
            and -entry.amount in (claim.amount, claim.entry.amount)
        ]
        matches: list[tuple[date, list[Item]]] = []
        if instalments and (instalments[0] is claims[0] or not self._oldest_first(money)):
            matches.append((instalments[0].entry.due_date, instalments[:1]))
        for plan in self.ledger.holds(entry.contract_id) if deferred else ():
            rate = plan.next_rate(claims)
            if rate and rate[1] == -entry.amount and rate[0] <= entry.date + _EARLY_RATE:
                parts = plan.parts(claims)
                matches.append((rate[0], [claim for claim in claims if claim.id in parts]))
        if matches:
            self.ledger.pay(money, min(matches, key=lambda match: match[0])[1])

    def _oldest_first(self, money: Item) -> bool:
        return self.facts[money.entry.contract_id].terms_on(money.entry.date).allocate_to_oldest

    def _has_ended(self, money: Item) -> bool:
        end = self.facts[money.entry.contract_id].supply_end
        return end is not None and end < money.entry.date

    def _is_next_instalment(self, money: Item) -> bool:
        """A standing order can come before its instalment is booked. It then waits as a credit."""
        contract_id = money.entry.contract_id
        if not (self.write_offs[contract_id] or self.ledger.claims(contract_id)):
            return False
        paid = -money.entry.amount
        if paid in (one.amount for one in self.ledger.claims(contract_id)):
            return False
        plans = self.instalments.get(contract_id, ())
        return any(one <= paid <= one * _ROUNDED_UP for one in plans) and not self._has_ended(money)

    def _is_for_write_offs(self, money: Item) -> bool:
        """What is left of a running contract's rounded-up instalment is not meant for them."""
        entries = self.write_offs[money.entry.contract_id]
        given_up = sum((entry.amount for entry in entries), ZERO)
        return bool(entries and money.amount) and (
            money.amount in (money.entry.amount, given_up) or self._has_ended(money)
        )

    def _recover(self, money: Item, entries: Sequence[Entry]) -> None:
        if entries and money.amount:
            contract_id = money.entry.contract_id
            write_offs.recover(self.ledger, money, entries, money.entry.date)
            self.write_offs[contract_id] = write_offs.standing_write_offs([contract_id])[
                contract_id
            ]
