"""Writes proposals as drafts or as issued invoices. The caller holds the contracts' locks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from django.utils import timezone

from billing import codec
from billing.account.invoices import book_invoices
from billing.content import InvoiceContent
from billing.documents.operations import queue_pdfs
from billing.invoices.models import Invoice, InvoiceVat, SharedContent
from billing.invoices.proposals import Proposal
from billing.one_offs.models import OneOffLine
from core import numbering
from core.models import Actor
from networks.models import Supplier

_REWRITTEN = [field.name for field in Invoice._meta.concrete_fields if not field.primary_key]


def save_drafts(proposals: Sequence[Proposal], *, run_id: int | None) -> list[Invoice]:
    """A draft of the same days is rewritten, so that links to it stay good."""
    return write([_row(proposal, proposal.content, run_id) for proposal in proposals])


def save_issued(
    proposals: Sequence[Proposal], *, run_id: int | None, today: date, actor: Actor
) -> list[Invoice]:
    """Numbers, freezes and books in the caller's transaction; the PDFs follow its commit."""
    if not proposals:
        return []
    numbers = take_numbers([proposal.contract.supplier_id for proposal in proposals], today)
    invoices = [
        _row(proposal, replace(proposal.content, number=number), run_id)
        for proposal, number in zip(proposals, numbers, strict=True)
    ]
    write_issued(invoices, actor)
    attach_one_off_lines(invoices)
    book_invoices(invoices, actor=actor)
    queue_pdfs([invoice.pk for invoice in invoices])
    return invoices


def take_numbers(supplier_ids: Sequence[int], today: date) -> list[str]:
    """One series per prefix and year of issue. The counters are locked in a fixed order."""
    suppliers = Supplier.objects.filter(pk__in=set(supplier_ids))
    series = {
        pk: f"{prefix}-{today.year}" for pk, prefix in suppliers.values_list("pk", "invoice_prefix")
    }
    taken = {
        pk: iter(numbering.take(f"invoice:{series[pk]}", count))
        for pk, count in sorted(Counter(supplier_ids).items())
    }
    return [f"{series[pk]}-{next(taken[pk]):06}" for pk in supplier_ids]


def row_for(content: InvoiceContent, **columns: object) -> Invoice:
    invoice = Invoice(
        number=content.number,
        kind=content.kind,
        date=content.date,
        due_date=content.payment.due_date,
        first_day=content.period.first if content.period else None,
        last_day=content.period.last if content.period else None,
        kwh=content.kwh,
        net=content.net,
        vat=content.vat,
        gross=content.gross,
        paid=content.paid,
        balance=content.balance,
        **columns,
    )
    invoice.content = content
    return invoice


def _row(proposal: Proposal, content: InvoiceContent, run_id: int | None) -> Invoice:
    return row_for(
        content,
        pk=proposal.draft_id,
        contract_id=proposal.contract.id,
        supplier_id=proposal.contract.supplier_id,
        replaces_id=proposal.replaces_id,
        payment_days=proposal.payment_days,
        hold_reason=proposal.hold_reason,
        run_id=run_id,
    )


def write_issued(invoices: list[Invoice], actor: Actor) -> None:
    now = timezone.now()
    for invoice in invoices:
        invoice.issued_at, invoice.issued_by_id = now, actor.pk if actor else None
    write(invoices)
    InvoiceVat.objects.bulk_create(
        InvoiceVat(invoice_id=invoice.pk, rate=part.rate, net=part.net, vat=part.vat)
        for invoice in invoices
        for part in invoice.content.vat_sums
    )


def write(invoices: list[Invoice]) -> list[Invoice]:
    if not invoices:
        return []
    encoded = [codec.encode(invoice.content) for invoice in invoices]
    shared_ids = _shared_ids({one.shared_digest: one.shared for one in encoded})
    for invoice, one in zip(invoices, encoded, strict=True):
        invoice.stored, invoice.shared_id = one.own, shared_ids[one.shared_digest]
    drafted = [invoice for invoice in invoices if invoice.pk]
    new = [invoice for invoice in invoices if not invoice.pk]
    # An upsert rewrites many rows in one plain statement, where bulk_update builds a CASE each.
    Invoice.objects.bulk_create(
        drafted, update_conflicts=True, unique_fields=["id"], update_fields=_REWRITTEN
    )
    Invoice.objects.bulk_create(new)
    return invoices


def _shared_ids(texts: dict[str, str]) -> dict[str, int]:
    rows = SharedContent.objects.filter(digest__in=texts).values_list("digest", "pk")
    known = dict(rows.all())
    if missing := sorted(texts.keys() - known.keys()):
        SharedContent.objects.bulk_create(
            (SharedContent(digest=digest, stored=texts[digest]) for digest in missing),
            ignore_conflicts=True,
        )
        known = dict(rows.all())
    return known


def attach_one_off_lines(invoices: Iterable[Invoice]) -> None:
    lines = [
        OneOffLine(pk=line.one_off_id, invoice_id=invoice.pk)
        for invoice in invoices
        for line in invoice.content.lines
        if line.one_off_id
    ]
    OneOffLine.objects.bulk_update(lines, ["invoice"])
