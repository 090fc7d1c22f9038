"""From lines to sums, the due date, and the mirror image that cancels an invoice."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from billing.content import InvoiceContent, Line, Payment, Reference, VatSum
from core.workdays import working_day_from
from tariffs.engine.taxes import vat_by_rate

# AVBFernwärmeV § 27 (1): two weeks after receipt at the earliest.
_LEAST_PAYMENT_DAYS = 14


def vat_sums(lines: Iterable[Line]) -> tuple[VatSum, ...]:
    return tuple(VatSum(*sums) for sums in vat_by_rate(lines))


def due_date(day: date, *, delivery_days: int, payment_days: int, federal_state: str) -> date:
    days = delivery_days + max(payment_days, _LEAST_PAYMENT_DAYS)
    return working_day_from(day + timedelta(days=days), federal_state)


def cancellation_of(
    original: InvoiceContent, *, number: str, day: date, reason: str
) -> InvoiceContent:
    """Mirrors the stored amounts; nothing is calculated anew."""
    if original.number is None:
        raise ValueError("A draft is discarded, not cancelled.")
    return InvoiceContent(
        kind="cancellation",
        number=number,
        date=day,
        seller=original.seller,
        buyer=original.buyer,
        supply=original.supply,
        period=original.period,
        lines=tuple(
            replace(line, quantity=-line.quantity, net=-line.net, gross=line.gross and -line.gross)
            for line in original.lines
        ),
        vat_sums=tuple(replace(part, net=-part.net, vat=-part.vat) for part in original.vat_sums),
        deductions=tuple(
            replace(part, gross=-part.gross, vat=-part.vat) for part in original.deductions
        ),
        payment=Payment("none"),
        kwh=-original.kwh,
        subject=reason,
        service_date=original.service_date,
        retention_notice=original.retention_notice,
        cancels=Reference(original.number, original.date),
    )
