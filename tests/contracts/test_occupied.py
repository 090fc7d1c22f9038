"""A new contract where somebody is supplied already."""

from datetime import date

from core.posts import SEEN
from customers.models import Customer
from tests.contracts.factories import make_contract
from tests.networks.factories import make_supply_point

NEW = "/vertraege/neu/"
BUYER = {
    **{"salutation": "ms", "first_name": "Nora", "last_name": "Neu"},
    **{"street": "Lindenstr. 9", "postcode": "79999", "city": "Musterau"},
}


def test_an_occupied_supply_point_leads_to_the_change_of_customer(office):
    contract = make_contract()

    page = office.post(NEW, BUYER | {"supply_point": contract.supply_point.number}, follow=True)

    assert page.request["PATH_INFO"] == f"/vertraege/{contract.pk}/kundenwechsel/"
    assert f"läuft der {contract}" in page.text
    assert {name: page.context["form"][name].value() for name in BUYER} == BUYER
    assert Customer.objects.get() == contract.customer


def test_its_own_customer_is_told_of_the_contract(office):
    contract = make_contract()
    typed = {"customer": contract.customer.number, "supply_point": contract.supply_point.number}
    assert "mit einem Nachtrag" in office.post(NEW, typed).text


def test_after_the_last_day_a_new_contract_may_follow(office):
    point = make_contract(supply_end=date(2027, 3, 31)).supply_point
    assert office.post(NEW, BUYER | {"supply_point": point.number}).url.startswith(
        f"{NEW}{point.pk}/"
    )


def test_a_supplied_house_typed_in_anew_is_asked_about(office):
    point = make_supply_point(street="Lindenstraße 9", postcode="79999")
    contract = make_contract(supply_point=point)

    page = office.post(NEW, BUYER | {"network": point.network_id, SEEN: ""})

    assert f"läuft schon der Vertrag {contract.number}" in page.text
    assert Customer.objects.count() == 1
