from datetime import date
from decimal import Decimal as D

import pytest

from billing.invoices.models import Invoice
from contracts.models import Contract
from customers.models import Customer
from meters.models import Meter
from networks.models import Network, Supplier, SupplyPoint
from tariffs.models import Tariff
from tests.browsing import open_form
from tests.networks.factories import make_network
from tests.tariffs.factories import make_tariff

START, HOUSE = "/schnellstart/", "/vertraege/bestehendes-haus/"
_SUPPLY = {
    "name": "Nahwärme Oberau eG",
    "street": "Am Werk 1",
    "postcode": "84999",
    "city": "Oberau",
    "federal_state": "BY",
    "tax_number": "123/456/78901",
    "energy_price": "9,5",
    "energy_unit": "ct/kWh",
    "base_price": "25",
    "base_unit": "EUR/kW/a",
    "meter_unit": "EUR/a",
    "basis": "net",
    "valid_from": "01.01.2025",
}
_HOUSE = {
    "name": "Josef Müller",
    "kind": "consumer",
    "street": "Dorfstraße 1",
    "postcode": "84999",
    "city": "Oberau",
    "capacity_kw": "10",
    "supply_start": "01.10.2015",
    "meter_number": "61000101",
    "unit": "kWh",
    "billed_until": "31.12.2024",
    "opening_value": "1000",
    "year_end": "31.12.2025",
    "closing_value": "11000",
    "instalments_paid": "1200",
}


def add_house(office, **changes):
    tariff = Tariff.objects.first() or make_tariff()  # 50 €/kW/a and 10 ct/kWh
    return office.post(HOUSE, _HOUSE | {"tariff": tariff.pk} | changes)


@pytest.mark.parametrize(
    ("changes", "gross"),
    [
        ({}, "1428.00"),  # (250 + 950) × 1.19
        ({"basis": "gross"}, "1200.00"),
        ({"meter_price": "5", "meter_unit": "EUR/month"}, "1499.40"),
        ({"energy_price": "95", "energy_unit": "EUR/MWh", "base_unit": "EUR/month"}, "1487.50"),
    ],
)
def test_one_form_makes_a_tariff_that_bills(office, changes, gross):
    assert office.post(START, _SUPPLY | changes).url == "/schnellstart/kunden/"
    assert Supplier.objects.get().code == "nahwaerme-oberau-eg"
    assert Network.objects.get().name == "Wärmenetz Oberau"
    url = add_house(office).url
    draft = Invoice.objects.get()
    assert url == draft.get_absolute_url()
    assert (draft.gross, draft.paid, draft.hold_reason) == (D(gross), 1200, "")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"energy_price": "0,095"}, "0,095 ct je kWh"),
        ({"energy_price": "95"}, "95 ct je kWh"),
        ({"energy_price": ""}, "fehlt der Arbeitspreis"),
        ({"tax_number": ""}, "Steuernummer oder die USt-IdNr."),
    ],
)
def test_a_slip_in_the_first_form_saves_nothing(office, mistake, message):
    assert message in office.post(START, _SUPPLY | mistake).text
    assert not Supplier.objects.exists()


def test_what_exists_is_not_asked_again(office):
    network = make_network()
    assert "Steuernummer" not in office.get(START).text
    office.post(START, _SUPPLY)
    assert Tariff.objects.get().network == Network.objects.get() == network
    assert Supplier.objects.get().name == network.supplier.name
    assert office.get(START).url == "/schnellstart/kunden/"
    office.post(START, _SUPPLY)
    assert Tariff.objects.count() == 1


def test_without_prices_the_checklist_goes_on(office):
    assert office.post(START, _SUPPLY | {"energy_price": "", "base_price": ""}).url == "/"
    assert Network.objects.exists() and not Tariff.objects.exists()


@pytest.mark.parametrize(
    ("changes", "first", "last"),
    [
        ({"billed_until": "30.06.2025", "year_end": "30.06.2026"}, (2025, 7, 1), (2026, 6, 30)),
        ({"supply_start": "01.05.2025"}, (2025, 5, 1), (2025, 12, 31)),
        ({"supply_start": "01.05.2025", "billed_until": ""}, (2025, 5, 1), (2025, 12, 31)),
        (
            {"unit": "MWh", "opening_value": "1", "closing_value": "11"},
            (2025, 1, 1),
            (2025, 12, 31),
        ),
    ],
)
def test_the_two_readings_bound_the_first_bill(office, changes, first, last):
    add_house(office, **changes)
    draft = Invoice.objects.get()
    assert (draft.first_day, draft.last_day, draft.kwh) == (date(*first), date(*last), 10_000)


@pytest.mark.parametrize(
    ("mistake", "field"),
    [
        ({"closing_value": "999"}, "closing_value"),
        ({"billed_until": ""}, "year_end"),
        ({"year_end": "30.12.2025"}, "year_end"),
        ({"billed_until": "31.12.2025", "year_end": "31.12.2026"}, "closing_value"),
        ({"billed_until": "31.12.2023", "year_end": "31.12.2024"}, "instalments_vat_rate"),
        ({"instalments_paid": ""}, "instalments_paid"),
        ({"capacity_kw": ""}, "capacity_kw"),
        ({"customer_street": "Ring 2"}, "customer_postcode"),
    ],
)
def test_a_slip_in_a_house_is_named_and_leaves_nothing(office, mistake, field):
    assert list(add_house(office, **mistake).context["form"].errors) == [field]
    assert not any(model.objects.exists() for model in (Customer, SupplyPoint, Contract, Meter))


def test_kwh_are_read_with_their_points(office):
    add_house(office, opening_value="171.200", closing_value="190.950 kWh")
    assert Invoice.objects.get().kwh == 19_750


@pytest.mark.parametrize(
    ("slip", "question"),
    [
        ({"unit": "MWh"}, "10.000.000 kWh"),
        ({"opening_value": "1,5", "closing_value": "11,5"}, "ergibt 10 kWh"),
        ({"instalment": "1200"}, "nur ein Abschlag"),
    ],
)
def test_a_likely_slip_is_asked_about(office, slip, question):
    make_tariff()
    assert question in open_form(office, HOUSE).send(**_HOUSE | slip).text
    assert not Contract.objects.exists()


def test_a_landlords_second_house_and_a_meter_typed_twice(office):
    home = {"customer_street": "Ring 2", "customer_postcode": "80331", "customer_city": "München"}
    assert "city=Oberau" in add_house(office, again="1", **home).url
    landlord = Customer.objects.get(city="München")
    second = {"name": "", "customer": landlord.number, "street": "Dorfstraße 3"}
    assert "61000101" in str(add_house(office, **second).context["form"].errors)
    add_house(office, **second, meter_number="61000102", closing_value="")
    assert [one.supply_point.city for one in landlord.contracts.all()] == ["Oberau", "Oberau"]
    assert Invoice.objects.count() == 1
