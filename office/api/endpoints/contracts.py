from datetime import date
from typing import Annotated, Any

from django.db.models import Prefetch, Q, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Schema
from pydantic import Field

from contracts import models
from office.api.endpoints.base import Page, Paging, Request, needs, page
from office.api.endpoints.customers import CustomerReference
from office.api.models import Scope
from office.api.values import Amount, GivenDay, GivenText, Inline

router = Router(tags=["Contracts"])


class SupplyPoint(Schema):
    number: str
    street: str
    postcode: str
    city: str
    building_type: str


class Conditions(Schema):
    valid_from: date | None = Field(description="Null: from the start.")
    tariff_id: int
    tariff: str = Field(alias="tariff.code")
    tariff_version_id: int
    capacity_kw: Amount | None
    hot_water_kw: Amount | None
    return_temperature: Amount | None
    heated_area: Amount | None = Field(description="In m². Null: that of the supply point.")
    dwellings: int | None = Field(description="Null: those of the supply point.")
    flow: Amount | None = Field(description="In l/h.")
    building_type: str = Field(description="Empty: that of the supply point.")
    billing_start_month: int
    billing_months: int

    @staticmethod
    def resolve_valid_from(conditions: models.Conditions) -> date | None:
        return None if conditions.valid_from == conditions.FROM_THE_START else conditions.valid_from


class AgreedPrice(Schema):
    component: str
    variant: str = Field(description="Empty: every row of the component.")
    net: Amount = Field(
        alias="price", description="In the component's unit; with VAT in a tariff of gross prices."
    )
    is_base: bool = Field(description="The contract's base price, which the formula adjusts.")
    valid_from: date
    valid_until: date | None


class Contract(Schema):
    id: int
    number: str
    state: Annotated[models.Contract.State, Inline]
    supplier: str = Field(alias="supplier.code")
    network: str = Field(alias="supply_point.network.code")
    customer: CustomerReference
    role: Annotated[models.Contract.Role, Inline]
    supply_point: SupplyPoint
    signed_on: date | None
    agreed_start: date | None
    supply_start: date | None
    supply_end: date | None
    fixed_prices_from: date | None = Field(description="The first day for which anything is owed.")
    conditions: list[Conditions] = Field(description="Each holds until the next one.")
    agreed_prices: list[AgreedPrice]


class ContractQuery(Paging):
    number: GivenText | None = None
    state: Annotated[models.Contract.State, Inline] | None = None
    customer: GivenText | None = Field(None, description="A customer's number.")
    supply_point: GivenText | None = Field(None, description="A supply point's number.")
    network: GivenText | None = Field(None, description="A network's code.")
    supplied_on: GivenDay | None = None


_LOOKUPS = {
    "number": "number",
    "state": "state",
    "customer": "customer__number",
    "supply_point": "supply_point__number",
    "network": "supply_point__network__code",
    "supplied_on": "supply_start__lte",
}


def _contracts() -> QuerySet[models.Contract]:
    conditions = Prefetch("conditions", models.Conditions.objects.select_related("tariff"))
    related = models.Contract.objects.select_related("customer", "supply_point__network__supplier")
    return related.prefetch_related(conditions, "agreed_prices")


@router.get("/contracts", **needs(Scope.CONTRACTS_READ, {200: Page[Contract]}))
def list_contracts(request: Request, query: Query[ContractQuery]) -> dict[str, Any]:
    rows = _contracts()
    if query.supplied_on:
        rows = rows.filter(Q(supply_end=None) | Q(supply_end__gte=query.supplied_on))
    return page(request, rows, query, _LOOKUPS)


@router.get("/contracts/{int:id}", **needs(Scope.CONTRACTS_READ, {200: Contract}))
def get_contract(request: Request, id: int) -> models.Contract:
    return get_object_or_404(request.auth.own(_contracts()), pk=id)
