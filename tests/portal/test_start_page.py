from datetime import date

import pytest
from django.urls import reverse

from portal.public.models import Publication
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.customers.mandates import make_mandate
from tests.networks.factories import make_supplier
from tests.portal.factories import signed_in, words
from workflows.requests.models import CustomerRequest

pytestmark = pytest.mark.django_db


def test_the_start_page_shows_what_is_open_unless_it_will_be_debited():
    contract = make_billable()
    invoice = issued(contract, 2025)
    client = signed_in(contract.customer)

    page = client.get(reverse("portal:home"))
    assert "1.666,00 € sind zu überweisen" in words(page).replace("\xa0", " ")
    for part in ("QR-Code", "Verbrauch 2025 je Monat", "Prognose bis 31.12.2026", "Störung melden"):
        assert part in page.text
    assert reverse("portal:invoice-pdf", args=[invoice.pk]) in page.text

    make_mandate(contract, signed_on=date(2026, 1, 2))
    assert "QR-Code" not in client.get(reverse("portal:home")).text


def test_the_public_pages_give_the_fault_number_and_the_plan(client):
    supplier = make_supplier()
    home, plan = (
        reverse(f"portal:public-{name}", args=[supplier.code]) for name in ("home", "plan")
    )
    assert plan not in client.get(home).text

    Publication.objects.create(supplier=supplier, fault_phone="0800 112233", plan="# Ziel\n<b>2040")
    assert "0800 112233" in client.get(home).text and plan in client.get(home).text
    assert "&lt;b&gt;2040" in client.get(plan).text


def test_an_enquiry_reaches_the_office(client):
    supplier = make_supplier()
    form = {"sender_name": "Erika", "stated_contract": "Lindenweg 7", "text": "Geht das?"}
    page = reverse("portal:public-enquiry", args=[supplier.code])
    assert "E-Mail oder Telefon" in client.post(page, form).text

    done = client.post(page, form | {"sender_phone": "0123 456"}, follow=True)
    request = CustomerRequest.objects.get()
    assert (request.supplier, request.text, request.state) == (supplier, "Geht das?", "new")
    assert request.number in done.text
