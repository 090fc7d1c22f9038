import pytest

from customers.models import Customer
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

TYPED = {
    "name": "Familie Öztürk",
    "kind": "consumer",
    "form": "single",
    "street": "Lindenweg 3",
    "postcode": "01234",
    "city": "Musterstadt",
    "country": "DE",
    "invoice_country": "DE",
    "delivery": "post",
}


def test_a_new_customer_gets_the_next_free_number(office):
    make_customer(number="K-00001")
    office.post("/kunden/neu/", {**TYPED, "suppliers": [make_supplier().pk]})
    assert Customer.objects.get(name="Familie Öztürk").number == "K-00002"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"postcode": "1234"}, "keine Postleitzahl"),
        ({"invoice_street": "Postfach 1"}, "Straße, PLZ und Ort"),
        ({"delivery": "email", "email": "a@example.org"}, "nur mit seiner Einwilligung"),
        ({"email_consent_on": "30.02.2025"}, "Dieses Datum gibt es nicht"),
        ({"leitweg_id": "991-1-00"}, "Leitweg-ID 991-1-00"),
    ],
)
def test_bad_input_names_its_cause_and_keeps_the_form(office, change, cause):
    page = office.post("/kunden/neu/", {**TYPED, "suppliers": [make_supplier().pk], **change})
    assert cause in page.text
    assert "Lindenweg 3" in page.text
    assert not Customer.objects.exists()


def test_the_file_shows_who_changed_what(office):
    customer = make_customer(**TYPED)
    moved = {**TYPED, "number": customer.number, "city": "Neustadt"}
    page = office.post(f"/kunden/{customer.pk}/bearbeiten/", moved, follow=True)
    assert "Ort: Musterstadt → Neustadt" in page.text
    assert customer.history.first().history_user.username == "verwaltung"


def test_search_ignores_the_case_of_umlauts(office):
    customer = make_customer(**TYPED)
    make_customer(name="Familie Öztürk", street="Am Markt 1")
    assert office.get("/suche/", {"q": "öztürk linden"}).url == customer.get_absolute_url()


def test_a_list_sorts_and_survives_a_page_past_its_end(office):
    for name in ("Anders", "Zander"):
        make_customer(name=name)
    text = office.get("/kunden/", {"sort": "-name", "page": "99"}).text
    assert text.index("Zander") < text.index("Anders")


def test_post_for_an_association_goes_to_its_manager():
    customer = Customer(
        **{**TYPED, "name": "WEG Lindenweg 3"},
        invoice_name="Verwaltung Weiß",
        invoice_street="Postfach 12",
        invoice_postcode="1010",
        invoice_city="Wien",
    )
    customer.invoice_country = "AT"
    assert customer.recipient().lines == [
        "WEG Lindenweg 3",
        "c/o Verwaltung Weiß",
        "Postfach 12",
        "1010 Wien",
        "ÖSTERREICH",
    ]
