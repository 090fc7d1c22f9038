from datetime import date
from typing import Annotated, Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Schema, Status
from pydantic import Field

from core.search import matching
from customers import models
from customers.views import SEARCH_FIELDS
from networks.models import Supplier
from office.api import operations, versions
from office.api.endpoints.base import Given, Page, Paging, Request, needs, page
from office.api.models import Scope
from office.api.values import GivenDay, GivenText, Inline

router = Router(tags=["Customers"])
Kind = Annotated[models.Customer.Kind, Inline]
Form = Annotated[models.Customer.Form, Inline]
Delivery = Annotated[models.Customer.Delivery, Inline]


class CustomerReference(Schema):
    id: int
    number: str


class Customer(CustomerReference):
    suppliers: list[str] = Field(description="The codes of those that the token is for.")
    name: str
    kind: Kind
    form: Form
    joint_owners: str
    representative: str
    street: str
    postcode: str
    city: str
    country: str
    phone: str
    email: str
    invoice_name: str
    invoice_street: str
    invoice_postcode: str
    invoice_city: str
    invoice_country: str
    delivery: Delivery
    email_consent_on: date | None
    vat_id: str
    leitweg_id: str

    @staticmethod
    def resolve_suppliers(customer: models.Customer) -> list[str]:
        return [supplier.code for supplier in customer.suppliers.all()]


class CustomerChanges(Given):
    """Only the keys that are sent change."""

    number: GivenText = ""
    name: GivenText = ""
    kind: Kind = models.Customer.Kind.CONSUMER
    form: Form = models.Customer.Form.SINGLE
    joint_owners: GivenText = ""
    representative: GivenText = ""
    street: GivenText = ""
    postcode: GivenText = ""
    city: GivenText = ""
    country: GivenText = "DE"
    phone: GivenText = ""
    email: GivenText = ""
    invoice_name: GivenText = ""
    invoice_street: GivenText = ""
    invoice_postcode: GivenText = ""
    invoice_city: GivenText = ""
    invoice_country: GivenText = "DE"
    delivery: Delivery = models.Customer.Delivery.POST
    email_consent_on: GivenDay | None = None
    vat_id: GivenText = ""
    leitweg_id: GivenText = ""


_TAGGED = list(CustomerChanges.model_fields)


class NewCustomer(CustomerChanges):
    """Without a `number`, the customer gets the next free one."""

    supplier: GivenText = Field(description="A supplier's code.")
    name: GivenText
    street: GivenText
    postcode: GivenText
    city: GivenText


class CustomerQuery(Paging):
    number: GivenText | None = None
    kind: Kind | None = None
    email: GivenText | None = None
    search: GivenText = Field("", description="Words in the number, name, address or e-mail.")


def _customers(request: Request) -> QuerySet[models.Customer]:
    suppliers = request.auth.own(Supplier.objects.all())
    return models.Customer.objects.prefetch_related(Prefetch("suppliers", suppliers))


@router.get("/customers", **needs(Scope.CUSTOMERS_READ, {200: Page[Customer]}))
def list_customers(request: Request, query: Query[CustomerQuery]) -> dict[str, Any]:
    rows = matching(_customers(request), SEARCH_FIELDS, query.search)
    lookups = {"number": "number", "kind": "kind", "email": "email__iexact"}
    return page(request, rows, query, lookups)


@router.post("/customers", **needs(Scope.CUSTOMERS_WRITE, {201: CustomerReference}))
def create_customer(request: Request, body: NewCustomer) -> Status[models.Customer]:
    values = body.model_dump(exclude={"supplier"})
    return Status(201, operations.create_customer(values, body.supplier, request.auth))


@router.get("/customers/{int:id}", **needs(Scope.CUSTOMERS_READ, {200: Customer}))
def get_customer(request: Request, response: HttpResponse, id: int) -> models.Customer:
    customer = get_object_or_404(request.auth.own(_customers(request)), pk=id)
    response["ETag"] = versions.etag(customer, _TAGGED)
    return customer


@router.patch("/customers/{int:id}", **needs(Scope.CUSTOMERS_WRITE, {200: CustomerReference}))
def change_customer(request: Request, id: int, body: CustomerChanges) -> models.Customer:
    """The answer names the customer only, since the right to write is no right to read.

    With the `ETag` of a GET in `If-Match`, only values that differ from what was read are written,
    and a field that somebody else has changed too is answered with 409.
    """
    customer = get_object_or_404(request.auth.own(models.Customer.objects.all()), pk=id)
    values, if_match = body.model_dump(exclude_unset=True), request.headers.get("If-Match", "")
    operations.change_customer(customer, values, request.auth, if_match=if_match, tagged=_TAGGED)
    return customer
