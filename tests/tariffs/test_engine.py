from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import Refused
from core.periods import Period
from tariffs.engine.book import History, PriceBook, Released, Version
from tariffs.engine.check import clause_warnings
from tariffs.engine.daycount import year_share
from tariffs.engine.derivation import Sources, derive
from tariffs.engine.pricing import AgreedPrice, Meter, Situation, price_contract
from tariffs.engine.series import SeriesData, parse_period, resolve
from tariffs.engine.terms import Component, Input, Row, Terms

YEAR = Period.year(2024)
MAY = date(2024, 5, 1)
ZONES = Component(
    "GP",
    "Grundpreis",
    "EUR/kW/a",
    rows_by="zones",
    rows=(Row(base=D(1000), unit="EUR/a", up_to=D(30)), Row(base=D(20), up_to=D(200))),
    temperature_factor="max(1; 60 / (100 − T))",
    default_temperature=D(40),
)
METERS = Component(
    "MP",
    "Messpreis",
    "EUR/month",
    rows_by="meter_size",
    per_meter=True,
    rows=(Row(base=D(10), up_to=D("1.5")), Row(base=D(20), at_least=D(6))),
)


def priced(component, *, meters=(), agreed=(), starts=(YEAR.first,), **facts):
    prices = {row.label: row.base for row in component.price_rows}
    released = tuple(Released(n, day, prices) for n, day in enumerate(starts))
    version = Version(1, YEAR.first, Terms(components=(component,)))
    book = PriceBook(1, "t", "T", (version,), {(1, component.code): released})
    return price_contract(book, [Situation(YEAR, **facts)], meters=meters, agreed=agreed)


def amounts(pricing):
    return [(stretch.period.first.month, stretch.annual_amount) for stretch in pricing.stretches]


@pytest.mark.parametrize(
    ("kw", "degrees", "amount"),
    [(5, None, 1000), (30, 20, 1000), ("30.5", 40, 1010), (200, None, 4400), (40, 50, 1440)],
)
def test_zones_with_a_flat_first_one_and_a_return_factor(kw, degrees, amount):
    pricing = priced(ZONES, capacity_kw=D(kw), return_temperature=degrees and D(degrees))
    assert amounts(pricing) == [(1, amount)]


def test_what_the_contract_lacks_blocks_together_with_the_missing_price():
    assert "von 201 kW" in priced(ZONES, capacity_kw=D(201)).blockers[0].message
    assert [one.remedy for one in priced(ZONES, starts=()).blockers] == ["contract", "price"]
    hot = priced(ZONES, capacity_kw=D(5), return_temperature=D(100))
    assert "teilt durch null" in hot.blockers[0].message


def test_building_types_with_and_without_a_row_for_the_rest():
    rows = (Row(base=D(500), building_types=("Schule",)), Row(base=D(700)))
    component = Component("GP", "Grundpreis", "EUR/a", rows_by="building_type", rows=rows)
    assert amounts(priced(component, building_type=" schule")) == [(1, 500)]
    assert amounts(priced(component, building_type="Halle")) == [(1, 700)]
    (blocker,) = priced(replace(component, rows=rows[:1]), building_type="Halle").blockers
    assert "Gebäudeart „Halle“" in blocker.message


def test_an_exchange_cuts_the_meter_price_only_if_size_or_count_changes():
    before, after = YEAR.split([MAY])
    assert amounts(priced(METERS, meters=[Meter(before, D(1)), Meter(after, D("1.5"))])) == [
        (1, 120)
    ]
    assert amounts(priced(METERS, meters=[Meter(YEAR, D(6)), Meter(after, D(9))])) == [
        (1, 240),
        (5, 480),
    ]
    assert amounts(priced(METERS, meters=[Meter(YEAR, D(1)), Meter(after, D(9))])) == [
        (1, 120),
        (5, 240),
    ]
    (blocker,) = priced(METERS, meters=[Meter(YEAR, D("2.5"), "007")]).blockers
    assert (blocker.remedy, "2,5 m³/h (Zähler 007)" in blocker.message) == ("meter", True)


def test_an_unchanged_price_stays_one_stretch():
    (stretch,) = priced(ZONES, capacity_kw=D(5), starts=(YEAR.first, MAY)).stretches
    assert (stretch.period, stretch.price_ids) == (YEAR, (0, 1))


def test_an_agreed_price_replaces_one_row_or_the_whole_list():
    one_row = AgreedPrice("GP", "über 30 bis 200 kW", D(5), MAY, date(2024, 8, 31))
    assert amounts(priced(ZONES, capacity_kw=D(40), agreed=[one_row])) == [
        (1, 1200),
        (5, 1050),
        (9, 1200),
    ]
    whole = AgreedPrice("GP", "", D(11), date(2020, 1, 1))
    pricing = priced(ZONES, capacity_kw=D(40), agreed=[whole], starts=())
    assert (amounts(pricing), pricing.blockers) == ([(1, 440)], ())
    unknown = replace(one_row, variant="bis 9 kW")
    assert "„bis 9 kW“" in priced(ZONES, capacity_kw=D(40), agreed=[unknown]).blockers[0].message


@pytest.mark.parametrize(
    ("day_count", "share"),
    [("actual", F(76, 366)), ("365", F(76, 365)), ("30", F(2, 12) + F(15, 360))],
)
def test_a_part_of_a_leap_year(day_count, share):
    days = Period(date(2024, 10, 17), YEAR.last)
    assert year_share(day_count, days, year=YEAR, supplied=days).value == share


@given(st.sampled_from(["actual", "365", "30"]), st.sets(st.integers(0, 365)), st.integers(1, 12))
def test_any_split_of_a_whole_year_costs_exactly_the_annual_amount(day_count, cuts, month):
    year = Period(date(2023, month, 1), date(2024, month, 1) - timedelta(1))
    parts = year.split(year.first + timedelta(cut) for cut in cuts)
    assert sum(year_share(day_count, part, year=year, supplied=year).value for part in parts) == 1


def series(code, values):
    dated = {parse_period(period): D(value) for period, value in values.items()}
    return SeriesData(code, next(iter(dated))[0], {None: {k[1]: v for k, v in dated.items()}})


LIBRARY = {
    "M": series("M", {"2023-12": 10, "2024-03": 20, "2024-04": 50, "2024-05": 999}),
    "MENGE": series("MENGE", {"2024-03": 1, "2024-04": 2}),
    "TV": series("TV", {"01.01.2020": "22.27", "01.03.2024": "24.74"}),
    "J": series("J", {"2023": "31.43"}),
}


@pytest.mark.parametrize(
    ("code", "window", "expected"),
    [
        ("M", {"first": -2, "last": -1}, 35),
        ("M", {"window": "weighted", "first": -2, "last": -1, "weight_series": "MENGE"}, 40),
        ("M", {"window": "month", "first": -1, "anchor": "year"}, 10),
        ("M", {"window": "latest"}, 50),
        ("J", {"first": -12, "last": -1, "anchor": "year"}, D("31.43")),
        ("TV", {"window": "in_force"}, D("24.74")),
        ("TV", {"window": "in_force", "first": -3}, D("22.27")),
        ("TV", {"first": -13, "last": -2, "rounding": (3,)}, D("22.476")),
    ],
)
def test_windows(code, window, expected):
    assert resolve(Input("X", code, "cost", **window), LIBRARY, MAY, MAY).value == expected


@pytest.mark.parametrize("text", ["2025-13", "2025-Q5", "31.02.2025", "25", "", "Foo 2025"])
def test_what_is_no_period(text):
    with pytest.raises(Refused, match="kein Zeitraum"):
        parse_period(text)


def clause(formula, *roles, **rules):
    inputs = tuple(
        Input(symbol, "M", role, base=D(1)) for symbol, role in zip("AB", roles, strict=False)
    )
    return Component("P", "Preis", "ct/kWh", D(1000), formula, inputs=inputs, **rules)


@pytest.mark.parametrize(
    ("places", "price"), [((5, 4), "1000.1"), ((4,), "1000"), ((), "1000.046")]
)
def test_a_factor_is_rounded_in_turn(places, price):
    component = clause("P0 × (A/A0)", "fuel", factor_rounding=places)
    history = History(Version(1, MAY, Terms()), component)
    assert derive(history, MAY, Sources(stated={MAY: {"A": D("1.000046")}})).prices == {
        "": D(price)
    }


@pytest.mark.parametrize(
    ("formula", "roles", "doubts"),
    [
        ("P0 (0,6 A/A0 + 0,4 B/B0) + 3 A", ("fuel", "market"), []),
        ("P_alt (0,6 A/A_alt + 0,4 B/B_alt)", ("fuel", "market"), []),
        ("P0 (0,6 A/A0 + 0,5 B/B0)", ("cost", "market"), ["1.100 statt des Basispreises 1.000"]),
        ("999 × (0,6 A/1 + 0,4 B/1)", ("cost", "market"), ["999 statt"]),
        ("P0 × A/A0", ("market",), ["Kosten"]),
        ("P0 × A/A0", ("fuel",), ["Wärmemarkt"]),
    ],
)
def test_doubts_about_a_clause(formula, roles, doubts):
    warnings = clause_warnings(clause(formula, *roles))
    assert all(doubt in warning for doubt, warning in zip(doubts, warnings, strict=True))


@pytest.mark.parametrize(
    ("component", "warning"),
    [
        (Component("GP", "Grundpreis", "EUR/a", D(500), minimum_kw=D(10)), "wirkt nicht"),
        (Component("GP", "Grundpreis", "EUR/kW/a", D(50), minimum_kw=D(10)), ""),
        (Component("R", "Treuerabatt", "%", D(5)), "braucht ein Minus"),
        (Component("R", "Treuerabatt", "%", D(-5)), ""),
        (Component("Z", "Zuschlag", "%", D(5)), ""),
    ],
)
def test_a_rule_that_is_probably_meant_otherwise_warns(component, warning):
    assert [warning in text for text in clause_warnings(component)] == [True] * bool(warning)
