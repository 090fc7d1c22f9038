"""What a new invoice takes over from the account. Its first page and its booking both ask here."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from billing.account.deferrals import Debt, Deferral, Inheritance
from billing.account.models import Entry
from billing.account.replacements import Cancelled
from billing.content import InvoiceContent
from core.money import ZERO
from core.periods import Period


@dataclass(frozen=True, slots=True)
class Absorbed:
    closed: dict[int, Decimal]
    """By id, what is unpaid of its period's instalments."""
    replaced: list[Cancelled]
    paid_out: dict[int, Decimal]
    """By id, the refunds and other claims that a cancelled invoice's credit had paid."""
    inheritances: list[Inheritance]
    is_final: bool
    unfinished: frozenset[int]
    """The replaced claims for whose other days another invoice has to follow."""

    def still_waiting(self, cancelled: Sequence[Cancelled]) -> list[Cancelled]:
        """Those that the invoice leaves. It may spend what was kept for one that it begins."""
        replaced = {bill.claim_id for bill in self.replaced}
        return [
            replace(bill, paid_by={}, paid_out={}) if bill.claim_id in replaced else bill
            for bill in cancelled
            if bill.claim_id not in replaced - self.unfinished
        ]

    @property
    def insolvency(self) -> Deferral | None:
        """The one before whose opening the invoice's days lie."""
        return next((one.deferral for one in self.inheritances if one.deferral.before), None)


@dataclass(frozen=True, slots=True)
class NewInvoice:
    content: InvoiceContent
    days: Period | None
    """The service days whose instalments it settles."""
    reissued: Sequence[Cancelled]
    """The cancelled one-off invoices whose lines it has."""


@dataclass(frozen=True, slots=True)
class _Lines:
    """What was open of a one-off invoice whose lines become a part of a bill."""

    id: int
    amount: Decimal
    kind: str = Entry.Kind.INVOICE
    parent_id: int | None = None
    is_principal: bool = True
    service_day: date | None = None


def absorbed_by(
    invoices: Sequence[NewInvoice],
    claims: Sequence[Debt],
    cancelled: Sequence[Cancelled],
    holds: Sequence[Deferral],
) -> list[Absorbed]:
    """For invoices of one contract that are issued together. Nothing goes into two of them."""
    left = {claim.id: claim for claim in claims}
    closings = []
    for days in (invoice.days for invoice in invoices):
        own = [one for one in left.values() if days and one.service_day and one.service_day in days]
        closings.append({claim.id: left.pop(claim.id).amount for claim in own})
    amounts = {pk: claim.amount for pk, claim in left.items()}
    waiting = {pk for bill in cancelled for pk in bill.paid_out}
    ends = {bill.claim_id: bill.ends for bill in cancelled}
    begun = {bill.claim_id for bill in cancelled if bill.is_begun}
    found = []
    for invoice, closed in zip(invoices, closings, strict=True):
        days = invoice.days
        replaced = [one for one in cancelled if one.overlaps(days) and ends[one.claim_id]]
        first_for = [one for one in replaced if one.claim_id not in begun]
        paid_out = {}
        for pk, claim in left.items():
            amount = sum((bill.paid_out.get(pk, ZERO) for bill in first_for), ZERO)
            if claim.kind == Entry.Kind.REFUND and pk not in waiting:
                amount = claim.amount  # of a cancelled credit note, which nothing replaces by name
            if amount := min(amount, amounts[pk]):
                paid_out[pk], amounts[pk] = amount, amounts[pk] - amount
        inheritances = _inheritances(invoice, claims, closed, replaced, begun, holds)
        for bill in replaced:
            ends[bill.claim_id] = tuple(e for e in ends[bill.claim_id] if days and e not in days)
            begun.add(bill.claim_id)
        is_final = bool(days and days.last == date.max)
        unfinished = frozenset(bill.claim_id for bill in replaced if ends[bill.claim_id])
        replaced += invoice.reissued
        found.append(Absorbed(closed, replaced, paid_out, inheritances, is_final, unfinished))
    return found


def _inheritances(
    invoice: NewInvoice,
    claims: Sequence[Debt],
    closed: Collection[int],
    replaced: Sequence[Cancelled],
    begun: Collection[int],
    holds: Sequence[Deferral],
) -> list[Inheritance]:
    if invoice.days is None:
        replaced = invoice.reissued
    elif lines := [_Lines(one.claim_id, one.unpaid) for one in invoice.reissued if one.unpaid > 0]:
        claims, closed = [*lines, *claims], {*closed, *(one.id for one in lines)}
    unpaid = {bill.claim_id: bill.unpaid for bill in replaced}
    day = invoice.content.last_service_day
    passing = (hold.passes_to(claims, closed, unpaid, day, counted=begun) for hold in holds)
    return [one for one in passing if one]
