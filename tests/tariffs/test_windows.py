"""Means over trading days, and windows that have not ended. All figures are invented."""

from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from django.core.management import call_command

from tariffs import queries
from tariffs.engine.files import read_file
from tariffs.engine.series import Link, MissingValues, SeriesData, resolve
from tariffs.engine.terms import Input
from tariffs.operations.files import load_tariff
from tests.networks.factories import make_network

APRIL = date(2025, 4, 1)
WINTER = {"first": -3, "last": -2}


def quotes(without=()):
    """January has 22 quotes of 30, and February 20 of 43."""
    days = (date(2025, 1, 2) + timedelta(n) for n in range(58))
    return {
        day: D(30 if day.month == 1 else 43)
        for day in days
        if day.weekday() < 5 and not any(first <= day <= last for first, last in without)
    }


def value(values, frequency="trading", today=APRIL, day=APRIL, **window):
    library = {"G": SeriesData("G", frequency, {None: values}, today=today)}
    return resolve(Input("G", "G", "fuel", **window), library, day, day).value


def test_the_mean_of_quotes_is_plain_and_bears_five_days_without_one():
    assert value(quotes([(date(2025, 2, 12), date(2025, 2, 16))]), **WINTER) == F(1391, 39)


@pytest.mark.parametrize(
    ("first", "last"),
    [
        (date(2025, 2, 11), date(2025, 2, 16)),
        (date(2025, 1, 1), date(2025, 1, 6)),
        (date(2025, 2, 22), date(2025, 2, 28)),
    ],
)
def test_a_longer_gap_is_named_also_at_either_end(first, last):
    with pytest.raises(MissingValues, match=f"fehlen die Werte vom {first:%d.%m.}"):
        value(quotes([(first, last)]), **WINTER)


def test_other_windows_over_quotes():
    assert value(quotes(), window="month", first=-2) == 43
    assert value(quotes(), window="weighted", weights=(D(3), D(1)), **WINTER) == F(133, 4)
    # 1 February is a Saturday.
    assert value(quotes(), window="in_force", first=-2) == 30
    assert value(quotes(), window="latest", day=date(2025, 3, 3)) == 43
    with pytest.raises(MissingValues, match=r"31\.03\.2025"):
        value(quotes(), window="latest")


def test_quotes_continue_through_a_link():
    link = Link(None, "NEU", None, D(2), date(2025, 2, 1))
    library = {
        "G": SeriesData("G", "trading", {None: quotes()}, (link,)),
        "NEU": SeriesData("NEU", "trading", {None: dict.fromkeys(quotes(), D(10))}),
    }
    found = resolve(Input("G", "G", "fuel", **WINTER), library, APRIL, APRIL)
    assert found.value == F(22 * 30 + 20 * 20, 42)


@pytest.mark.parametrize("frequency", ["trading", "dated"])
@pytest.mark.parametrize(
    "window", [WINTER, {"window": "weighted", "weights": (D(1), D(1)), **WINTER}]
)
def test_a_mean_by_the_day_waits_for_its_windows_end(frequency, window):
    values = dict.fromkeys([date(2024, 12, 31), *quotes()], D(22))
    with pytest.raises(MissingValues, match=r"läuft noch bis zum 28\.02\.2025"):
        value(values, frequency, today=date(2025, 2, 28), **window)
    assert value(values, frequency, today=date(2025, 3, 1), **window) == 22


def test_a_stored_year_and_a_value_in_force_count_before_their_time():
    early = date(2024, 6, 1)
    assert value({date(2025, 1, 1): D(55)}, "annual", today=early, **WINTER) == 55
    assert value({date(2024, 1, 1): D(22)}, "dated", today=early, window="in_force") == 22


TARIFF = """
format: 1
tarif: boerse
name: Börse
netz: dorf
reihen:
- {code: GAS, name: Gas, takt: handelstag}
- {code: LOHN, name: Lohn, takt: stichtag}
versionen:
- gueltig_ab: 2025-04-01
  bestandteile:
  - {kuerzel: AP, name: Arbeitspreis, einheit: EUR/MWh, basispreis: 80, formel: AP0 × G/G0,
     anpassung: 01.04., rundung_preis: 2,
     eingangsgroessen: [{kuerzel: G, reihe: GAS, art: brennstoff, von: -3, bis: -2, basis: 32}]}
  - {kuerzel: GP, name: Grundpreis, einheit: EUR/a, basispreis: 400, formel: GP0 × L/L0,
     anpassung: 01.01., rundung_preis: 2,
     eingangsgroessen: [{kuerzel: L, reihe: LOHN, art: kosten, von: -12, bis: -1, basis: 20}]}
"""


@pytest.mark.parametrize("values_first", [False, True])
def test_imported_quotes_and_wages_give_prices_for_the_past_only(db, tmp_path, values_first):
    make_network(code="dorf")
    rows = quotes([(date(2025, 2, 12), date(2025, 2, 16))])
    lines = [f"GAS;{day:%d.%m.%Y};{quote}" for day, quote in rows.items()]
    table = tmp_path / "werte.csv"
    table.write_text("\n".join(["Reihe;Zeitraum;Wert", "LOHN;01.01.2024;22,00", *lines]))
    if values_first:
        call_command("import_indices", table)
    tariff = load_tariff(read_file(TARIFF.encode()), actor=None)
    call_command("import_indices", table)

    def computed(day):
        return [rows[0].computed for _, rows in queries.prices_on(tariff, day)]

    assert computed(APRIL) == [D("89.17"), D("440.00")]
    assert computed(date(2150, 4, 1)) == [None, None]
