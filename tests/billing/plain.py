"""Inputs for the calculation, without a database."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.calculation.bill import calculate
from billing.calculation.inputs import Inputs
from contracts.facts import ConditionFacts, ContractFacts
from meters.seasons import DEFAULT
from tariffs.engine.book import PriceBook, Released, Version
from tariffs.engine.rates import Rates, VatRates
from tariffs.engine.terms import Component, Terms
from tests.meters.plain import metering

LONG_AGO = date(2000, 1, 1)
HEAT_VAT = Rates(
    "Umsatzsteuer",
    ((LONG_AGO, Decimal(19)), (date(2022, 10, 1), Decimal(7)), (date(2024, 4, 1), Decimal(19))),
)
VAT = VatRates(
    HEAT_VAT,
    Rates("Regelsatz", ((LONG_AGO, Decimal(19)),)),
    Rates("Ermäßigt", ((LONG_AGO, Decimal(7)),)),
)
GP = Component("GP", "Grundpreis", "EUR/kW/a")
AP = Component("AP", "Arbeitspreis", "ct/kWh")


def book(*priced, day_count="actual", pk=1):
    """Pairs of a component and its price, or {date: price}. By default 120 €/kW/a, 10 ct/kWh."""
    priced = priced or ((GP, "120"), (AP, "10"))
    released = {
        (pk, component.code): tuple(
            Released(index, day, {"": Decimal(price)})
            for index, (day, price) in enumerate(
                (prices if isinstance(prices, dict) else {LONG_AGO: prices}).items()
            )
        )
        for component, prices in priced
    }
    terms = Terms(day_count, tuple(component for component, _ in priced))
    return PriceBook(pk, f"t{pk}", f"Tarif {pk}", (Version(pk, LONG_AGO, terms),), released)


def contract(start=date(2024, 1, 1), end=None, *, months=12, start_month=1, changes=None, **fields):
    """10 kW. `changes` maps a date to the conditions that change on it."""
    first = ConditionFacts(
        date.min, 1, 1, Decimal(10), billing_months=months, billing_start_month=start_month
    )
    later = [replace(first, valid_from=day, **values) for day, values in (changes or {}).items()]
    values = {
        "id": 1,
        "number": "V-1",
        "customer_id": 1,
        "supply_point_id": 1,
        "network_id": 1,
        "supplier_id": 1,
        "state": "in_supply",
        "is_tenant": False,
        "supply_start": start,
        "supply_end": end,
        "fixed_prices_from": start,
        "conditions": (first, *later),
    }
    return ContractFacts(**{**values, **fields})


def inputs_for(facts, day, *meters, books=None, **inputs):
    """For the period that holds `day`."""
    period = facts.billing_periods(day)[-1]
    books = {one.id: one for one in books or [book()]}
    usual = {"vat": VAT, "profile": DEFAULT, "vat_by_last_day": False, "early_reading_days": 0}
    return Inputs(
        facts, period, books, metering(*meters), **{"frozen": {}, "invoiced": (), **usual, **inputs}
    )


def bill(facts, day, *meters, **inputs):
    return calculate(inputs_for(facts, day, *meters, **inputs))


def nets(result, component):
    return [str(line.net) for line in result.lines if line.component == component]


def quantities(result, component):
    return [line.quantity for line in result.lines if line.component == component]
