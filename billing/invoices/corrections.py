"""An issued invoice is never changed. It is cancelled, and its days are billed anew."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from billing.account.invoices import book_cancellation
from billing.calculation import totals
from billing.documents.operations import queue_pdfs
from billing.invoices import locks, rows
from billing.invoices.models import Invoice
from core import audit
from core.errors import Refused
from core.models import Actor


class NotCancellable(Refused):
    pass


@transaction.atomic
def cancel_all(
    invoices: Sequence[Invoice], *, reason: str, today: date, actor: Actor
) -> list[Invoice]:
    """Latest first, so that each one's instalment plan gives way to the one before."""
    locks.lock_with_neighbours(invoice.contract_id for invoice in invoices)
    latest_first = sorted(invoices, key=lambda one: one.last_day or date.min, reverse=True)
    return [cancel(invoice, reason=reason, today=today, actor=actor) for invoice in latest_first]


@transaction.atomic
def cancel(invoice: Invoice, *, reason: str, today: date, actor: Actor) -> Invoice:
    """Returns the cancellation. The original's one-off lines wait for the next bill again."""
    if not reason.strip():
        raise Refused("Bitte nennen Sie den Grund der Stornierung.", field="reason")
    locks.lock_with_neighbours([invoice.contract_id])
    original = Invoice.objects.select_related("shared").get(pk=invoice.pk)
    _check_cancellable(original)
    [number] = rows.take_numbers([original.supplier_id], today)
    content = totals.cancellation_of(
        original.content, number=number, day=today, reason=reason.strip()
    )
    cancellation = rows.row_for(
        content,
        contract_id=original.contract_id,
        supplier_id=original.supplier_id,
        cancels=original,
    )
    rows.write_issued([cancellation], actor)
    original.one_off_lines.update(invoice=None)
    book_cancellation(cancellation, actor=actor)
    audit.record(actor, original, f"Storniert mit {number}: {content.subject}")
    queue_pdfs([cancellation.pk])
    return cancellation


def _check_cancellable(invoice: Invoice) -> None:
    if invoice.is_draft:
        raise NotCancellable("Ein Entwurf wird nicht storniert, sondern verworfen.")
    if invoice.cancels_id:
        raise NotCancellable("Eine Stornorechnung lässt sich nicht stornieren.")
    if invoice.state == Invoice.State.CANCELLED:
        raise NotCancellable(
            f"Die Rechnung {invoice.number} ist schon storniert, mit {invoice.cancellation.number}."
        )
