from dataclasses import replace
from datetime import date
from decimal import Decimal as D

from hypothesis import given
from hypothesis import strategies as st

from billing.disclosures.content import MixShare, NetworkDisclosure
from billing.disclosures.facts import Benchmark, NetworkFacts, ReferenceFacts, Request, YearFacts
from billing.disclosures.figures import Discloser
from billing.disclosures.weather import year_before
from core.periods import Period
from meters.seasons import DEFAULT
from tariffs.engine.rates import Rates

REFERENCE = ReferenceFacts(
    Rates("USt", ((date(2022, 10, 1), D(7)), (date(2024, 4, 1), D(19)))),
    {2023: D(30), 2024: D(45), 2025: D(55)},
    {2025: D("65.01")},
)


def year(number, degree_days=3000, **overrides):
    mix = (MixShare("Erdgas", D(100)),)
    published = NetworkDisclosure(number, mix, mix, D(900), D("1.1"), D(0))
    values = {"emission_factor": D("0.2"), "fuel_per_heat": D("1.25"), **overrides}
    return YearFacts(published, D(degree_days), **values)


NETWORK = NetworkFacts(
    "Nord",
    years={2023: year(2023, 3200), 2024: year(2024), 2025: year(2025)},
    normal_degree_days=D(3300),
    benchmarks={"reihenhaus": Benchmark("Reihenhaus", 15_000, D(120))},
)


def disclose(network=NETWORK, **overrides):
    values = {"building_type": "reihenhaus ", "heated_area": None, "period": Period.year(2024)}
    values |= {"kwh": 20_000, "invoice_date": date(2025, 1, 20), **overrides}
    return Discloser(network, REFERENCE, DEFAULT).disclose(Request(1, **values))


def test_co2_follows_the_seasons_across_the_vat_change():
    _, usage, warnings = disclose()
    # January to March weigh 450 ‰: 9,000 kWh × 1.25 × 0.2 kg × 45 €/t, plus 7 %.
    assert [(part.fuel_kwh, part.kilograms, part.net, part.gross) for part in usage.carbon] == [
        (11_250, D(2250), D("101.25"), D("108.34")),
        (13_750, D(2750), D("123.75"), D("147.26")),
    ]
    assert warnings == ()


def test_the_last_days_vat_rate_can_hold_for_all():
    [part] = disclose(replace(NETWORK, vat_by_last_day=True))[1].carbon
    assert (part.net, part.gross) == (D("225.00"), D("267.75"))


def test_each_year_of_supply_has_its_price():
    period = Period(date(2024, 10, 1), date(2025, 9, 30))
    parts = disclose(period=period, invoice_date=date(2025, 10, 9))[1].carbon
    assert [(part.kilograms, part.price) for part in parts] == [(1800, 45), (3200, 55)]


def test_plants_in_emissions_trading_take_the_price_of_the_invoices_year():
    network = replace(NETWORK, years={2024: year(2024, ets_percent=D(40))})
    assert disclose(network)[1].carbon[0].price == D("53.00")  # 0.6 × 45 + 0.4 × 65.01
    _, usage, warnings = disclose(network, invoice_date=date(2026, 1, 2))
    assert (usage.carbon[0].kilograms, usage.carbon[0].net) == (2250, None)
    assert "CO₂-Preis" in warnings[0]


@given(st.integers(0, 10**7), st.dates(date(2023, 1, 1), date(2024, 12, 31)))
def test_the_parts_keep_every_kwh(kwh, first):
    years = {number: year(number, fuel_per_heat=D(1)) for number in (2023, 2024, 2025)}
    period = Period(first, date(2025, 2, 11))
    usage = disclose(replace(NETWORK, years=years), kwh=kwh, period=period)[1]
    assert sum(part.fuel_kwh for part in usage.carbon) == kwh


def test_a_mild_year_is_adjusted_upwards():
    usage = disclose(previous=(Period.year(2023), 24_000))[1]
    assert (usage.current.adjusted_kwh, usage.previous.adjusted_kwh) == (22_000, 24_750)


def test_monthly_degree_days_go_first_and_count_by_the_day():
    months = {date(2024, 1, 1): (D(500), D(600)), date(2024, 2, 1): (D(290), D(580))}
    period = Period(date(2024, 1, 1), date(2024, 2, 10))
    usage = disclose(replace(NETWORK, months=months), period=period, kwh=3000)[1]
    assert usage.current.adjusted_kwh == 4000  # (600 + 200) / (500 + 100)


def test_summer_use_is_left_as_it_is():
    network = replace(NETWORK, months={date(2024, 7, 1): (D(2), D(30))})
    assert disclose(network, period=Period.month(2024, 7), kwh=200)[1].current.adjusted_kwh == 200


def test_last_year_is_cut_to_the_same_days_but_never_guessed():
    quarter = Period(date(2024, 1, 1), date(2024, 3, 31))
    usage = disclose(period=quarter, previous=(Period.year(2023), 24_000))[1]
    assert (usage.previous.kwh, usage.previous.scaled, usage.average.kwh) == (10_800, True, 6750)
    assert disclose(previous=(Period.month(2023, 12), 4000))[1].previous is None
    assert year_before(Period.month(2025, 2)) == Period.month(2024, 2)


def test_the_average_goes_by_area_where_that_is_known():
    assert disclose(heated_area=D(140))[1].average.kwh == 16_800


def test_only_a_year_that_still_runs_borrows_last_years_figures():
    period = Period(date(2026, 1, 1), date(2026, 3, 31))
    assert disclose(period=period, invoice_date=date(2026, 4, 2))[0] == year(2025).published
    assert disclose(period=period, invoice_date=date(2027, 1, 2))[0].primary_energy_factor is None


def test_each_missing_figure_is_unknown_and_warns():
    bare = NetworkFacts("Süd", NetworkDisclosure(green_share_promised=D(50)))
    _, usage, warnings = disclose(bare, has_remote_meter=True)
    assert usage.current.adjusted_kwh is usage.average is usage.carbon[0].kilograms is None
    causes = [
        "Herkunftsnachweise",
        "Emissionsfaktor",
        "Gradtage",
        "Vergleichsverbrauch",
        "Fernablesung",
    ]
    assert all(cause in warning for cause, warning in zip(causes, warnings, strict=True))


def test_a_building_connected_after_the_acts_first_day_leaves_out_heat_from_eu_trading():
    def usage(ets_percent, **known):
        years = {2024: year(2024, ets_percent=D(ets_percent))}
        return disclose(replace(NETWORK, years=years, vat_by_last_day=True), **known)[1]

    new, old = {"connected_on": date(2023, 1, 2)}, {"connected_on": date(2023, 1, 1)}
    # 60 % of 20,000 kWh × 1.25 × 0.2 kg, at the national 45 €/t
    assert [(part.kilograms, part.net) for part in usage(40, **new).carbon] == [(3000, 135)]
    assert (usage(100, **new).carbon, usage(100, **new).ets_left_out) == ((), True)
    assert [part.kilograms for part in usage(100, **old).carbon] == [5000]
    assert not usage(0, **new).ets_left_out
    assert usage(40, supplied_since=date(2023, 6, 1)).ets_in_doubt
    assert not usage(40, supplied_since=date(2019, 6, 1)).ets_in_doubt
