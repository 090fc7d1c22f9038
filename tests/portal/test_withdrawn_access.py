"""What a property manager set in the portal goes with their access."""

import pytest
from django.urls import reverse

from core import documents
from core.models import Message
from customers.delivery import deliver
from customers.models import Customer
from tests.browsing import open_form
from tests.contracts.factories import make_contract
from tests.portal.factories import signed_in

OFFICE = {
    "invoice_name": "Verwaltung Ott",
    "invoice_street": "Büroweg 2",
    "invoice_postcode": "10115",
    "invoice_city": "Berlin",
    "email": "ott@example.org",
    "delivery": "email",
}


@pytest.fixture
def customer(db):
    return make_contract().customer


@pytest.fixture
def revoke_url(customer):
    manager = signed_in(customer)
    for typed in (OFFICE, {"invoice_street": "Büroweg 3"}):
        form = open_form(manager, reverse("portal:contact", args=[customer.pk]))
        assert form.send(**typed).status_code == 302
    return reverse("portal:access-revoke", args=[manager.user.portal_accesses.get().pk])


def test_invoices_go_to_the_customer_again(office, customer, revoke_url):
    letter = documents.store(customer, content=b"%PDF-", filename="r.pdf", title="R", kind="letter")
    supplier = customer.suppliers.get()
    deliver(Customer.objects.get(), letter, supplier=supplier, key="r", subject="Rechnung")
    assert Message.objects.get(key="r").email == "ott@example.org"
    form = open_form(office, revoke_url)
    assert "Verwaltung Ott, Büroweg 3, 10115, Berlin (vorher: keine)" in form.response.text
    form.send()
    now = Customer.objects.get()
    assert (now.recipient(), now.delivery) == (customer.recipient(), "post")
    assert Message.objects.get(key="r").channel == Message.Channel.PRINT


def test_what_staff_changed_since_or_tick_stays(office, customer, revoke_url):
    edit = reverse("customers:customer-edit", args=[customer.pk])
    open_form(office, edit).send(invoice_name="Verwaltung Neu")
    open_form(office, revoke_url).send(keep=["email"])
    now = Customer.objects.values_list("invoice_name", "invoice_street", "email", "delivery").get()
    assert now == ("Verwaltung Neu", "Büroweg 3", "ott@example.org", "post")
