"""Writes proposals as drafts or as issued invoices. The caller holds the contracts' locks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from billing.account import providers
from billing.account.invoices import book_invoices
from billing.content import InvoiceContent
from billing.documents.operations import queue_pdfs
from billing.invoices import rows
from billing.invoices.models import Invoice
from billing.invoices.proposals import Proposal, ask_for
from billing.one_offs.models import OneOffLine
from core.models import Actor


def save_drafts(proposals: Sequence[Proposal], *, run_id: int | None) -> list[Invoice]:
    """A draft of the same days is rewritten, so that links to it stay good."""
    return rows.write([_row(proposal, proposal.content, run_id) for proposal in proposals])


def save_issued(
    proposals: Sequence[Proposal], *, run_id: int | None, today: date, actor: Actor
) -> list[Invoice]:
    """Numbers, freezes and books in the caller's transaction; the PDFs follow its commit."""
    if not proposals:
        return []
    _ask_anew(proposals, today, actor)
    numbers = rows.take_numbers([proposal.contract.supplier_id for proposal in proposals], today)
    invoices = [
        _row(proposal, replace(proposal.content, number=number), run_id)
        for proposal, number in zip(proposals, numbers, strict=True)
    ]
    rows.write_issued(invoices, actor)
    attach_one_off_lines(invoices)
    book_invoices(invoices, actor=actor)
    queue_pdfs([invoice.pk for invoice in invoices])
    return invoices


def _ask_anew(proposals: Sequence[Proposal], today: date, actor: Actor) -> None:
    """For the invoices whose accounts are not as they were when these were proposed."""
    if replacing := [(one.contract.id, one.content) for one in proposals if one.replaces_id]:
        for prepare in providers.replacing:
            prepare(replacing, actor)
    if changed := [one for one in proposals if one.replaces_id or one.shares_account]:
        ask_for(changed, today)


def _row(proposal: Proposal, content: InvoiceContent, run_id: int | None) -> Invoice:
    return rows.row_for(
        content,
        pk=proposal.draft_id,
        contract_id=proposal.contract.id,
        supplier_id=proposal.contract.supplier_id,
        replaces_id=proposal.replaces_id,
        payment_days=proposal.payment_days,
        hold_reason=proposal.hold_reason,
        run_id=run_id,
    )


def attach_one_off_lines(invoices: Iterable[Invoice]) -> None:
    lines = [
        OneOffLine(pk=line.one_off_id, invoice_id=invoice.pk)
        for invoice in invoices
        for line in invoice.content.lines
        if line.one_off_id
    ]
    OneOffLine.objects.bulk_update(lines, ["invoice"])
