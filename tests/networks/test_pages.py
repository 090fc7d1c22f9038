from datetime import date
from decimal import Decimal

import pytest

from core.examples import load_examples
from networks.models import Network, NetworkYear, Supplier, SupplyPoint
from tests.networks.factories import make_network

SUPPLIER = {
    "name": "Nahwärme Au eG",
    "code": "au",
    "street": "Dorfstraße 1",
    "postcode": "01234",
    "city": "Au",
    "federal_state": "BY",
    "tax_number": "000/000/00000",
    "iban": "de89 3704 0044 0532 0130 00",
    "colour": "#225533",
    "invoice_prefix": "AU",
    "hold_percent": "50",
}


def test_a_supplier_is_set_up_in_the_browser(office):
    page = office.post("/versorger/neu/", SUPPLIER, follow=True)
    assert Supplier.objects.get().letterhead().iban == "DE89370400440532013000"
    assert "Netz anlegen" in page.text


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"iban": "DE88370400440532013000"}, "Prüfziffern der IBAN"), ({"tax_number": ""}, "§ 14")],
)
def test_a_supplier_that_could_not_invoice_is_refused(office, change, cause):
    assert cause in office.post("/versorger/neu/", {**SUPPLIER, **change}).text
    assert not Supplier.objects.exists()


def test_yearly_figures_need_a_whole_mix_and_keep_unknowns_empty(office):
    network = make_network()
    url = f"/netze/{network.pk}/jahre/neu/"
    typed = {"year": "2025", "source": "Erdgas 62,5 %\nHolz: 30", "degree_days": "3012,5"}
    assert "ergeben 92,5 % statt 100 %" in office.post(url, typed).text
    assert not NetworkYear.objects.exists()

    typed["source"] = "Erdgas 62,5 %\nHolz: 37,5"
    assert "Holz 37,5 %" in office.post(url, typed, follow=True).text
    figures = network.years.get()
    assert (figures.degree_days, figures.emission_factor) == (Decimal("3012.5"), None)
    assert "schon Jahreswerte" in office.post(url, typed).text


def test_degree_days_are_kept_per_month(office):
    figures = make_network().years.create(year=2025)
    url = f"/netze/jahre/{figures.pk}/gradtage/"
    office.post(url, {"actual_1": "540", "normal_1": "560", "actual_2": "470"})
    office.post(url, {"actual_1": "541", "normal_1": "560"})
    stored = figures.network.degree_days.values_list("month", "actual", "normal")
    assert list(stored) == [(date(2025, 1, 1), 541, 560)]


def test_a_supply_point_lists_its_buildings(office):
    typed = {"network": make_network().pk, "street": "Am Hang 2", "postcode": "01234", "city": "Au"}
    office.post("/abnahmestellen/neu/", typed)
    point = SupplyPoint.objects.get(number="A-00001")
    page = office.post(f"/abnahmestellen/{point.pk}/gebaeude/", {"name": "Hinterhaus"}, follow=True)
    assert "Hinterhaus" in page.text


def test_the_examples_are_valid_and_loading_them_again_keeps_edits(examples):
    for supplier in Supplier.objects.all():
        supplier.full_clean()
    Supplier.objects.filter(code="rheinaue").update(name="Umbenannt")
    load_examples(actor=None)
    assert Network.objects.count() == 4
    assert Supplier.objects.get(code="rheinaue").name == "Umbenannt"
