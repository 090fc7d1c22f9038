"""Creates the contracts that are new, and compares the others with their rows."""

from datetime import date
from decimal import Decimal
from typing import Any

from contracts.facts import ContractFacts, TakeoverFacts
from contracts.models import Contract
from contracts.operations import RunningContract, check_running, create_running
from contracts.queries import load_facts
from core.errors import Refused
from core.imports.importer import Run
from core.imports.lookups import by_number
from core.money import rounded
from core.periods import DAY, Period
from tariffs.engine.rates import VatRates
from tariffs.models import Tariff
from tariffs.reference.queries import vat_rates
from workflows.takeover.columns import BASE_PRICE
from workflows.takeover.items import Differs, Item, check_same, passing
from workflows.takeover.parties import foreign_numbers, number_in

_COLUMN_OF = {"number": "contract", "tariff_id": "tariff"}
_CONDITIONS = (
    "capacity_kw",
    "hot_water_kw",
    "return_temperature",
    "heated_area",
    "dwellings",
    "flow",
    "billing_start_month",
    "billing_months",
)
_DATES = ("supply_start", "supply_end", "signed_on", "first_term_end")
_TAKEOVER = ("billed_until", "instalments_paid", "instalments_vat_rate", "last_year_kwh")


def take_contracts(run: Run, items: list[Item]) -> None:
    contracts = by_number(Contract.objects.all(), (item["contract"] for item in items))
    foreign = foreign_numbers(run, contracts)
    vat = vat_rates()
    new: dict[str, tuple[Item, RunningContract]] = {}

    def take(item: Item) -> None:
        number = number_in(run, item, "contract", foreign)
        # A contract can fill several rows, one for each of its meters.
        if number not in contracts and number not in new:
            new[number] = item, _running(item, vat, run.today)
            item.is_new = True

    passing(items, take)
    rows = [row for _, row in new.values()]
    for index, refusal in check_running(rows).items():
        column = _COLUMN_OF.get(refusal.field or "", refusal.field)
        new[rows[index].number][0].refusal = Refused(refusal.message, field=column)
    if any(item.refusal for item in items):
        return
    if rows:
        contracts |= {c.number: c for c in create_running(rows, actor=run.actor, today=run.today)}
    for item in items:
        item.contract = contracts[item["contract"]]
    if known := [item for item in items if not item.is_new]:
        _compare(known, {number: item.row.number for number, (item, _) in new.items()})


def _running(item: Item, vat: VatRates, today: date) -> RunningContract:
    building_type = item["building_type"] or ""
    takeover = None
    if any(item[key] is not None for key in ("billed_until", "instalments_paid", "last_year_kwh")):
        takeover = TakeoverFacts(
            billed_until=item["billed_until"],
            instalments_paid=item["instalments_paid"],
            instalments_vat_rate=_vat_rate(item, vat, today),
            last_year_kwh=_last_year_kwh(item),
        )
    given = {key: item[key] for key in (*_DATES, *_CONDITIONS) if item[key] is not None}
    if "dwellings" in given:
        given["dwellings"] = int(given["dwellings"])
    return RunningContract(
        number=item["contract"],
        customer_id=item.customer.pk,
        supply_point_id=item.supply_point.pk,
        tariff_id=item.tariff.pk,
        building_type="" if building_type == item.supply_point.building_type else building_type,
        is_tenant=bool(item["is_tenant"]),
        takeover=takeover,
        base_prices=_base_prices(item),
        **given,
    )


def _base_prices(item: Item) -> dict[str, Decimal]:
    return {
        key.removeprefix(BASE_PRICE): value
        for key, value in item.row.values.items()
        if key.startswith(BASE_PRICE) and value is not None
    }


def _last_year_kwh(item: Item) -> int | None:
    return None if item["last_year_kwh"] is None else int(rounded(item["last_year_kwh"], 0))


def _vat_rate(item: Item, vat: VatRates, today: date) -> Decimal | None:
    """Left out, it is known only if one rate held for the rest of the open billing year."""
    given: Decimal | None = item["instalments_vat_rate"]
    if given is not None and 0 < given < 1:
        raise Refused("Bitte geben Sie den Satz in Prozent an: 19.", field="instalments_vat_rate")
    if given is not None or not item["instalments_paid"]:
        return given
    first = item["billed_until"] + DAY if item["billed_until"] else item["supply_start"]
    start_month = item["billing_start_month"] or 1
    next_year = date(first.year + (first.month >= start_month), start_month, 1)
    last = max(first, min(today, item["supply_end"] or today, next_year - DAY))
    kind = item.tariff.version_on(first).terms.main_vat
    try:
        rates = {rate for _, rate in vat.of(kind).stretches(Period(first, last))}
    except Refused:
        return None
    if len(rates) > 1:
        raise Refused(
            f"Zu den gezahlten Abschlägen fehlt ihr Umsatzsteuersatz. Vom {Period(first, last)} "
            "hat er sich geändert; bitte nennen Sie ihn in der Spalte „USt-Satz der Abschläge“.",
            field="instalments_vat_rate",
        )
    return rates.pop()


def _compare(items: list[Item], rows_of_new: dict[str, int]) -> None:
    ids = [item.contract.pk for item in items]
    facts = load_facts(ids)
    stored = Contract.objects.filter(pk__in=ids)
    parties = {
        pk: {"customer": customer, "supply_point": point}
        for pk, customer, point in stored.values_list(
            "pk", "customer__number", "supply_point__number"
        )
    }
    tariff_ids = {row.tariff_id for contract in facts.values() for row in contract.conditions}
    codes = dict(Tariff.objects.filter(pk__in=tariff_ids).values_list("pk", "code"))

    def compare(item: Item) -> None:
        contract = item.contract
        given = item.row.values | {
            "customer": item.customer.number,
            "supply_point": item.supply_point.number,
            "tariff": item.tariff.code,
            "last_year_kwh": _last_year_kwh(item),
        }
        twin = rows_of_new.get(contract.number)
        subject = f"Vertrag {contract.number}" + (f" (Zeile {twin})" if twin else "")
        known = parties[contract.pk] | _stored_values(contract, facts[contract.pk], given, codes)
        check_same(subject, given, known)
        bases = {(p.component, p.price) for p in facts[contract.pk].agreed_prices if p.is_base}
        for code, price in _base_prices(item).items():
            if (code, price) not in bases:
                raise Differs(
                    f"{subject} ist schon ohne diesen Basispreis erfasst. Der Import überschreibt "
                    "nichts; nutzen Sie am Vertrag „Preis vereinbaren“.",
                    field=f"{BASE_PRICE}{code}",
                )

    passing(items, compare)


def _stored_values(
    contract: Contract, facts: ContractFacts, given: dict[str, Any], codes: dict[int, str]
) -> dict[str, Any]:
    """After an amendment, a row may show the conditions from before or from after it."""
    versions = [
        {"tariff": codes[row.tariff_id], "building_type": row.building_type}
        | {key: getattr(row, key) for key in _CONDITIONS}
        for row in reversed(facts.conditions)
    ]
    conditions = min(
        versions, key=lambda row: sum(given[key] not in (None, row[key]) for key in row)
    )
    takeover = facts.takeover or TakeoverFacts()
    # A rate counts only beside paid instalments.
    keys = [k for k in _TAKEOVER if takeover.instalments_paid or k != "instalments_vat_rate"]
    return {
        **{key: getattr(contract, key) for key in _DATES},
        **conditions,
        "is_tenant": facts.is_tenant,
        **{key: getattr(takeover, key) for key in keys},
    }
