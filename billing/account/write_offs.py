"""Giving a claim up, and taking that back when its money comes after all."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Sum

from billing.account.ledger import Item, Ledger, reversal_of
from billing.account.models import Allocation, Entry
from core.money import ZERO, cents


def write_off(ledger: Ledger, claim: Entry, amount: Decimal, *, text: str, day: date) -> None:
    """One entry per VAT rate in the claim, since its VAT is corrected (UStG § 17 (2) no. 1)."""
    entries = [
        Entry(
            contract_id=claim.contract_id,
            kind=Entry.Kind.WRITE_OFF,
            amount=-part,
            date=day,
            text=text,
            reference=claim.reference,
            vat_rate=rate,
            parent=claim,
        )
        for rate, part in _by_vat_rate(claim, amount)
    ]
    for credit in ledger.post(entries):
        ledger.pay(credit, [ledger.item(claim)])


def _by_vat_rate(claim: Entry, amount: Decimal) -> list[tuple[Decimal, Decimal]]:
    """In proportion to the invoice's gross at each rate; the last part takes the odd cent."""
    if claim.invoice is None:
        return [(claim.vat_rate or ZERO, amount)]
    sums = [part for part in claim.invoice.content.vat_sums if part.gross > 0]
    if not sums:
        return [(ZERO, amount)]
    whole = Fraction(sum(part.gross for part in sums))
    parts = [(part.rate, cents(Fraction(amount * part.gross) / whole)) for part in sums[:-1]]
    parts.append((sums[-1].rate, amount - sum(share for _, share in parts)))
    return [(rate, share) for rate, share in parts if share]


def standing_write_offs(contract_ids: Collection[int]) -> defaultdict[int, list[Entry]]:
    """By contract id, those of the oldest claim first."""
    entries = Entry.objects.standing().filter(
        contract_id__in=contract_ids, kind=Entry.Kind.WRITE_OFF, parent__isnull=False
    )
    found = defaultdict(list)
    for entry in entries.select_related("parent").order_by("parent__due_date", "parent_id", "pk"):
        found[entry.contract_id].append(entry)
    return found


def recover(ledger: Ledger, payment: Item, write_offs: Sequence[Entry], day: date) -> None:
    """Pays written-off claims. Their VAT is owed again as far as they are paid (§ 17 (2) no. 1).

    An entry is reversed whole, so what stays unpaid is written off anew.
    """
    by_claim = defaultdict(list)
    for entry in write_offs:
        by_claim[entry.parent].append(entry)
    for claim, entries in by_claim.items():
        if claim is None or not payment.amount:
            break
        given_up = -sum((entry.amount for entry in entries), ZERO)
        paid = min(given_up, -payment.amount)
        reversals = [
            (entry, reversal_of(entry, day, f"Zahlung auf ausgebuchte Forderung: {claim.text}"))
            for entry in entries
        ]
        for _, reversal in reversals:
            reversal.parent = payment.entry
        ledger.reverse(reversals)
        ledger.pay(payment, [ledger.item(claim)], at_most=paid)
        if paid < given_up:
            latest = max(reversal.date for _, reversal in reversals)
            write_off(ledger, claim, given_up - paid, text=entries[-1].text, day=latest)


def restore(ledger: Ledger, payments: Sequence[Entry], day: date) -> None:
    """Writes off again what these payments, now reversed, had recovered."""
    undone = Entry.objects.filter(kind=Entry.Kind.WRITE_OFF, parent__in=payments)
    texts = dict(undone.values_list("reverses__parent", "reverses__text"))
    if not texts:
        return
    ledger.save()
    given_up = dict(undone.values_list("reverses__parent").annotate(Sum("amount")))
    released = Allocation.objects.filter(credit__in=payments, claim__in=texts, amount__lt=0)
    paid = dict(released.values_list("claim").annotate(Sum("amount")))
    for claim in Entry.objects.filter(pk__in=paid).order_by("pk"):
        if (amount := min(given_up[claim.pk], -paid[claim.pk], ledger.item(claim).amount)) > 0:
            write_off(ledger, claim, amount, text=texts[claim.pk], day=max(day, claim.date))
