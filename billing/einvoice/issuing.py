"""The files that a customer of each kind gets for one invoice."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from django.db.models import Model

from billing.content import InvoiceContent
from billing.einvoice import files
from billing.einvoice.formats import EInvoiceError, Format, format_for, missing_data
from core import documents
from core.models import Document
from customers.models import Customer
from networks.models import Supplier


@dataclass(frozen=True)
class Files:
    format: Format
    pdf: bytes
    xml: bytes | None = None
    """An XRechnung. ZUGFeRD's XML is inside the PDF."""


def make_files(
    content: InvoiceContent,
    render: Callable[[bool], bytes],
    *,
    customer: Customer,
    supplier: Supplier,
    type_code: str = "",
) -> Files:
    """`render` makes the PDF, as PDF/A if told to. Never falls back on a plain PDF."""
    chosen = format_for(content.buyer.kind)
    if chosen is Format.PDF:
        return Files(chosen, render(False))
    content = _with_routing(content, customer, supplier)
    if cause := missing_data(content):
        raise EInvoiceError(cause)
    if chosen is Format.ZUGFERD:
        return Files(chosen, files.zugferd(content, render(True), type_code=type_code))
    pdf = render(False)
    return Files(chosen, pdf, files.xrechnung(content, pdf, type_code=type_code))


def _with_routing(
    content: InvoiceContent, customer: Customer, supplier: Supplier
) -> InvoiceContent:
    """Where an e-invoice goes and whom to call are no part of what was billed.

    If they were missing when it was issued, staff can add them without cancelling it.
    """
    seller, buyer = content.seller, content.buyer
    return replace(
        content,
        seller=replace(
            seller, phone=seller.phone or supplier.phone, email=seller.email or supplier.email
        ),
        buyer=replace(
            buyer,
            leitweg_id=buyer.leitweg_id or customer.leitweg_id,
            vendor_number=buyer.vendor_number or customer.vendor_number,
        ),
    )


def store_files(
    owner: Model, made: Files, *, name: str, title: str, kind: str
) -> tuple[Document, Document | None]:
    """The PDF, and the XRechnung if there is one."""

    def store(content: bytes, suffix: str, title: str) -> Document:
        filename = f"{documents.safe_filename(name)}.{suffix}"
        return documents.store(
            owner, content=content, filename=filename, title=title, kind=kind, for_customer=True
        )

    pdf = store(made.pdf, "pdf", title)
    return pdf, store(made.xml, "xml", f"{title} (XRechnung)") if made.xml else None
