"""What a new invoice takes over from the account. Its first page and its booking both ask here."""

from collections.abc import Sequence
from dataclasses import dataclass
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

    @property
    def written_off(self) -> Decimal:
        return sum((bill.written_off for bill in self.replaced), ZERO)

    @property
    def insolvency(self) -> Deferral | None:
        """The one before whose opening the invoice's days lie."""
        return next((one.deferral for one in self.inheritances if one.deferral.before), None)


def absorbed_by(
    content: InvoiceContent,
    days: Period | None,
    claims: Sequence[Debt],
    cancelled: Sequence[Cancelled],
    holds: Sequence[Deferral],
) -> Absorbed:
    """`days` are the service days whose instalments the invoice settles."""
    closed = {
        claim.id: claim.amount
        for claim in claims
        if days and claim.service_day and claim.service_day in days
    }
    replaced = [bill for bill in cancelled if days and bill.days.overlap(days)]
    waiting = {pk for bill in cancelled for pk in bill.paid_out}
    paid_out = {}
    for claim in claims:
        amount = sum((bill.paid_out.get(claim.id, ZERO) for bill in replaced), ZERO)
        if claim.kind == Entry.Kind.REFUND and claim.id not in waiting:
            amount = claim.amount  # of a cancelled credit note, which nothing replaces by name
        if amount and claim.id not in closed:
            paid_out[claim.id] = min(amount, claim.amount)
    unpaid = {bill.claim_id: bill.unpaid for bill in replaced}
    passing = (hold.passes_to(claims, closed, unpaid, content.last_service_day) for hold in holds)
    is_final = bool(days and days.last == date.max)
    return Absorbed(closed, replaced, paid_out, [one for one in passing if one], is_final)
