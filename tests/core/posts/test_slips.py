"""Values that are possible but unlikely are asked about, and the plain case is not."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from tariffs.engine.terms import Component
from tests.browsing import open_form
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading
from tests.tariffs.factories import make_series, make_tariff


def asked(client, name, /, *args, **typed):
    """The question's text, or nothing if the form was saved."""
    form = open_form(client, reverse(name, args=[getattr(arg, "pk", arg) for arg in args]))
    response = form.send(**typed)
    if response.status_code == 302:
        return ""
    again = form.answered_by(response)
    assert again.yes
    return " ".join(again.element.find_class("alert-warning")[0].text_content().split())


def test_a_sale_in_the_far_future(office):
    buyer = {"name": "Neu", "street": "Weg 1", "postcode": "12345", "city": "Au"}
    question = asked(
        office, "workflows:customer-change", make_contract(), last_day="30.06.2062", **buyer
    )
    assert "30.06.2062" in question and "in der Zukunft" in question


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"amount": "85", "day": "20.12.2016"}, "lange vor dem Lieferbeginn am 01.01.2024"),
        ({"amount": "8500"}, "8.500,00 € ist viel mehr als die offenen 0,00 €"),
        ({"amount": "85", "day": "1.3."}, "„1.3.“ wurde als 01.03.2026 gelesen"),
    ],
)
def test_a_payment(office, typed, cause):
    contract = make_contract(supply_start=date(2024, 1, 1))
    assert cause in asked(office, "billing:account-payment", contract, **typed)
    assert not contract.entries.exists()
    assert asked(office, "billing:account-payment", contract, amount="85,-", day="20.12.") == ""


def test_an_index_value(office):
    series = make_series("GAS", {"2026-09": "161.0"})
    for value, cause in [("-162,3", "ist negativ"), ("1623", "vorigen Wert 161,0")]:
        assert cause in asked(office, "tariffs:value-new", series, period="2026-10", value=value)
    assert asked(office, "tariffs:value-new", series, period="2026-10", value="162,3") == ""


@pytest.mark.parametrize(
    ("price", "cause"),
    [("-11,5", "ist negativ"), ("115", "sehr hoch"), ("0,115", "sehr niedrig"), ("11,5 ct", "")],
)
def test_an_energy_price_in_either_editor(office, price, cause):
    version = make_tariff(components=[]).versions.get()
    question = asked(office, "tariffs:fixed-prices", version, amount_0=price, day="01012027")
    assert cause in question and bool(question) == bool(cause)
    energy = Component("AP", "Arbeitspreis", "ct/kWh", base=Decimal(9))
    version = make_tariff(components=[energy]).versions.get()
    question = asked(office, "tariffs:component-edit", version, "AP", base=price)
    assert cause in question and bool(question) == bool(cause)


def test_a_vat_rate(office):
    typed = {"kind": "heat_vat", "valid_from": "01.01.2027"}
    assert "kein üblicher Steuersatz" in asked(office, "tariffs:rate-new", value="0,19", **typed)
    assert asked(office, "tariffs:rate-new", value="19 %", **typed) == ""


def test_a_slipped_comma_in_a_stored_value(office):
    conditions = make_contract(capacity_kw=Decimal(15)).conditions.get()
    question = asked(office, "contracts:conditions-edit", conditions, capacity_kw="155")
    assert "155 statt 15" in question


@pytest.mark.parametrize(
    ("unit", "last", "stored"), [("kWh", "36570", "37900"), ("MWh", "36.57", "37.9")]
)
def test_a_reading_is_read_in_the_meters_unit(office, unit, last, stored):
    installation = make_installation(unit=unit)
    make_reading(installation, date(2026, 11, 1), Decimal(last))
    form = open_form(office, reverse("meters:record", args=[installation.pk]))
    assert "passt nicht zu diesem Feld" in form.send(value="37 GJ").text
    form.send(value=f"37.900 {unit}")
    assert installation.readings.latest("day").value == Decimal(stored)


def test_a_stale_component_page_keeps_what_a_colleague_saved(office):
    energy = Component("AP", "Arbeitspreis", "ct/kWh", base=Decimal(9))
    tariff = make_tariff(components=[energy])
    url = reverse("tariffs:component-edit", args=[tariff.versions.get().pk, "AP"])

    def stored():
        component = tariff.versions.get().terms.find("AP")
        return component.label, component.base

    stale = open_form(office, url)
    open_form(office, url).send(base="10")
    stale.send(label="Wärmepreis")
    assert stored() == ("Wärmepreis", 10)
    again = stale.answered_by(stale.send(base="11"))
    assert "jemand anderes geändert" in again.response.text and stored() == ("Wärmepreis", 10)
    again.send()
    assert stored() == ("Wärmepreis", 11)
