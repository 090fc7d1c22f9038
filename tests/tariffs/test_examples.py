"""The figures of the four published price sheets."""

import json
from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from fractions import Fraction
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from core.examples import load_examples
from core.media import Medium
from core.money import cents
from core.periods import Period
from tariffs import queries
from tariffs.demo import release_invented_prices
from tariffs.engine.book import History, Version
from tariffs.engine.daycount import year_share
from tariffs.engine.derivation import Sources, derive
from tariffs.engine.files import read_file, write_file
from tariffs.engine.pricing import Meter, Situation, price_contract
from tariffs.engine.sheet import gross_price
from tariffs.examples import example_files
from tariffs.models import Price, Series, SeriesValue, Tariff
from tariffs.operations.files import describe_tariff
from tariffs.reference.queries import heat_vat
from tests.tariffs.factories import add_values

FILES = {file.code: file for file in example_files()}


def derived(tariff, code, day, without="", **stated):
    entry = FILES[tariff].versions[0]
    values = {(s.component, s.valid_from): s.values for s in entry.stated}.get((code, day), {})
    component = entry.terms.find(code)
    component = replace(component, formula=component.formula.removesuffix(without))
    history = History(Version(1, entry.valid_from, entry.terms), component)
    return derive(history, day, Sources(stated={day: values | stated}))


def figures(derivation):
    return " ".join(str(row.price) for row in derivation.rows)


def prices(tariff, day):
    out = StringIO()
    call_command("prices", tariff, "--on", day, "--json", stdout=out)
    return json.loads(out.getvalue())["prices"]


@pytest.mark.parametrize(
    ("tariff", "code", "net", "vat", "gross"),
    [
        ("kehl-huehnerbund", "GP", "116.73", 19, "138.91"),
        ("kehl-huehnerbund", "AP", "10.59", 19, "12.60"),
        (
            "kehl-huehnerbund",
            "MP",
            "170.38 278.80 371.73 418.19 526.61 789.92",
            19,
            "202.75 331.77 442.36 497.65 626.67 940.00",
        ),
        ("hanau-pioneer", "GP", "957.82 156.78", 7, "1024.87 167.75"),
    ],
)
def test_the_printed_inputs_give_the_printed_prices(tariff, code, net, vat, gross):
    derivation = derived(tariff, code, FILES[tariff].versions[0].valid_from)
    assert figures(derivation) == net
    assert " ".join(str(gross_price(row.price, D(vat))) for row in derivation.rows) == gross


def test_sportforum_follows_from_its_factors_and_the_co2_price():
    day = date(2024, 4, 1)
    assert figures(derived("berlin-sportforum", "GP", day, fL=D("1.2219"))) == "62.49"
    assert figures(derived("berlin-sportforum", "AP", day, fA=D("1.6285"))) == "5.39"
    assert gross_price(D("5.39"), D(19)) == D("6.41")
    for year, printed in enumerate(("3,78", "4,53", "4,53", "6,80", "8,31"), 2021):
        (row,) = derived("berlin-sportforum", "EP", date(year, 1, 1)).rows
        assert row.steps[0].endswith(f"gerundet {printed} €/MWh")
    assert figures(derived("berlin-sportforum", "EP", date(2024, 1, 1))) == "0.68"


def test_hanaus_printed_price_follows_only_from_its_printed_esu_without_co2():
    day = date(2023, 4, 1)
    derivation = derived("hanau-pioneer", "AP", day)
    assert figures(derivation) == "13.81"
    assert "= 2,026391…" in derivation.rows[0].steps[0]
    assert figures(derived("hanau-pioneer", "AP", day, " + CO2", ESU=D("2.0854"))) == "12.74"
    assert gross_price(D("12.74"), D(7)) == D("13.63")


def test_a_divisor_that_converts_units_is_no_base_value():
    inputs = derived("hanau-pioneer", "AP", date(2023, 4, 1)).inputs
    bases = {one.symbol: one.base for one in inputs}
    assert (bases["EF"], bases["VER"]) == (None, D("2.00"))


def test_berlins_factor_applies_to_each_zone():
    # The sheet prints no inputs; these two give its factor of 3266.96 / 3200.
    inputs = {"I": D("106.9"), "L": D("31.43") * D("1.06975")}
    derivation = derived("berlin-fernwaerme", "GP", date(2024, 4, 1), **inputs)
    assert figures(derivation) == "3266.96 71.46 66.36 61.26 51.05 40.84"


def test_one_time_charges_are_listed_apart(examples):
    out = StringIO()
    call_command("prices", "kehl-huehnerbund", "--on", "2025-06-01", "--json", stdout=out)
    result = json.loads(out.getvalue())
    assert [row["computed"] == row["released"] for row in result["prices"]] == [True] * 8
    assert [row["released"] for row in result["one_time_prices"]] == ["1680.00", None]


def test_the_prices_command(examples):
    assert prices("kehl-huehnerbund", "2025-06-01")[2] == {
        "component": "MP",
        "variant": "0,6–1,5",
        "unit": "EUR/a",
        "computed": "170.38",
        "released": "170.38",
    }
    energy = prices("hanau-pioneer", "2024-03-31")[-1]
    assert (energy["computed"], energy["released"]) == ("13.81", "12.74")
    assert {row["released"] for row in prices("hanau-pioneer", "2024-04-01")} == {None}
    with pytest.raises(CommandError, match="Den Tarif „x“ gibt es nicht"):
        prices("x", "2024-01-01")


def test_berlins_second_quarter_takes_december_to_february(examples):
    doubled = {"GP19-352228": "391.4"}
    bases = {
        "GP19-161025": "270.1",
        "GP19-351115300": "195.9",
        "GP19-353": "161",
        "ECARBIX": "85.8",
    }
    for code, value in (bases | doubled).items():
        months = dict.fromkeys(("2024-12", "2025-01", "2025-02"), value)
        add_values(Series.objects.get(code=code), months | {"2024-11": "1", "2025-03": "1"})
    (row,) = [r for r in prices("berlin-fernwaerme", "2025-05-15") if r["component"] == "AP"]
    assert (row["computed"], row["released"]) == ("215.95", None)  # 125.55 × 1.72


def test_the_investment_contribution_takes_the_last_published_index(examples):
    add_values(Series.objects.get(code="GP-X008"), {"2025-03": "117.0", "2025-04": "118.1"})
    tariff = Tariff.objects.get(code="berlin-fernwaerme")
    quote = queries.quote_once(tariff, "IKZ", date(2025, 6, 10), base=D(10_000))
    assert (quote.net, quote.due_days) == (D("10163.51"), 14)


def test_loading_twice_changes_nothing_and_the_export_is_the_file(examples):
    before = list(Price.objects.values())
    load_examples(actor=None)
    assert list(Price.objects.values()) == before
    assert not SeriesValue.objects.exists()
    for code, file in FILES.items():
        exported = read_file(write_file(describe_tariff(Tariff.objects.get(code=code))).encode())
        assert exported.versions[0].components == file.versions[0].components
        assert exported.versions[0].prices == file.versions[0].prices
        assert exported.versions[0].stated == file.versions[0].stated
        assert set(exported.series) == set(file.series)


def test_the_prices_give_the_lines_of_the_worked_bills(examples, cases):
    contracts = {
        "V-1": ("berlin-fernwaerme", 250, D(42), D(45), ""),
        "V-2": ("berlin-fernwaerme", 18, None, None, ""),
        "V-3": ("berlin-sportforum", 120, None, None, ""),
        "V-4": ("kehl-huehnerbund", 7, None, None, ""),
        "V-5": ("kehl-huehnerbund", 8, None, None, ""),
        "V-6": ("kehl-huehnerbund", 8, None, None, ""),
        "V-7": ("hanau-pioneer", 12, None, None, "Einfamilienhaus"),
    }
    for bill in json.loads((cases / "annual-bills" / "expected.json").read_text()):
        code, kw, *facts = contracts[bill["contract"]]
        period = Period(date.fromisoformat(bill["from"]), date.fromisoformat(bill["to"]))
        parts = period.split([date(2025, 10, 10)] if bill["contract"] == "V-4" else [])
        meters = [Meter(part, D("1.5") + index) for index, part in enumerate(parts)]
        book = queries.load_book(Tariff.objects.get(code=code).pk)
        pricing = price_contract(book, [Situation(period, None, D(kw), *facts)], meters=meters)
        assert not pricing.blockers
        expected = {(line["component"], line["from"], line["to"]): line for line in bill["lines"]}
        for stretch in pricing.stretches:
            for days, _ in heat_vat().stretches(stretch.period):
                line = expected.pop((stretch.component, str(days.first), str(days.last)))
                year = Period.year(days.first.year)
                share = year_share(stretch.day_count, days, year=year, supplied=period).value
                energy = stretch.euros_per_unit * int(line.get("kwh", 0))
                net = cents(Fraction(stretch.annual_amount) * share + Fraction(energy))
                assert str(net) == line["net"]
        assert not expected


def test_the_demo_leaves_no_day_without_a_price(examples):
    today = date(2031, 1, 1)
    release_invented_prices(today)
    period = Period(date(today.year - 3, 1, 1), today)
    facts = Situation(period, None, D(40), D(5), None, "Schule")
    for book in queries.load_books(Tariff.objects.values_list("pk", flat=True)).values():
        pricing = price_contract(
            book, [facts], meters=[Meter(period, D(6)), Meter(period, None, medium=Medium.WATER)]
        )
        assert not pricing.blockers
        energy = [s.euros_per_unit for s in pricing.stretches if s.component == "AP"]
        assert all(D("0.04") < price < D("0.17") for price in energy)
    assert not SeriesValue.objects.filter(invented=False).exists()
    published = prices("berlin-fernwaerme", "2024-06-01")
    assert {row["computed"] for row in published} == {None}
