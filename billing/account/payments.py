"""Money that comes in, comes back or goes out, in bulk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.db import transaction

from billing.account import applying, write_offs
from billing.account.ledger import Ledger, booked_under, reversal_of
from billing.account.models import Entry
from billing.account.replacements import successors
from core import german
from core.errors import Refused
from core.models import Actor
from core.money import ZERO, cents


class BadAmount(Refused):
    def __init__(self) -> None:
        super().__init__(
            "Der Betrag muss größer als null sein und auf ganze Cent lauten.", field="amount"
        )


class NotEnoughCredit(Refused):
    def __init__(self, amount: Decimal, credit: Decimal) -> None:
        super().__init__(
            f"{german.euro(amount)} können nicht erstattet werden: "
            f"Das Guthaben beträgt {german.euro(credit)}.",
            field="amount",
        )


@dataclass(frozen=True, slots=True)
class Incoming:
    contract_id: int
    amount: Decimal
    day: date
    text: str = ""
    method: str = Entry.Method.TRANSFER
    item_ids: tuple[int, ...] = ()
    """The entries that the payment names."""
    key: str | None = None
    """A payment whose key is on the account already is not booked again."""


@dataclass(frozen=True, slots=True)
class Returned:
    payment_id: int
    day: date
    reason: str
    fee: Decimal = ZERO
    claim_id: int | None = None
    """The debt that the fee belongs to, if not the one that is open again."""


@dataclass(frozen=True, slots=True)
class Outgoing:
    contract_id: int
    amount: Decimal
    day: date
    text: str = ""
    method: str = Entry.Method.TRANSFER
    key: str | None = None


_Order = TypeVar("_Order", Incoming, Outgoing)


def check_amount(amount: Decimal) -> None:
    if amount <= 0 or amount != cents(amount):
        raise BadAmount


@transaction.atomic
def book_payments(payments: Sequence[Incoming], *, actor: Actor) -> list[Entry]:
    """Returns an entry for each payment, in the same order.

    A payment that names a closed instalment or a cancelled invoice is one for the bill in which
    that lives on.
    """
    ledger = Ledger((payment.contract_id for payment in payments), actor)
    still_open = {
        claim.id: claim.amount
        for payment in payments
        if payment.item_ids
        for claim in ledger.claims(payment.contract_id)
    }
    bills = successors(
        {pk for one in payments for pk in one.item_ids if still_open.get(pk, ZERO) < one.amount}
    )
    successor = {
        payment: next((bills[pk] for pk in payment.item_ids if pk in bills), None)
        for payment in payments
    }
    waiting = {one: bill for one, bill in successor.items() if bill and hasattr(bill, "reversal")}
    entries, fresh = _post(ledger, payments, Entry.Kind.PAYMENT, waiting)
    applying.apply(
        ledger,
        [applying.NewPayment(entry, one.item_ids, successor[one]) for one, entry in fresh],
    )
    ledger.settle()
    return entries


@transaction.atomic
def book_returns(returns: Sequence[Returned], *, actor: Actor) -> list[Entry]:
    """Reopens what the payments had paid, and charges the bank's fee. Returns the reversals."""
    payments = Entry.objects.filter(kind=Entry.Kind.PAYMENT, reverses__isnull=True).in_bulk(
        [returned.payment_id for returned in returns]
    )
    if any(returned.payment_id not in payments for returned in returns):
        raise Refused("Nur eine gebuchte Zahlung kann zurückgegeben werden.")
    ledger = Ledger((payment.contract_id for payment in payments.values()), actor)
    reversals = {
        entry.reverses_id: entry for entry in Entry.objects.filter(reverses_id__in=payments)
    }
    fresh = []
    for returned in returns:
        if returned.payment_id not in reversals:
            payment = payments[returned.payment_id]
            reversals[payment.pk] = reversal_of(
                payment, returned.day, f"Rücklastschrift: {returned.reason}"
            )
            fresh.append((returned, payment))
    reopened = ledger.reverse([(payment, reversals[payment.pk]) for _, payment in fresh])
    if fresh:
        day = max(reversals[payment.pk].date for _, payment in fresh)
        write_offs.restore(ledger, [payment for _, payment in fresh], day)
    debts = {item.entry.contract_id: item.place.debt_id for item in reopened}
    drawn_for = Entry.objects.in_bulk({*debts.values(), *(one.claim_id for one, _ in fresh)})
    fees = [
        return_fee_entry(
            payment.contract_id,
            returned.fee,
            returned.day,
            drawn_for.get(returned.claim_id or debts.get(payment.contract_id)),
        )
        for returned, payment in fresh
        if returned.fee > 0
    ]
    ledger.post(fees)
    ledger.settle()
    return [reversals[returned.payment_id] for returned in returns]


def return_fee_entry(contract_id: int, fee: Decimal, day: date, claim: Entry | None) -> Entry:
    """Not saved yet."""
    return Entry(
        contract_id=contract_id,
        kind=Entry.Kind.BANK_FEE,
        amount=fee,
        date=day,
        text="Bankentgelt für die Rücklastschrift",
        parent=claim,
    )


@transaction.atomic
def book_refunds(refunds: Sequence[Outgoing], *, actor: Actor) -> list[Entry]:
    """Pays out credits, those that wait for it first."""
    ledger = Ledger((refund.contract_id for refund in refunds), actor)
    entries, fresh = _post(ledger, refunds, Entry.Kind.REFUND, {})
    for refund, entry in fresh:
        claim = ledger.item(entry)
        for credit in sorted(ledger.credits(refund.contract_id), key=lambda c: not c.to_refund):
            ledger.pay(credit, [claim])
        if claim.amount:
            raise NotEnoughCredit(refund.amount, refund.amount - claim.amount)
    ledger.save()
    return entries


def _post(
    ledger: Ledger, orders: Sequence[_Order], kind: Entry.Kind, parents: Mapping[_Order, Entry]
) -> tuple[list[Entry], list[tuple[_Order, Entry]]]:
    """An entry for every order, and the orders that were not on the account before."""
    known = booked_under(order.key for order in orders)
    entries, fresh = [], []
    for order in orders:
        check_amount(order.amount)
        entry = known.get(order.key)
        if entry is None:
            entry = Entry(
                contract_id=order.contract_id,
                kind=kind,
                amount=-order.amount if kind == Entry.Kind.PAYMENT else order.amount,
                date=order.day,
                text=order.text or f"{kind.label} ({Entry.Method(order.method).label})",
                method=order.method,
                parent=parents.get(order),
                key=order.key or None,
            )
            fresh.append((order, entry))
            if order.key:
                known[order.key] = entry
        entries.append(entry)
    ledger.post([entry for _, entry in fresh])
    return entries, fresh
