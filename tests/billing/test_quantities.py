"""Price shapes in combination, without a database. Expected amounts are worked in the comments."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from itertools import permutations

import pytest

from billing.calculation import totals
from billing.calculation.blocked import Blocked
from billing.calculation.neighbours import Invoiced
from billing.calculation.projection import project
from billing.documents.wording import calculation
from contracts.facts import AgreedPriceFacts
from core.media import Medium
from core.periods import Period
from meters.consumption import Metering
from tariffs.engine.book import History, PriceBook, Released, Version
from tariffs.engine.derivation import Sources, derive
from tariffs.engine.quantities import Quantity
from tariffs.engine.rates import Vat
from tariffs.engine.records import Invalid
from tariffs.engine.terms import Component, Input, Row, TemperatureStep, Terms
from tariffs.engine.validation import check_component, check_terms
from tests.billing.plain import AP, LONG_AGO, bill, book, contract, inputs_for, nets
from tests.meters.plain import installed

JAN, DEC = date(2025, 1, 1), date(2025, 12, 31)
QUARTERS = [date(2025, 3, 31), date(2025, 6, 30), date(2025, 9, 30), DEC]
MONTHLY = Component("GP", "Grundpreis", "EUR/month")
DISCOUNT = Component("RA", "Rabatt", "%", applies_to=("AP", "GP"))
CAP = Component("HP", "Höchstpreis", "ct/kWh", applies_to=("AP", "GP"), is_cap=True)


def by_use(kind, *limits, **fields):
    rows = tuple(Row(up_to=limit and D(limit)) for limit in limits)
    return replace(AP, rows_by=kind, rows=rows, **{"rows_measure": Quantity.USE, **fields})


def tariff(*priced, is_gross=False):
    """Pairs of a component and its prices, one per row."""
    terms = Terms("actual", tuple(component for component, _ in priced), is_gross)
    released = {
        (1, one.code): (
            Released(1, LONG_AGO, dict(zip(one.variants, map(D, text.split()), strict=True))),
        )
        for one, text in priced
    }
    return [PriceBook(1, "t", "Tarif", (Version(1, LONG_AGO, terms),), released)]


def gross(result):
    return sum(part.gross for part in totals.vat_sums(result.lines))


@pytest.mark.parametrize("order", list(permutations(range(4)))[::5])
def test_quarters_billed_in_any_order_cost_what_the_year_does(order):
    books = tariff((by_use("steps", 15_000, None), "13 10"), (MONTHLY, "50"), (DISCOUNT, "-10"))
    meter = installed(JAN, dict(zip(QUARTERS, (9_000, 11_700, 12_800, 14_000), strict=True)))
    facts, done = contract(JAN, months=3), []
    for index in order:
        result = bill(facts, QUARTERS[index], meter, books=books, invoiced=tuple(done))
        days = facts.billing_periods(DEC)[index].days
        done.append(Invoiced(1, "", days, result.kwh, D(0), result.meters, result.lines))

    # (14,000 × 13 ct + 600) × 0.9
    assert sum(line.net for invoice in done for line in invoice.lines) == 2178


def test_a_shortfall_costs_the_last_zone_reached():
    zones = by_use("zones", 5_000, 9_000, None, minimum_kwh=D(12_000))
    result = bill(
        contract(JAN), DEC, installed(JAN, {DEC: 7_000}), books=tariff((zones, "12 10 8"))
    )
    assert nets(result, "AP") == ["600.00", "200.00", "500.00"]


def test_use_above_a_closed_last_row_blocks():
    books = tariff((by_use("steps", 5_000, 9_000), "12 10"))
    with pytest.raises(Blocked, match=r"keinen Preis für einen Verbrauch von 9\.001 kWh"):
        bill(contract(JAN), DEC, installed(JAN, {DEC: 9_001}), books=books)


def test_a_cap_is_split_over_the_vat_rates_by_amount():
    books = tariff((AP, "10"), (replace(MONTHLY, vat=Vat.REDUCED), "50"), (CAP, "25"))
    result = bill(contract(JAN), DEC, installed(JAN, {DEC: 2_000}), books=books)
    # 200 + 600 against 500: a quarter of the 300 falls on the energy price.
    credits = {line.vat_rate: line.net for line in result.lines if line.component == "HP"}
    assert credits == {7: -225, 19: -75}


def test_a_discount_that_ends_cuts_the_lines_it_is_on():
    discount = replace(DISCOUNT, valid_until=QUARTERS[0])
    meter = installed(JAN, {QUARTERS[0]: 4_000, DEC: 10_000})
    result = bill(
        contract(JAN), DEC, meter, books=tariff((AP, "10"), (MONTHLY, "50"), (discount, "-10"))
    )
    assert nets(result, "RA") == ["-55.00"]  # of 400 + 150


def test_gross_prices_stay_when_the_vat_changes_and_cancel_to_nothing():
    books = tariff((AP, "11.90"), (MONTHLY, "34.50"), (DISCOUNT, "-3"), is_gross=True)
    end = date(2024, 12, 31)
    meter = installed(date(2024, 1, 1), {date(2024, 3, 31): 4_000, end: 10_000})
    result = bill(contract(), end, meter, books=books)

    # 579.50 − 17.39 at 7 %, and 1,024.50 − 30.74 at 19 %
    sums = totals.vat_sums(result.lines)
    assert [(s.gross, s.vat) for s in sums] == [
        (D("562.11"), D("36.77")),
        (D("993.76"), D("158.67")),
    ]
    assert calculation(result.lines[0]).endswith("476,00\xa0€ brutto")


def test_a_monthly_line_reads_as_the_price_sheet_does():
    facts = contract(JAN, months=3, changes={JAN: {"capacity_kw": D(322)}})
    books = [book((Component("GP", "Grundpreis", "EUR/kW/month"), "2.87"))]
    [line] = bill(facts, QUARTERS[0], installed(JAN, {DEC: 0}), books=books).lines
    assert calculation(line).replace("\xa0", " ") == "322 kW × 2,87 € × 3 Monate"
    assert line.net == D("2772.42")


def test_an_area_that_changes_is_charged_by_its_days():
    changes = {JAN: {"heated_area": D(100)}, date(2025, 7, 1): {"heated_area": D(150)}}
    books = [book((Component("GP", "Grundpreis", "EUR/m2/month"), "0.50"))]
    result = bill(contract(JAN, changes=changes), DEC, installed(JAN, {DEC: 0}), books=books)
    assert nets(result, "GP") == ["300.00", "450.00"]


def test_limits_that_look_like_kwh_warn():
    books = tariff((by_use("steps", 8_000, None, rows_measure=None), "12 10"))
    result = bill(contract(JAN), DEC, installed(JAN, {DEC: 9_000}), books=books)
    assert "8.000 bei Arbeitspreis (AP) gilt als Leistung" in result.warnings[0]


def test_an_own_base_price_takes_the_formulas_factor_and_not_the_rounded_reference():
    index = Input("L", "L", "cost", base=D(90))
    own = Component(
        "GP", "Grundpreis", "EUR/a", D(100), "GP0 × L/L0",
        inputs=(index,), price_rounding=(2,), individual=True,
    )  # fmt: skip
    version = Version(1, LONG_AGO, Terms("actual", (own,)))
    derivation = derive(History(version, own), JAN, Sources(stated={JAN: {"L": D(100)}}))
    released = {(1, "GP"): (Released(1, JAN, derivation.prices, derivation),)}
    facts = contract(JAN, agreed_prices=(AgreedPriceFacts("GP", "", D(9000), JAN, is_base=True),))

    books = [PriceBook(1, "t", "Tarif", (version,), released)]
    result = bill(facts, DEC, installed(JAN, {DEC: 0}), books=books)

    assert nets(result, "GP") == ["10000.00"]  # 111.11 % would give 9,999.90


def test_a_net_price_that_was_agreed_is_not_billed_as_a_gross_one():
    net, gross_prices = tariff((AP, "10"))[0], Terms("actual", (AP,), True)
    versions = (*net.versions, Version(2, JAN, gross_prices, needs_consent=False))
    released = {**net.released, (2, "AP"): (Released(2, JAN, {"": D("11.90")}),)}
    books = [replace(net, versions=versions, released=released)]
    facts = contract(JAN, agreed_prices=(AgreedPriceFacts("AP", "", D(9), date(2024, 1, 1)),))
    with pytest.raises(Blocked, match="inzwischen Bruttopreise"):
        bill(facts, DEC, installed(JAN, {DEC: 1}), books=books)


@pytest.mark.parametrize(
    ("new", "is_gross", "cause"),
    [(AP, True, "Bruttopreise"), (replace(AP, unit="EUR/MWh"), False, "die Einheit €/MWh")],
)
def test_an_agreed_price_keeps_its_sense_when_the_contract_changes_tariff(new, is_gross, cause):
    books = [*tariff((new, "11.90"), is_gross=is_gross), book((AP, "10"), pk=2)]
    agreed = (AgreedPriceFacts("AP", "", D(9), date(2024, 1, 1)),)
    changes = {date(2020, 1, 1): {"tariff_id": 2, "tariff_version_id": 2}, JAN: {}}
    facts = contract(agreed_prices=agreed, changes=changes)
    with pytest.raises(Blocked, match=f"inzwischen {cause}"):
        bill(facts, DEC, installed(JAN, {DEC: 1}), books=books)


def test_an_area_of_nought_is_a_missing_one():
    books = [book((Component("GP", "Grundpreis", "EUR/m2/a"), "4"))]
    facts = contract(JAN, changes={JAN: {"heated_area": D(0)}})
    with pytest.raises(Blocked, match="fehlt im Vertrag die beheizte Fläche"):
        bill(facts, DEC, installed(JAN, {DEC: 0}), books=books)


def test_the_last_quarter_charges_a_minimum_take_that_ended_in_spring():
    early = replace(AP, minimum_kwh=D(10_000), valid_until=QUARTERS[0])
    books = [book((early, "10"), (MONTHLY, "50"))]
    meter = installed(JAN, {QUARTERS[0]: 4_000, DEC: 9_000})
    # The first quarter weighs 45 %, so 500 kWh are short.
    assert nets(bill(contract(JAN, months=3), DEC, meter, books=books), "AP") == ["50.00"]


class TestMeters:
    HOT = Component("WW", "Warmwasser", "EUR/m3", medium=Medium.HOT_WATER)

    def test_a_water_meter_without_a_medium_blocks_a_price_that_names_one(self):
        meters = installed(JAN, {DEC: 0}), installed(JAN, {DEC: 5}, unit="m³", number="W-1")
        with pytest.raises(Blocked, match="Wasserzähler W-1 fehlt das Medium"):
            bill(contract(JAN), DEC, *meters, books=[book((AP, "10"), (self.HOT, "9"))])

    def test_a_stored_tariff_with_two_water_prices_blocks_two_meters(self):
        any_water = replace(self.HOT, medium=None)
        books = [book((any_water, "9"), (replace(any_water, code="KW"), "3"))]
        meters = [installed(JAN, {DEC: 0}), installed(JAN, {DEC: 5}, unit="m³")]
        assert gross(bill(contract(JAN), DEC, *meters, books=books)) == D("71.40")
        with pytest.raises(Blocked, match="nennen kein Medium"):
            bill(contract(JAN), DEC, *meters, installed(JAN, {DEC: 7}, unit="m³"), books=books)

    def test_cooling_without_a_price_holds_the_bill(self):
        cooling = installed(JAN, {DEC: 500}, stated_medium="cooling", number="K-1")
        result = bill(contract(JAN), DEC, installed(JAN, {DEC: 100}), cooling)
        assert result.kwh == 100 and "Kältezähler K-1" in result.doubts[0]

    @pytest.mark.parametrize(("medium", "is_held"), [("", True), ("heat", False)])
    def test_a_meter_without_a_medium_after_a_cooling_meter_holds_the_bill(self, medium, is_held):
        day = QUARTERS[1]
        old = installed(JAN, {day: 500}, stated_medium="cooling", number="K-1")
        meters = replace(old, days=Period(JAN, day)), installed(day, {DEC: 9}, stated_medium=medium)
        books = [book((AP, "10"), (replace(AP, code="KP", medium=Medium.COOLING), "6"))]
        result = bill(contract(JAN), DEC, installed(JAN, {DEC: 100}), *meters, books=books)
        assert ["folgt auf den Kältezähler K-1" in one for one in result.doubts] == [True] * is_held

    def behind(self, main, sub):
        metering = Metering(1, (installed(JAN, main),), (), (installed(JAN, sub, number="U-1"),))
        return replace(inputs_for(contract(JAN), DEC), metering=metering)

    @pytest.mark.parametrize(
        ("readings", "cause"), [({}, "Zähler U-1 fehlt"), ({DEC: 101}, "negativer Verbrauch")]
    )
    def test_a_sub_meter_can_block_the_main_bill(self, readings, cause):
        assert cause in project(self.behind({DEC: 100}, readings)).missing[0].message

    def test_a_projection_continues_main_and_sub_meter(self):
        # The first quarter weighs 45 %: the sub-meter heads for 2,000 kWh.
        inputs = self.behind({date(2025, 1, 31): 2_040}, {QUARTERS[0]: 900})
        assert project(inputs, {Medium.HEAT: D(10_000)}).kwh == 10_000


@pytest.mark.parametrize(
    "component",
    [
        by_use("zones", 10, None, rows_measure=Quantity.AREA),
        replace(by_use("zones", 10, None), unit="EUR/a"),
        replace(by_use("zones", 10, None), unit="EUR/m3"),
        replace(by_use("zones", 10, None, rows_measure=Quantity.AREA), unit="EUR/kW/a"),
        replace(by_use("steps", 10, None), unit="EUR"),
        replace(
            MONTHLY, rows_by="steps", rows=(Row(unit="EUR/kW/a", up_to=D(1)), Row(unit="EUR/m2/a"))
        ),
        replace(AP, rows_measure=Quantity.USE),
        replace(AP, started_unit=D(5)),
        replace(AP, spread=D(50)),
        replace(AP, medium=Medium.HOT_WATER),
        replace(AP, applies_to=("GP",)),
        replace(AP, individual=True),
        replace(AP, temperature_steps=(TemperatureStep(D(1)), TemperatureStep(D(2), D(50)))),
        replace(DISCOUNT, applies_to=()),
        replace(DISCOUNT, vat=Vat.STANDARD),
        replace(CAP, unit="EUR/a"),
        replace(CAP, medium=Medium.COOLING),
    ],
)
def test_what_no_bill_could_honour_is_refused(component):
    with pytest.raises(Invalid):
        check_component(component)


def test_a_percentage_names_only_earlier_components():
    with pytest.raises(Invalid, match="bezieht sich auf GP"):
        check_terms(Terms("actual", (AP, DISCOUNT, MONTHLY)))
