"""Instalments, the accrual, the forecast and the price letter agree with the bill."""

from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from billing.calculation import totals
from billing.calculation.bill import calculate
from billing.calculation.projection import project
from billing.instalments.estimates import expected_use, suggestions
from billing.invoices.loading import load_sources
from contracts.estimate import cost_of_year
from contracts.queries import facts_of
from contracts.queries.prices import price_changes
from core.media import Medium
from core.periods import DAY
from payments.bookkeeping.unbilled import unbilled_of
from portal.insight.queries import forecast_of
from tariffs.engine.terms import Component
from tariffs.queries import load_book
from tests.billing.factories import make_billable
from tests.billing.plain import AP, GP, LONG_AGO, VAT, book, contract, inputs_for
from tests.billing.running import TODAY, issued, run_year
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading
from tests.meters.plain import installed, metering
from tests.tariffs.factories import START, make_tariff, release_price

WATER = Component("WP", "Wasser", "EUR/m3")
FIRST, LAST = date(2024, 1, 1), date(2024, 12, 31)


def priced(minimum, changes=()):
    energy = Component("AP", "Arbeitspreis", "ct/kWh", minimum_kwh=minimum and D(minimum))
    prices = {day: 10 + index for index, day in enumerate([LONG_AGO, *sorted(changes)])}
    return book((GP, "47.11"), (energy, prices), (WATER, "8.35"))


@settings(derandomize=True)
@given(
    start=st.dates(FIRST, LAST),
    months=st.sampled_from([1, 3, 12]),
    changes=st.sets(st.dates(FIRST, LAST), max_size=3),
    minimum=st.sampled_from([None, 15_000]),
    kwh=st.integers(0, 40_000),
    litres=st.integers(0, 90_000),
    early_days=st.integers(0, 5),
    by_last_day=st.booleans(),
)
def test_a_projection_over_the_real_readings_is_the_bill(
    start, months, changes, minimum, kwh, litres, early_days, by_last_day
):
    read = max(start, LAST - early_days * DAY)
    meters = installed(start, {read: kwh}), installed(start, {read: D(litres) / 1000}, unit="m³")
    inputs = inputs_for(
        contract(start, months=months),
        LAST,
        *meters,
        books=[priced(minimum, changes)],
        early_reading_days=early_days,
        vat_by_last_day=by_last_day,
    )
    if read < inputs.period.days.first:
        return

    projection = project(inputs, {Medium.HEAT: D(77_777), Medium.WATER: D(777)}, old_prices=True)

    assert projection.bill == calculate(inputs)
    assert not projection.is_assumed and projection.old_prices_from is None


@settings(derandomize=True)
@given(kwh=st.integers(0, 40_000), m3=st.integers(0, 90), minimum=st.sampled_from([None, 15_000]))
def test_a_year_estimated_projected_and_billed_costs_the_same(kwh, m3, minimum):
    first, last = date(2025, 1, 1), date(2025, 12, 31)
    facts, tariff = contract(first), priced(minimum)
    use = {Medium.HEAT: D(kwh), Medium.WATER: D(m3)}
    unread = installed(first, unit="MWh"), installed(first, unit="m³")
    read = installed(first, {last: kwh}), installed(first, {last: m3}, unit="m³")

    bill = calculate(inputs_for(facts, last, *read, books=[tariff]))
    projection = project(inputs_for(facts, last, *unread, books=[tariff]), use)
    year = cost_of_year(facts, use, first, books={1: tariff}, metering=metering(*unread), vat=VAT)

    assert projection.gross == year.gross == sum(s.gross for s in totals.vat_sums(bill.lines))


def test_without_a_yearly_figure_nothing_is_assumed():
    projection = project(inputs_for(contract(), LAST, installed(FIRST)))
    assert (projection.gross, projection.kwh) == (None, None)
    assert "fehlt ein Zählerstand" in projection.missing[0].message


@pytest.fixture
def with_water(db):
    prices = {"GP": "50.00", "AP": "10.00", "WP": "12.00"}
    one = make_billable(tariff=make_tariff(components=[GP, AP, WATER], prices=prices))
    meter = make_installation(supply_point=one.supply_point, unit="m³")
    make_reading(meter, date(2024, 12, 31), 40)
    make_reading(meter, date(2025, 12, 31), 100)
    return one


def test_instalment_suggestion_and_forecast_count_water(with_water):
    invoice = issued(with_water, 2025)

    # (500 + 900 + 60 × 12) × 1.19 = 2,522.80
    assert invoice.content.next_instalment.gross == 210
    suggestion = suggestions([with_water], TODAY)[with_water.pk]
    assert suggestion.amount == 210 and "9.000 kWh und 60 m³ Wasser" in suggestion.explanation
    assert forecast_of(with_water, TODAY).cost.gross == D("2522.80")


def test_a_new_water_price_is_announced(with_water):
    tariff, day = with_water.conditions.get().tariff, date(2026, 7, 1)
    release_price(tariff, "WP", day, "13.00")
    [note] = price_changes([with_water], load_book(tariff.pk), day)[with_water.pk].notes
    assert (note.previous_price, note.price) == (12, 13)


def test_monthly_bills_are_taken_together(db):
    readings = {date(2024, 12, 31): 0, date(2025, 11, 30): 6_000, date(2025, 12, 31): 10_000}
    one = make_billable(readings, billing_months=1)
    run_year(2025, contract=one, issue=True)
    assert expected_use({one.pk: facts_of(one)}, TODAY)[one.pk].kwh == 10_000


def test_supply_that_starts_later_is_costed_as_a_whole_year(db):
    energy = Component("AP", "Arbeitspreis", "ct/kWh", adjusts=((4, 1),))
    meter = Component("MP", "Messpreis", "EUR/a", per_meter=True)
    prices = {"GP": "50.00", "AP": {date(2025, 4, 1): "10.00"}, "MP": {START: "100.00"}}
    tariff = make_tariff(components=[GP, energy, meter], prices=prices)
    one = make_contract(tariff=tariff, supply_start=date(2026, 5, 1))

    # (500 + 1,200 + 100) × 1.19 ÷ 12, at the last released price and with one meter.
    assert suggestions([one], TODAY, 12_000)[one.pk].amount == 179


def test_accrual_and_forecast_start_from_the_estimate_that_was_billed(db):
    one = make_billable({})
    make_reading(one.installation, date(2024, 12, 31), 16_000, kind="estimated")
    run_year(2024, today=date(2025, 1, 10), contract=one, issue=True)
    make_reading(one.installation, date(2025, 12, 31), 20_000)

    [unbilled] = unbilled_of([one.pk], date(2025, 12, 31))
    assert (unbilled.kwh, unbilled.net, unbilled.estimated) == (4_000, 900, False)
    assert forecast_of(one, date(2025, 12, 31)).cost.kwh == 4_000
    facts = facts_of(one)
    period = facts.billing_periods(date(2025, 12, 31))[-1]
    assert project(load_sources([(facts, period)]).inputs(facts, period)).kwh == 4_000
