"""What a completed row says of its contract, in the terms of the contracts app."""

from datetime import date
from decimal import Decimal

from contracts.facts import TakeoverFacts
from contracts.operations import RunningContract
from contracts.queries.vat import rate_of_paid_instalments
from core.errors import Refused
from core.tables.questions import Unanswered
from tariffs.engine.rates import VatRates
from workflows.takeover.columns import BASE_PRICE
from workflows.takeover.items import Item

CONDITIONS = (
    "capacity_kw",
    "hot_water_kw",
    "return_temperature",
    "heated_area",
    "dwellings",
    "flow",
    "billing_start_month",
    "billing_months",
)
DATES = ("supply_start", "supply_end", "signed_on", "first_term_end")
_TAKEOVER = ("billed_until", "instalments_paid", "last_year_kwh", "compare_gross", "compare_kwh")


def running_contract(item: Item, vat: VatRates, today: date) -> RunningContract:
    building_type = item["building_type"] or ""
    given = {key: item[key] for key in (*DATES, *CONDITIONS) if item[key] is not None}
    if "dwellings" in given:
        given["dwellings"] = int(given["dwellings"])
    return RunningContract(
        number=item["contract"],
        customer_id=item.customer.pk,
        supply_point_id=item.supply_point.pk,
        tariff_id=item.tariff.pk,
        building_type="" if building_type == item.supply_point.building_type else building_type,
        is_tenant=bool(item["is_tenant"]),
        takeover=takeover_of(item, vat, today),
        base_prices=base_prices(item),
        terms=item["terms"],
        **given,
    )


def takeover_of(item: Item, vat: VatRates, today: date) -> TakeoverFacts | None:
    given = {key: item[key] for key in _TAKEOVER if item[key] is not None}
    # An instalment counts if one can have been paid to the previous system.
    instalment = (
        (item["paid_instalment"] or item["instalment"]) if item["first_day"] < today else None
    )
    if not (given or instalment):
        return None
    rate = _vat_rate(item, vat, today)
    return TakeoverFacts(**given, instalments_vat_rate=rate, instalment=instalment or None)


def base_prices(item: Item) -> dict[str, Decimal]:
    return {
        key.removeprefix(BASE_PRICE): value
        for key, value in item.row.values.items()
        if key.startswith(BASE_PRICE) and value is not None
    }


def _vat_rate(item: Item, vat: VatRates, today: date) -> Decimal | None:
    """Left out, it is known only if one rate held for the rest of the open billing year."""
    given: Decimal | None = item["instalments_vat_rate"]
    if given is not None and 0 < given < 1:
        raise Refused("Bitte geben Sie den Satz in Prozent an: 19.", field="instalments_vat_rate")
    if given is not None or not item["instalments_paid"]:
        return given
    first, month = item["first_day"], item["billing_start_month"] or 1
    kind = item.tariff.version_on(first).terms.main_vat
    try:
        until = min(today, item["supply_end"] or today)
        return rate_of_paid_instalments(vat, kind, first, start_month=month, until=until)
    except Refused as refusal:
        raise Unanswered(refusal.message, field="instalments_vat_rate") from None
