from datetime import date
from decimal import Decimal

from tariffs.engine.series import parse_period
from tariffs.engine.terms import Component, Terms
from tariffs.models import Series, Tariff
from tariffs.operations import prices as price_operations
from tariffs.operations import series as series_operations
from tariffs.operations import tariffs
from tests.networks.factories import make_network
from tests.serials import Serials

_numbers = Serials()
START = date(2000, 1, 1)


def make_tariff(network=None, *, components=None, prices=None, day_count="actual", **overrides):
    """By default GP at 50 €/kW/a and AP at 10 ct/kWh, never adjusted.

    `prices` maps a component's code to its price, or to {date: price or [price per row]}.
    """
    n = next(_numbers)
    if components is None:
        components = [
            Component("GP", "Grundpreis", "EUR/kW/a"),
            Component("AP", "Arbeitspreis", "ct/kWh"),
        ]
        prices = {"GP": "50.00", "AP": "10.00"} if prices is None else prices
    values = {"code": f"tarif-{n}", "name": f"Tarif {n}", **overrides}
    tariff = Tariff(network=network or make_network(), **values)
    version = tariffs.create_tariff(tariff, valid_from=START, day_count=day_count)
    tariffs.set_terms(version, Terms(day_count, tuple(components)), actor=None)
    for code, dated in (prices or {}).items():
        for day, figures in (dated if isinstance(dated, dict) else {START: dated}).items():
            release_price(tariff, code, day, figures)
    return tariff


def release_price(tariff, code, day, figures, reason=""):
    version = tariff.version_on(day)
    figures = figures if isinstance(figures, list) else [figures]
    rows = dict(zip(version.terms.find(code).variants, map(Decimal, figures), strict=True))
    return price_operations.release_published(version, code, day, rows, reason=reason, actor=None)


def make_series(code, values=None, **overrides):
    """`values` like {"2024-01": "101.5"}."""
    series = Series.objects.create(code=code, **{"name": code, **overrides})
    add_values(series, values or {})
    return series


def add_values(series, values, base_year=None):
    rows = [
        series_operations.NewValue(series, parse_period(period)[1], Decimal(value), base_year)
        for period, value in values.items()
    ]
    return series_operations.record_values(rows, source="Test", actor=None)
