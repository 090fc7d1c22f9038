from importlib import import_module

import pytest
from django.apps import apps

from billing.invoices.parties import buyer_of
from core.letters import salutation
from customers.models import Customer, Estate
from customers.names import Name, split_name
from customers.operations import save_customer
from tests.customers.factories import make_customer
from tests.customers.test_pages import TYPED
from tests.networks.factories import make_supplier

ERIKA = {"salutation": "ms", "first_name": "Erika", "last_name": "Muster"}


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("Erika Muster", ("", "Erika", "Muster")),
        ("Muster, Anna Maria", ("", "Anna Maria", "Muster")),
        ("Herrn Dr. Jörg Groß-O'Neill", ("mr", "Dr. Jörg", "Groß-O'Neill")),
        ("Anna Maria von der Au", ("", "Anna Maria", "von der Au")),
        ("Frau von Berg", ("ms", "", "von Berg")),
        ("Familie Öztürk", ("family", "", "Öztürk")),
        ("Herr und Frau Voß", ("couple", "", "Voß")),
        ("Anna Maria Berg", ()),
        ("Anna und Ben Berg", ()),
        ("Muster", ()),
        ("Muster GmbH", ()),
        ("Bäckerei Huber", ()),
        ("Lindenweg 4", ()),
        ("Berg, Anna, Ben", ()),
        ("", ()),
    ],
)
def test_a_name_is_split_only_where_its_parts_are_certain(text, parts):
    found = split_name(text)
    assert found == Name(*parts)
    assert found.fits(text) == bool(parts)


@pytest.mark.parametrize(
    ("parts", "name", "greeting"),
    [
        (("ms", "Erika", "Muster"), "Erika Muster", "Sehr geehrte Frau Muster,"),
        (("mr", "Dr. Jo", "von Au"), "Dr. Jo von Au", "Sehr geehrter Herr Dr. von Au,"),
        (("mr", "Dr.", "Au"), "Herr Dr. Au", "Sehr geehrter Herr Dr. Au,"),
        (("family", "", "Voß"), "Familie Voß", "Sehr geehrte Familie Voß,"),
        (
            ("couple", "Ida und Jo", "Au"),
            "Ida und Jo Au",
            "Sehr geehrte Frau Au, sehr geehrter Herr Au,",
        ),
        (("", "Kim", "Berg"), "Kim Berg", "Guten Tag Kim Berg,"),
    ],
)
def test_the_parts_make_the_name_and_the_greeting(office, parts, name, greeting):
    typed = dict(zip(ERIKA, parts, strict=True), name="", suppliers=[make_supplier().pk])
    office.post("/kunden/neu/", TYPED | typed)

    customer = Customer.objects.get()
    assert (customer.name, salutation(customer.recipient())) == (name, greeting)


@pytest.mark.parametrize(
    ("typed", "name", "greeting"),
    [
        (ERIKA | {"last_name": "Neu"}, "Erika Neu", "Sehr geehrte Frau Neu,"),
        (ERIKA | {"name": "Hans Muster"}, "Hans Muster", "Guten Tag Hans Muster,"),
        (ERIKA | {"name": "Erika und Jo Muster"}, "Erika und Jo Muster", "Guten Tag Erika und"),
        ({}, "Erika Muster", "Sehr geehrte Frau Muster,"),
    ],
)
def test_the_name_and_its_parts_follow_each_other(office, typed, name, greeting):
    customer = make_customer(name="Erika Muster", **ERIKA)
    unchanged = TYPED | {"name": customer.name, "number": customer.number}

    office.post(f"/kunden/{customer.pk}/bearbeiten/", unchanged | typed | {"phone": "1"})

    customer.refresh_from_db()
    assert (customer.name, customer.phone) == (name, "1")
    assert salutation(customer.recipient()).startswith(greeting)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"name": ""}, "Nachnamen oder den ganzen Namen"),
        ({"name": "", "first_name": "Erika"}, "Zum Vornamen gehört der Nachname"),
        (ERIKA | {"name": "Hans Berg"}, "passt nicht zu „Erika Muster“"),
    ],
)
def test_a_missing_or_contradictory_name_is_refused(office, typed, cause):
    page = office.post("/kunden/neu/", TYPED | typed | {"suppliers": [make_supplier().pk]})
    assert cause in page.text
    assert not Customer.objects.exists()


def test_an_invoice_greets_the_customer_but_the_heirs_are_not_greeted_as_her(db):
    customer = save_customer(Customer(street="Weg 1", postcode="01234", city="Au", **ERIKA))
    assert buyer_of(customer).greeting == "Sehr geehrte Frau Muster,"

    for heir in ("", "Karl Alt"):
        customer.estate = Estate(customer=customer, kind="death", name=heir, role="heirs")
        assert "Frau" not in salutation(customer.recipient())


def test_the_migration_splits_stored_names_and_changes_none(db):
    names = {"Frau Ida Au": "consumer", "Anna Maria Berg": "consumer", "Holz Berger": "business"}
    for name, kind in names.items():
        make_customer(name=name, kind=kind)

    import_module("customers.migrations.0004_split_names").split_names(apps, None)

    assert list(Customer.objects.order_by("pk").values_list("name", *ERIKA)) == [
        ("Frau Ida Au", "ms", "Ida", "Au"),
        ("Anna Maria Berg", "", "", ""),
        ("Holz Berger", "", "", ""),
    ]
