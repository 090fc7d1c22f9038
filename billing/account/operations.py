"""What staff do to a single account."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account import receipts, transfers, write_offs
from billing.account.ledger import Ledger, booked_under, reversal_of
from billing.account.models import ADVANCES, MISASSIGNED, Entry
from billing.account.payments import (
    Incoming,
    Outgoing,
    book_payments,
    book_refunds,
    check_amount,
)
from billing.instalments.schedule import NOTICE
from contracts.models import Contract
from contracts.queries import terms_of
from contracts.queries.vat import SupplyVat
from core import audit, german, registry
from core.errors import Refused
from core.models import Actor, Message
from core.money import ZERO
from core.outbox.operations import supersede

_NOT_REVERSIBLE: dict[str, str] = {
    Entry.Kind.INVOICE: "Eine Rechnung wird auf ihrer eigenen Seite storniert.",
    Entry.Kind.CLOSING: "Diese Buchung gehört zur Abrechnung und wird nur mit ihr storniert.",
    Entry.Kind.CARRY_OVER: "Dieser Übertrag gehört zur Rechnung und wird nur mit ihr storniert.",
}

before_reversal: registry.Hooks[Callable[[Entry, Actor], None]] = registry.Hooks()
"""Lets what rests on an entry follow its reversal by hand, or refuse it."""
_DEMANDED_ALONE = (Entry.Kind.PREPAYMENT, Entry.Kind.DEPOSIT, Entry.Kind.PENALTY)
"""Each has a letter of its own, whose key is the entry's kind and id."""


def check_not_future(day: date, today: date) -> None:
    if day > today:
        raise Refused(f"Der {german.day(day)} liegt in der Zukunft.", field="day")


@transaction.atomic
def record_payment(contract: Contract, payment: Incoming, *, today: date, actor: Actor) -> Entry:
    check_not_future(payment.day, today)
    (entry,) = book_payments([payment], actor=actor)
    audit.record(actor, contract, f"Zahlung von {german.euro(payment.amount)} gebucht")
    return entry


@transaction.atomic
def record_refund(contract: Contract, refund: Outgoing, *, today: date, actor: Actor) -> Entry:
    """For money that was paid out in cash or by a transfer made elsewhere."""
    check_not_future(refund.day, today)
    (entry,) = book_refunds([refund], actor=actor)
    audit.record(actor, contract, f"Erstattung von {german.euro(refund.amount)} gebucht")
    return entry


@transaction.atomic
def reverse(
    entry: Entry, *, reason: str, day: date, actor: Actor, misassigned: bool = False
) -> Entry:
    """Posts the entry's reversal, and for a transfer that of its other side too.

    `misassigned` says that the entry's bank line is open again, and will be booked anew.
    """
    other = transfers.other_side(entry)
    ledger = Ledger([entry.contract_id, (other or entry).contract_id], actor)
    if entry.kind in _NOT_REVERSIBLE:
        raise Refused(_NOT_REVERSIBLE[entry.kind])
    if not Entry.objects.standing().filter(pk=entry.pk).exists():
        raise Refused("Diese Buchung ist schon storniert oder selbst ein Storno.")
    if entry.kind in ADVANCES and receipts.is_billed(entry):
        raise Refused("Dieser Abschlag ist abgerechnet. Stornieren Sie zuerst die Abrechnung.")
    if not misassigned:
        for follow in before_reversal:
            follow(entry, actor)
    reversal = reversal_of(entry, day, f"Storno: {entry.text} ({reason})")
    reversal.key = f"{MISASSIGNED}{entry.pk}" if misassigned else None
    ledger.reverse([(entry, reversal), *([(other, reversal_of(other, day))] if other else [])])
    write_offs.restore(ledger, [entry], reversal.date)
    ledger.settle()
    if entry.kind in _DEMANDED_ALONE:
        supersede(Message.objects.filter(key=f"{entry.kind}:{entry.pk}"), f"Storniert: {reason}")
    audit.record(actor, entry.contract, f"„{entry}“ storniert: {reason}")
    return reversal


@transaction.atomic
def write_off(claim: Entry, *, amount: Decimal, reason: str, day: date, actor: Actor) -> None:
    """Gives up so much of the claim, with its VAT."""
    check_amount(amount)
    ledger = Ledger([claim.contract_id], actor)
    item = ledger.item(claim)
    if amount > item.amount:
        open_amount = german.euro(max(item.amount, ZERO))
        raise Refused(f"Von dieser Forderung sind nur {open_amount} offen.", field="amount")
    if claim.kind in ADVANCES and not receipts.is_billed(claim):
        raise Refused(
            "Ein Abschlag wird nicht ausgebucht: Die nächste Abrechnung schließt ihn. "
            "Soll er entfallen, stornieren Sie ihn."
        )
    if claim.kind == Entry.Kind.DEPOSIT:
        raise Refused("Eine Sicherheit wird nicht ausgebucht. Stornieren Sie ihre Anforderung.")
    write_offs.write_off(
        ledger, claim, amount, text=f"Ausbuchung: {claim.text} ({reason})", day=day
    )
    ledger.save()
    audit.record(actor, claim.contract, f"{german.euro(amount)} ausgebucht: {reason}")


@transaction.atomic
def charge(entries: Sequence[Entry], *, actor: Actor) -> list[Entry]:
    """Posts costs, interest and the like. One whose key is on the account already is left out."""
    ledger = Ledger((entry.contract_id for entry in entries), actor)
    known = booked_under(entry.key for entry in entries)
    fresh = [entry for entry in entries if entry.key not in known]
    ledger.post(fresh)
    ledger.settle()
    return fresh


@transaction.atomic
def charge_fee(
    contract: Contract, *, amount: Decimal, text: str, due: date, today: date, actor: Actor
) -> Entry:
    """Damages without VAT. Anything that is a service belongs on an invoice."""
    check_amount(amount)
    check_due(due, today)
    fee = Entry(
        contract=contract, kind=Entry.Kind.FEE, amount=amount, date=today, due_date=due, text=text
    )
    charge([fee], actor=actor)
    audit.record(actor, contract, f"„{fee}“ berechnet")
    return fee


def check_due(due: date, today: date) -> None:
    if due < today:
        raise Refused("Die Fälligkeit darf nicht in der Vergangenheit liegen.", field="due")


@transaction.atomic
def book_opening_balances(amounts: Mapping[int, Decimal], *, day: date, actor: Actor) -> None:
    """The balances that another system left, by contract id; once per contract."""
    entries = [
        Entry(
            contract_id=contract_id,
            kind=Entry.Kind.OPENING,
            amount=amount,
            date=day,
            text="Saldo aus dem bisherigen System",
            key=f"opening:{contract_id}",
        )
        for contract_id, amount in amounts.items()
        if amount
    ]
    charge(entries, actor=actor)


@transaction.atomic
def book_prepayment(
    contract: Contract, *, amount: Decimal, due: date, today: date, actor: Actor
) -> Entry:
    """A single prepayment, which the next bill deducts like an instalment (§ 28).

    A due day that leaves two weeks, but no time for the letter to arrive, moves by that time.
    """
    check_amount(amount)
    earliest = terms_of(contract, today).earliest_due(today)
    if due < today + NOTICE:
        raise Refused(
            f"Eine Vorauszahlung ist frühestens am {german.day(earliest)} fällig, "
            "zwei Wochen nach Zugang der Aufforderung.",
            field="due",
        )
    due = max(due, earliest)
    ledger = Ledger([contract.pk], actor)
    entry = Entry(
        contract=contract,
        kind=Entry.Kind.PREPAYMENT,
        amount=amount,
        date=today,
        due_date=due,
        text="Vorauszahlung",
        reference=f"{contract.number}/VZ-{today:%Y%m%d}",
        vat_rate=SupplyVat([contract.pk]).on(contract.pk, due),
        service_day=min(due, contract.supply_end or date.max),
    )
    if receipts.is_billed(entry):
        raise Refused("Dieser Vertrag ist schon bis zu diesem Tag abgerechnet.", field="due")
    ledger.post([entry])
    ledger.settle()
    return entry


@transaction.atomic
def mark_for_refund(contract: Contract, *, to_refund: bool, actor: Actor) -> None:
    """Holds the contract's credits for a refund, or frees them to be set against its claims."""
    ledger = Ledger([contract.pk], actor)
    if not (credits := ledger.credits(contract.pk)):
        raise Refused("Dieses Konto hat kein Guthaben.")
    for credit in credits:
        ledger.set_to_refund(credit, to_refund)
        if not to_refund:  # a clerk may also set it against what is disputed or deferred
            ledger.pay_undeferred(credit)
            ledger.pay(credit, ledger.claims(contract.pk))
    ledger.settle()
    purpose = "Erstattung" if to_refund else "Verrechnung"
    audit.record(actor, contract, f"Guthaben zur {purpose} vorgemerkt")


@transaction.atomic
def undo_advances(contract: Contract, day: date, actor: Actor) -> None:
    """No bill will follow a withdrawal, so what was paid goes back (BGB § 357 (1))."""
    ledger = Ledger([contract.pk], actor)
    advances = Entry.objects.standing().filter(contract=contract, kind__in=ADVANCES).order_by("pk")
    ledger.reverse([(one, reversal_of(one, day, f"Widerruf: {one.text}")) for one in advances])
    ledger.settle()
    if ledger.credits(contract.pk):
        mark_for_refund(contract, to_refund=True, actor=actor)


@transaction.atomic
def reassign(payment: Entry, claims: Sequence[Entry], *, today: date, actor: Actor) -> None:
    """Lets a payment pay these claims first, for a customer who says what it was meant for."""
    ledger = Ledger([payment.contract_id], actor)
    if not Entry.objects.standing().filter(pk=payment.pk, kind=Entry.Kind.PAYMENT).exists():
        raise Refused("Nur eine Zahlung, die nicht storniert ist, kann neu zugeordnet werden.")
    if any(claim.contract_id != payment.contract_id for claim in claims):
        raise Refused("Die Forderung gehört zu einem anderen Vertrag.", field="claims")
    ledger.release([(payment, today)])
    named = {claim.pk for claim in claims}
    chosen = ledger.claims(payment.contract_id, named)
    ledger.pay(ledger.item(payment), [one for one in chosen if {one.id, one.parent_id} & named])
    ledger.pay_undeferred(ledger.item(payment))
    ledger.pay(ledger.item(payment), chosen)
    ledger.settle()
    audit.record(actor, payment.contract, f"„{payment}“ neu zugeordnet")
