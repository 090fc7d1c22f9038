"""Second posts, stale pages and slips, on a few pages. tests/security/forms.py tries all."""

import threading
from decimal import Decimal

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse

from billing.account.models import Entry
from core.posts.models import SentForm
from customers.models import Customer
from office.api.models import ApiToken
from tests.browsing import open_form
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

FEE = {"amount": "12,-", "text": "Schlüssel"}


@pytest.fixture
def fee_url(db):
    return reverse("billing:account-fee", args=[make_contract().pk])


def fees():
    return list(Entry.objects.order_by("pk").values_list("amount", flat=True))


def test_a_form_sent_twice_books_once_and_a_new_one_books_again(office, fee_url):
    form, other = open_form(office, fee_url), open_form(office, fee_url)
    first, second = form.send(**FEE), form.send(**FEE)
    assert fees() == [12] and second.url == first.url
    assert "schon gesendet" in office.get(second.url).text
    assert first.url.encode().hex() not in SentForm.objects.get().led_to
    other.send(**FEE)
    form.send(**FEE | {"amount": "13"})
    assert fees() == [12, 12, 13]


def test_a_refused_form_can_be_corrected_and_sent_again(office, fee_url):
    form = open_form(office, fee_url)
    for _ in range(2):
        assert "keine Zahl" in form.send(**FEE | {"amount": "zwölf"}).text
    assert form.send(**FEE).status_code == 302 and fees() == [12]


def test_a_program_needs_no_hidden_field(office, fee_url):
    for _ in range(2):
        office.post(fee_url, FEE | {"due": "10.01.2027"})
    assert fees() == [12, 12]
    page = office.post(fee_url, FEE | {"due": "10.01.2062"}, follow=True)
    assert len(fees()) == 3 and "35 Jahre in der Zukunft" in page.text


@pytest.mark.django_db(transaction=True)
def test_posts_at_the_same_moment_book_once(office, staff, fee_url):
    values, start, answers = open_form(office, fee_url).values | FEE, threading.Barrier(3), []

    def send(client):
        start.wait()
        answers.append(client.post(fee_url, values).get("Location"))
        connection.close()

    clients = [Client() for _ in range(3)]
    for client in clients:
        client.force_login(staff)
    threads = [threading.Thread(target=send, args=[client]) for client in clients]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert fees() == [12] and answers == [fee_url.removesuffix("kosten/")] * 3


def test_reloading_the_page_with_a_secret_makes_no_second_one(office):
    values = {"name": "Kasse", "scopes": "customers:read", "suppliers": make_supplier().pk}
    form = open_form(office, reverse("office:api-token-new"))
    assert "hcrm_" in form.send(**values).text
    assert form.send(**values).status_code == 302 and ApiToken.objects.count() == 1


def test_a_stale_page_writes_what_its_user_changed_and_shows_a_conflict(office):
    customer = make_customer(phone="1", city="Au")
    url = reverse("customers:customer-edit", args=[customer.pk])
    stale = open_form(office, url)
    open_form(office, url).send(phone="2", city="Bach")
    assert stale.send(street="Neuer Weg 1", city="Bach").status_code == 302
    stored = Customer.objects.values_list("phone", "city", "street")
    assert stored.get() == ("2", "Bach", "Neuer Weg 1")

    again = stale.answered_by(stale.send(phone="3"))
    assert "dieses Feld geändert: „2“" in again.response.text and stored.get()[0] == "2"
    again.send()
    assert stored.get() == ("3", "Bach", "Neuer Weg 1")


def test_a_proposal_that_has_changed_is_pointed_out_and_not_put_in(office):
    contract = make_contract()
    pay = reverse("billing:account-payment", args=[contract.pk])
    open_form(office, pay).send(amount="100")
    refund = open_form(office, reverse("billing:account-refund", args=[contract.pk]))
    open_form(office, pay).send(amount="50")
    again = refund.answered_by(refund.send())
    assert "Inzwischen stünde hier „150,00“" in again.response.text
    again.send()
    assert fees() == [-100, -50, Decimal(100)]


def test_a_slip_is_asked_about_and_the_answer_holds_for_that_value_alone(office, fee_url):
    form = open_form(office, fee_url)
    asked = form.answered_by(form.send(**FEE, due="10.01.2062"))
    assert "Fällig am: Der 10.01.2062 liegt 35 Jahre in der Zukunft." in asked.response.text
    assert asked.send().status_code == 200
    assert asked.send(**asked.yes, due="10.01.2072").status_code == 200 and fees() == []
    assert asked.send(**asked.yes).status_code == 302 and fees() == [12]
