"""A network that states only its fuel. Its contract used 9,000 kWh in 2025, at 10 kW."""

from decimal import Decimal as D

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from billing.documents.markup import annex_html, letter_html
from networks.fuels import FUELS, typical_figures
from networks.models import NetworkYear
from tests.billing.factories import make_billable
from tests.billing.running import run_year


@pytest.fixture
def network(db):
    return make_billable().supply_point.network


def describe(office, network, **plant):
    return office.post(reverse("networks:plant", args=[network.pk]), plant)


def billed():
    run = run_year(2025)
    content = run.invoices.get().content
    text = " ".join(strip_tags(letter_html(content) + annex_html(content)).split())
    return content, text, " ".join(warning.text for warning in run.warnings.all())


def test_a_wood_chip_village_states_everything_and_marks_it(office, network):
    assert "nicht verfügbar" in billed()[1]
    describe(office, network, fuel="wood_chips")
    content, text, warnings = billed()

    # 1 / (0.85 × 0.8) = 1.4706 kWh of wood for each kWh, at 0.2 and 20 g
    assert content.network.primary_energy_factor == D("0.29")
    assert content.network.greenhouse_gas_grams == 29
    [carbon] = content.usage.carbon
    assert (carbon.fuel_kwh, carbon.gross, content.usage.average.kwh) == (13_235, 0, 18_000)
    assert "nicht verfügbar" not in text + warnings
    for marked in (
        "Energieträger (Richtwert)",
        "Erzeugungstechnik (Richtwert)",
        "Energien (Richtwert)",
        "Primärenergiefaktor (Richtwert)",
        "CO₂-Äquivalent, Richtwert",
        "Richtwerte, nicht gemessen",
        "Durchschnittskunde: Richtwert",
        "fehlen uns die Gradtage",
    ):
        assert marked in text
    assert "Werte des Jahres" not in text
    assert "Gradtage" in warnings and "CO₂" not in warnings


def test_an_oil_boiler_for_cold_days_has_a_co2_cost_and_a_warning(office, network):
    describe(office, network, fuel="wood_chips", second_fuel="oil", second_percent="10")
    content, _, warnings = billed()
    # 900 kWh / (0.9 × 0.8) = 1,250 kWh of oil × 0.2664 kg = 333 kg × 55 €/t
    [carbon] = content.usage.carbon
    assert (carbon.kilograms, carbon.net) == (333, D("18.32"))
    assert content.network.renewable_percent == 90
    assert "CO₂-Kosten beruhen auf Richtwerten" in warnings


def test_a_stated_figure_goes_before_the_standard_value(office, network):
    describe(office, network, fuel="gas")
    NetworkYear.objects.create(network=network, year=2025, renewable_percent=0, fuel_per_heat=2)
    content, text, _ = billed()
    assert content.usage.carbon[0].fuel_kwh == 18_000
    assert "Energien (Richtwert)" not in text and "Primärenergiefaktor (Richtwert)" in text


def test_the_fuel_used_gives_the_years_figures(office, network):
    url = reverse("networks:fuel-use", args=[network.pk])
    assert "heizwerk" in office.get(url).url
    describe(office, network, fuel="wood_chips", second_fuel="oil", second_percent="10")
    typed = {"year": "2025", "wood_chips": "2.000", "oil": "5000", "sold_mwh": "900"}
    assert "prüfen Sie die Einheiten" in office.post(url, typed | {"sold_mwh": "900000"}).text
    office.post(url, typed | {"degree_days": "3000", "normal_degree_days": "3300"})

    content, text, warnings = billed()
    # 1,300 MWh of wood and 50 of oil give 1,105 and 45 MWh of heat, and 26 + 15.5 t
    shares = [(share.name, share.percent) for share in content.network.sources]
    assert shares == [("Hackschnitzel", D("96.1")), ("Heizöl", D("3.9"))]
    assert content.network.greenhouse_gas_tonnes == D("41.5")
    assert content.network.primary_energy_factor == D("0.35")  # (260 + 55) / 900
    assert (content.usage.carbon[0].fuel_kwh, content.usage.current.adjusted_kwh) == (13_500, 9900)
    assert "Mit Standardfaktoren aus dem Brennstoffverbrauch berechnet" in text
    assert "(Richtwert)" not in text and not warnings


@pytest.mark.parametrize(
    "plant",
    [
        {"fuel": "gas", "second_fuel": "oil"},
        {"fuel": "gas", "second_percent": "5"},
        {"fuel": "gas", "second_fuel": "gas", "second_percent": "5"},
    ],
)
def test_half_a_second_source_is_refused(office, network, plant):
    assert "zweite Wärmequelle" in str(describe(office, network, **plant).context["form"].errors)


@pytest.mark.parametrize("fuel", FUELS)
def test_every_fuel_has_figures_that_a_year_could_store(fuel):
    figures = typical_figures(fuel)
    assert [percent for _, percent in figures.sources] == [100]
    assert D("0.2") <= figures.primary_energy_factor < 2
    assert bool(figures.emission_factor) == (fuel in ("gas", "oil"))
