"""What a new invoice takes over from the account. Its first page and its booking both ask here."""

from collections.abc import Sequence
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


def absorbed_by(
    invoices: Sequence[tuple[InvoiceContent, Period | None]],
    claims: Sequence[Debt],
    cancelled: Sequence[Cancelled],
    holds: Sequence[Deferral],
) -> list[Absorbed]:
    """For invoices of one contract that are issued together. Nothing goes into two of them.

    Each comes with the service days whose instalments it settles.
    """
    left = {claim.id: claim for claim in claims}
    closings = []
    for _, days in invoices:
        own = [one for one in left.values() if days and one.service_day and one.service_day in days]
        closings.append({claim.id: left.pop(claim.id).amount for claim in own})
    amounts = {pk: claim.amount for pk, claim in left.items()}
    waiting = {pk for bill in cancelled for pk in bill.paid_out}
    ends = {bill.claim_id: bill.ends for bill in cancelled}
    begun = {bill.claim_id for bill in cancelled if bill.is_begun}
    found = []
    for (content, days), closed in zip(invoices, closings, strict=True):
        replaced = [one for one in cancelled if days and one.days.overlap(days)]
        replaced = [one for one in replaced if ends[one.claim_id]]
        first_for = [one for one in replaced if one.claim_id not in begun]
        paid_out = {}
        for pk, claim in left.items():
            amount = sum((bill.paid_out.get(pk, ZERO) for bill in first_for), ZERO)
            if claim.kind == Entry.Kind.REFUND and pk not in waiting:
                amount = claim.amount  # of a cancelled credit note, which nothing replaces by name
            if amount := min(amount, amounts[pk]):
                paid_out[pk], amounts[pk] = amount, amounts[pk] - amount
        unpaid = {bill.claim_id: bill.unpaid for bill in replaced}
        day = content.last_service_day
        passing = (hold.passes_to(claims, closed, unpaid, day, counted=begun) for hold in holds)
        inheritances = [one for one in passing if one]
        for pk in unpaid:
            ends[pk] = tuple(end for end in ends[pk] if days and end not in days)
            begun.add(pk)
        is_final = bool(days and days.last == date.max)
        unfinished = frozenset(pk for pk in unpaid if ends[pk])
        found.append(Absorbed(closed, replaced, paid_out, inheritances, is_final, unfinished))
    return found
