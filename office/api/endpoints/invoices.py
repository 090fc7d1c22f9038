import datetime
from typing import Annotated, Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Schema
from pydantic import Field

from billing import models
from billing.documents.operations import filename, invoice_pdf
from core.documents import file_response
from office.api.endpoints.base import Error, Page, Paging, Request, needs, page
from office.api.endpoints.customers import CustomerReference
from office.api.models import Scope
from office.api.values import Amount, GivenDay, GivenText, Inline

router = Router(tags=["Invoices"])


class ContractReference(Schema):
    id: int
    number: str


class Invoice(Schema):
    id: int
    number: str
    kind: Annotated[models.Invoice.Kind, Inline]
    supplier: str = Field(alias="supplier.code")
    contract: ContractReference
    customer: CustomerReference = Field(alias="contract.customer")
    date: datetime.date
    due_date: datetime.date | None
    first_day: datetime.date | None
    last_day: datetime.date | None
    kwh: int
    net: Amount
    vat: Amount
    gross: Amount
    paid: Amount = Field(description="The instalments that the invoice deducts.")
    balance: Amount = Field(description="As invoiced; later payments do not change it.")
    due: Amount = Field(description="What page one gives to pay, after credit; negative: a credit.")
    cancels_id: int | None
    cancelled_by_id: int | None
    replaces_id: int | None

    @staticmethod
    def resolve_cancelled_by_id(invoice: models.Invoice) -> int | None:
        return invoice.cancellation.pk if hasattr(invoice, "cancellation") else None


class Line(Schema):
    kind: str
    component: str
    label: str
    first_day: datetime.date | None = Field(None, alias="period.first")
    last_day: datetime.date | None = Field(None, alias="period.last")
    quantity: Amount
    unit: str
    price: Amount
    price_unit: str
    share: str = Field(
        description="For a fixed price: of the year, `91/366`; or its months, `9 + 10/31`."
    )
    gross: Amount | None = Field(description="Quantity × price, where the price includes VAT.")
    net: Amount
    vat_rate: Amount


class VatSum(Schema):
    rate: Amount
    net: Amount
    vat: Amount


class InvoiceWithLines(Invoice):
    lines: list[Line] = Field(alias="content.lines")
    vat_sums: list[VatSum] = Field(alias="content.vat_sums")


class InvoiceQuery(Paging):
    number: GivenText | None = None
    kind: Annotated[models.Invoice.Kind, Inline] | None = None
    contract: GivenText | None = Field(None, description="A contract's number.")
    customer: GivenText | None = Field(None, description="A customer's number.")
    date_from: GivenDay | None = None
    date_until: GivenDay | None = None


_LOOKUPS = {
    "number": "number",
    "kind": "kind",
    "contract": "contract__number",
    "customer": "contract__customer__number",
    "date_from": "date__gte",
    "date_until": "date__lte",
}
_PDF = needs(Scope.INVOICES_READ, {409: Error})
_PDF["openapi_extra"]["responses"] = {
    200: {
        "description": "The file that the customer got.",
        "content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}},
    }
}


def _invoice(request: Request, pk: int) -> models.Invoice:
    rows = models.Invoice.objects.issued().select_related(
        "shared", "supplier", "contract__customer", "cancellation"
    )
    return get_object_or_404(request.auth.own(rows), pk=pk)


@router.get("/invoices", **needs(Scope.INVOICES_READ, {200: Page[Invoice]}))
def list_invoices(request: Request, query: Query[InvoiceQuery]) -> dict[str, Any]:
    """Issued invoices only. A cancellation repeats its original with negative amounts."""
    rows = models.Invoice.objects.issued().for_lists().select_related("supplier")
    return page(request, rows, query, _LOOKUPS)


@router.get("/invoices/{int:id}", **needs(Scope.INVOICES_READ, {200: InvoiceWithLines}))
def get_invoice(request: Request, id: int) -> models.Invoice:
    return _invoice(request, id)


@router.get("/invoices/{int:id}/pdf", **_PDF)
def get_invoice_pdf(request: Request, id: int) -> FileResponse:
    invoice = _invoice(request, id)
    return file_response(invoice_pdf(invoice), f"{filename(invoice)}.pdf")
