from datetime import date
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from ninja import Query, Router, Schema
from pydantic import BaseModel, Field

from office.api.endpoints.base import Page, Paging, Request, needs, page, refuse_unknown
from office.api.models import Scope
from office.api.values import Amount, GivenDay, GivenId, GivenText
from tariffs import models
from tariffs.engine.timeline import timeline
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates

router = Router(tags=["Prices"])


class TariffVersion(Schema):
    id: int
    valid_from: date
    needs_consent: bool = Field(description="It binds only the contracts that agreed to it.")


class Tariff(Schema):
    id: int
    code: str
    name: str
    supplier: str = Field(alias="network.supplier.code")
    network: str = Field(alias="network.code")
    versions: list[TariffVersion]


class Price(Schema):
    component: str
    label: str
    variant: str = Field(description="The zone, step, meter size or building type, if any.")
    unit: str
    valid_from: date
    valid_until: date | None
    net: Amount | None = Field(description="Null only for a gross price without a VAT rate.")
    vat_rate: Amount | None = Field(description="Per cent. Null where no rate is on file.")
    gross: Amount | None
    provisional: bool = Field(description="A final price will replace it.")


class Prices(Schema):
    items: list[Price]


class TariffQuery(Paging):
    code: GivenText | None = None
    network: GivenText | None = Field(None, description="A network's code.")


class PriceQuery(BaseModel):
    on: GivenDay | None = Field(None, description="Only the prices in force on this day.")
    component: GivenText | None = None
    version: GivenId | None = Field(
        None, description="A contract's `tariff_version_id`. By default each day's latest version."
    )


@router.get("/tariffs", **needs(Scope.PRICES_READ, {200: Page[Tariff]}))
def list_tariffs(request: Request, query: Query[TariffQuery]) -> dict[str, Any]:
    rows = models.Tariff.objects.select_related("network__supplier").prefetch_related("versions")
    return page(request, rows, query, {"code": "code", "network": "network__code"})


@router.get("/tariffs/{int:id}/prices", **needs(Scope.PRICES_READ, {200: Prices}))
def list_prices(request: Request, id: int, query: Query[PriceQuery]) -> dict[str, Any]:
    """Released prices only, cut wherever the price or the VAT changes."""
    refuse_unknown(request, query)
    book = load_book(get_object_or_404(request.auth.own(models.Tariff.objects.all()), pk=id).pk)
    if query.version not in (None, *(version.id for version in book.versions)):
        raise Http404
    spans = [
        span
        for span in timeline(book, vat_rates(), query.version)
        if query.component in (None, span.component) and (not query.on or query.on in span.days)
    ]
    return {"items": spans}
