"""The tariff editor without a browser. All figures are invented."""

from datetime import date
from decimal import Decimal as D

import pytest
from lxml import html

from tariffs import queries
from tariffs.engine.clause import free_symbols
from tariffs.forms.editor.draft import Draft
from tariffs.forms.editor.shapes import SHAPES
from tariffs.models import Price, Tariff, TariffVersion
from tests.networks.factories import make_network
from tests.tariffs.factories import make_series, make_tariff
from tests.tariffs.test_pages import editor_fields, text_of, url

pytestmark = pytest.mark.django_db


@pytest.fixture
def version():
    """GP at 50 €/kW/a and AP at 10 ct/kWh."""
    return make_tariff().versions.get()


def stored(version):
    return TariffVersion.objects.get(pk=version.pk).terms


def released(version, code):
    return [(p.valid_from, *p.prices.values()) for p in queries.history_of(version, code).prices]


def in_view(response):
    """The names of the component's fields that show without unfolding anything."""
    fields = html.fromstring(response.text).get_element_by_id("fields")
    path = ".//*[self::input or self::select][not(@type='hidden' or ancestor::details[not(@open)])]"
    return [field.name for field in fields.xpath(path)]


def chosen(response, name):
    select = html.fromstring(response.text).get_element_by_id(name)
    return select.xpath("option[@selected]")[0].text


def opened(office, version, shape):
    address = url("component-new", version.pk)
    return address, editor_fields(office.get(address, {"form": shape}))


def test_a_fixed_gross_tariff_takes_two_forms(office):
    new = {"name": "Dorfwärme Süd", "network": make_network().pk, "valid_from": "01.01.2025"}
    second = office.post(url("tariff-new"), new | {"day_count": "actual", "start": "fixed"}).url
    typed = editor_fields(office.get(second))
    typed |= {"amount_0": "11,90", "amount_1": "34,50", "unit_1": "EUR/month", "basis": "gross"}
    # 18,000 kWh × 11.90 ct + 12 × 34.50 €
    assert "Mit Umsatzsteuer2.556,00" in text_of(office.post(second, typed | {"trial": "1"}))
    assert not Price.objects.exists()

    assert office.post(second, typed).status_code == 302
    version = Tariff.objects.get(code="dorfwaerme-sued").versions.get()
    assert version.terms.is_gross
    assert [one.title for one in version.terms.components] == [
        "Arbeitspreis (AP)",
        "Grundpreis (GP)",
    ]
    assert released(version, "AP") == [(date(2025, 1, 1), D("11.90"))]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({}, "mindestens einen Betrag"),
        ({"amount_1": "1"}, "Wie heißt dieser Preis"),
        ({"label_1": "arbeitspreis", "amount_1": "1"}, "Diesen Preis gibt es schon"),
        ({"amount_0": "zwölf"}, "keine Zahl"),
    ],
)
def test_wrong_fixed_prices_save_nothing(office, version, typed, message):
    address = url("fixed-prices", version.pk)
    assert message in office.post(address, editor_fields(office.get(address)) | typed).text
    assert stored(version) == version.terms


def test_a_new_levy_is_owed_only_from_its_day(office, version):
    address = url("fixed-prices", version.pk)
    typed = {
        "label_1": "Gasspeicherumlage",
        "amount_1": "0,29",
        "day": "01.07.2025",
        "is_new": "on",
    }
    office.post(address, editor_fields(office.get(address)) | typed)
    assert stored(version).find("GAS").valid_from == date(2025, 7, 1)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.key)
def test_a_shape_needs_only_its_amounts_and_is_known_again(office, version, shape):
    address = url("component-new", version.pk)
    assert f"?form={shape.key}" in office.get(address).text
    page = office.get(address, {"form": shape.key})
    amounts = {"base": "5", "rows-0-base": "5", "rows-1-base": "4", "rows-0-up_to": "15"}
    amounts["rows-0-building_types"] = "Reihenhaus"
    amounts |= {"medium": "kaltwasser"} if shape.key == "wasser" else {}
    shown = in_view(page)
    assert len(shown) <= 12
    typed = editor_fields(page) | {name: amounts[name] for name in amounts if name in shown}

    trial = text_of(office.post(address, typed | {"trial": "1", "sample-building_type": "Schule"}))
    assert ("zahlt netto" if shape.key == "einmalig" else "Mit Umsatzsteuer") in trial
    assert office.post(address, typed).status_code == 302
    component = stored(version).components[-1]
    assert released(version, component.code)
    assert Draft.showing(component).shape is shape


def test_the_trial_bills_a_whole_year_with_the_other_prices(office, version):
    address, typed = opened(office, version, "arbeit-zonen")
    typed |= {"rows-0-up_to": "10000", "rows-0-base": "2", "rows-1-base": "1", "trial": "1"}
    # 15 kW × 50 € + 18,000 kWh × 10 ct + 10,000 kWh × 2 ct + 8,000 kWh × 1 ct
    assert "Ohne Umsatzsteuer2.830,00" in text_of(office.post(address, typed))


@pytest.mark.parametrize(
    ("shape", "typed", "unit"),
    [
        ("arbeit-stufen", {}, "kWh"),
        ("arbeit-stufen", {"rows_measure": "volllaststunden"}, "h"),
        ("zonen", {}, "kW"),
        ("zonen", {"unit": "EUR/m2/a"}, "m²"),
        ("zonen", {"started_unit": "2,5"}, "Einheiten"),
        ("groesse", {}, "m³/h"),
    ],
)
def test_each_limit_shows_its_unit(office, version, shape, typed, unit):
    address, fields = opened(office, version, shape)
    page = html.fromstring(office.post(address, fields | typed | {"propose": "1"}).text)
    assert page.get_element_by_id("rows-0-up_to-unit").text == unit


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (["=AP0*(0,3+0,5*G/G0+0,2*CO2/CO2_0)"], ("AP", ["G", "CO2"])),
        (["P = P0 × WENN(L > 100; L/104,7; 1)"], ("P", ["L"])),
        (["AP_alt × H/H_alt"], ("AP", ["H"])),
        (["10,85 × f", "0,4 + 0,6 I/I0"], ("AP", ["f", "I"])),
        (["AP0 × H10 / 100"], ("AP", ["H10"])),
    ],
)
def test_a_formula_names_its_price_and_its_inputs(formulas, expected):
    assert free_symbols(formulas, "AP") == expected


def test_a_pasted_formula_proposes_inputs_whose_months_have_names(office):
    version = make_tariff(components=[]).versions.get()
    make_series("GAS")
    address, typed = opened(office, version, "arbeit")
    for formula in ("AP0 × Ga", "AP0 × (0,4 + 0,6 G/G0)"):
        page = office.post(address, typed | {"formula": formula, "base": "10", "propose": "1"})
        typed = editor_fields(page)
    assert (typed["inputs-0-symbol"], "inputs-1-symbol" in typed) == ("G", False)
    typed |= {"inputs-0-series": "GAS", "inputs-0-role": "brennstoff", "inputs-0-base": "100"}
    assert "Bitte wählen Sie den Monat" in office.post(address, typed).text

    typed |= {"inputs-0-first": "-15", "inputs-0-last": "-4"}
    for adjusts in ("01.01.", "01.04."):
        page = office.post(address, typed | {"adjusts": adjusts, "propose": "1"})
        assert chosen(page, "inputs-0-first") == "Oktober des Vorvorjahres"
        assert chosen(page, "inputs-0-last") == "September des Vorjahres"
    assert office.post(address, typed | {"adjusts": "01.04."}).status_code == 302
    (gas,) = stored(version).find("AP").inputs
    assert (gas.first, gas.last) == (-18, -7)
    page = office.get(version.get_absolute_url())
    assert "Oktober des Vorvorjahres bis September des Vorjahres" in page.text
    assert not Price.objects.exists(), "a base price may be years old, and waits for its day"


def test_a_price_without_its_amount_is_not_half_saved(office, version):
    address, typed = opened(office, version, "zaehler")
    assert "fehlt der Betrag" in office.post(address, typed).text
    assert stored(version) == version.terms


def test_a_water_price_asks_for_its_medium(office, version):
    address, typed = opened(office, version, "wasser")
    assert "für welches Wasser" in office.post(address, typed | {"base": "5"}).text


def test_a_rule_outside_the_shape_shows_once_it_is_set(office, version):
    address, typed = opened(office, version, "pauschal")
    page = office.post(address, typed | {"minimum_kwh": "9000", "base": "5"})
    assert "nur bei einem Arbeitspreis" in page.text
    assert "minimum_kwh" in in_view(page)
