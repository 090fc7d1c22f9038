"""What changes once an installation is large: paging, searching and the start page."""

import re

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from benchmarks.pages import pages
from contracts.models import Contract
from core import registry, search
from core.jobs import Progress
from core.pages import paging
from core.rights import Role
from customers.models import Customer
from office import worklist
from office.kept_lists.tasks import count_work_lists
from tests.billing.factories import make_billable
from tests.billing.running import run_year
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.networks.factories import make_supplier
from tests.portal.factories import signed_in

pytestmark = pytest.mark.django_db


def test_no_page_makes_more_queries_for_more_contracts(office):
    # A search makes a query for each kind of record that it finds, and one is for a number's last
    # two characters. Digits would sooner or later also find a meter or an invoice.
    numbers = (f"V-{n}/9" for n in range(10))

    def add(count, like=None):
        contracts = [
            make_billable(
                like=like, number=next(numbers), customer=make_customer(name="Erika Muster")
            )
            for _ in range(count)
        ]
        for contract in contracts:
            make_mandate(contract)
        assert run_year(2024, issue=True).invoices.issued().count() == count
        return contracts[0]

    def counted():
        counts = {}
        for page in pages():
            client, url = (customer if page.group == "portal" else office), page.url(first)
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url, follow=True).status_code == 200, page.name
            counts[page.name] = len(queries)
        return counts

    first = add(1)
    add(1, like=first)
    customer = signed_in(first.customer)
    few = counted()
    add(8, like=first)

    assert {name: (few[name], n) for name, n in counted().items() if n > few[name]} == {}


@pytest.fixture
def namesakes(monkeypatch):
    monkeypatch.setattr(paging, "LOOK_AHEAD", 4)
    return [make_customer(name="Gleich") for _ in range(7)]


def test_pages_hold_every_row_once_even_if_all_sort_alike(namesakes):
    rows = Customer.objects.order_by("-name")
    sheets = [paging.sheet(rows, str(number), 2) for number in (1, 2, 3, 4)]

    assert [record for sheet in sheets for record in sheet.records] == namesakes[::-1]
    assert [(sheet.count, sheet.is_counted) for sheet in sheets] == [
        (4, False),
        (6, False),
        (7, True),
        (7, True),
    ]


@pytest.mark.parametrize(
    ("asked", "number"), [("99", 4), ("9" * 19, 4), ("0", 1), ("-1", 1), ("x", 1), ("²", 1)]
)
def test_an_impossible_page_number_gives_a_page(namesakes, asked, number):
    for rows in (Customer.objects.all(), namesakes):
        sheet = paging.sheet(rows, asked, 2)
        assert (sheet.number, sheet.records[0]) == (number, namesakes[2 * number - 2])


def test_a_long_list_is_counted_on_request(office, namesakes):
    url = reverse("customers:customers")

    assert "Über 4 Einträge" in office.get(url).text
    assert "7 Einträge" in office.get(url, {"zaehlen": 1}).text


@pytest.mark.parametrize("rare", [0, 1, 100])
@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("anna", {"Anna Öztürk", "Anna Li"}),
        ("ANNA öztürk", {"Anna Öztürk"}),
        ("lI anna", {"Anna Li"}),
        ("öz", {"Anna Öztürk"}),
        ("x-77 anna", {"Anna Öztürk"}),
        ("x-77", {"Anna Öztürk", "100% Wärme"}),
        ("0%", {"100% Wärme"}),
        ("a_n", set()),
    ],
)
def test_rare_and_common_words_find_the_same(text, names, rare):
    for name, number in (("Anna Öztürk", "X-771"), ("Anna Li", "X-1"), ("100% Wärme", "X-772")):
        make_contract(number=number, customer=make_customer(name=name))

    found = search.matching(Contract.objects.all(), ["number", "customer__name"], text, rare=rare)

    assert {contract.customer.name for contract in found} == names


def _customers_found(text, user=None, limit=10):
    kind = registry.searchables["customers.customer"]
    return [one.name for one in search.find(kind, text, user or make_user(), limit)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ng", ["Anna Ng", "Berg-Nguyen", "Ngo Bau"]),
        ("öz", ["Anna Öztürk"]),
        ("Xy", []),
        ("ung", ["Jung"]),
        ("77", ["Jung"]),
    ],
)
def test_two_letters_find_the_words_that_they_begin(text, names):
    for n, name in enumerate(("Anna Ng", "Ngo Bau", "Berg-Nguyen", "Anna Öztürk")):
        make_customer(name=name, number=f"K-{n}", street="Weg 1")
    make_customer(name="Jung", number="K-1770", street="Weg 1")

    assert sorted(_customers_found(text)) == names


def test_a_frequent_word_finds_the_own_suppliers_records_among_many_others(monkeypatch):
    monkeypatch.setattr(search, "_FEW", 3)
    own, other = make_supplier(), make_supplier()
    for _ in range(8):
        make_customer(name="Meier, fremd", suppliers=[other])
    make_customer(name="Meier, eigen", suppliers=[own])

    assert _customers_found("meier", make_user(suppliers=[own])) == ["Meier, eigen"]
    assert len(_customers_found("meier", limit=2)) == 2


@pytest.mark.parametrize("limit", [2, 10])
def test_the_record_with_just_that_number_comes_first(monkeypatch, limit):
    monkeypatch.setattr(search, "_FEW", 3)
    for n in range(4):
        make_customer(name=f"Adam {n}", number=f"K-10{n}")
    make_customer(name="Zander", number="K-10")

    assert _customers_found("K-10", limit=limit)[0] == "Zander"


def test_a_large_start_page_shows_the_last_count_and_asks_for_a_new_one(monkeypatch):
    monkeypatch.setattr(worklist, "LARGE", 1)
    contract, client = make_billable(), Client()
    user = make_user(role=Role.ADMIN, suppliers=[contract.supplier])
    client.force_login(user)
    item, asks = "nicht fernablesbar", 'hx-get="?aktuell=1"'

    first = client.get("/").text
    assert asks in first
    assert item not in first
    assert "Nichts ist fällig" not in first

    part = client.get("/?aktuell=1", headers={"HX-Request": "true"}).text
    assert item in part
    assert asks not in part
    assert "<html" not in part

    again = client.get("/").text
    assert item in again
    assert asks in again
    assert re.search(r"Stand von \d\d:\d\d Uhr", again)

    user.suppliers.clear()
    assert item not in client.get("/").text


def test_a_job_keeps_the_list_through_a_restart_and_own_work_leaves_it_at_once(
    monkeypatch, office, staff
):
    monkeypatch.setattr(worklist, "LARGE", 1)
    meter, day = make_billable().installation, timezone.localdate()
    fault = meter.faults.create(first_day=day, last_day=day, report="DRY")
    count_work_lists.function(Progress())
    cache.clear()
    assert worklist.last_count(staff, day).items == worklist.count(staff, day).items
    assert "1 Zähler ist gestört" in office.get("/").text

    office.post(reverse("meters:fault-close", args=[fault.pk]), {"reason": "Entlüftet"})

    page = office.get("/").text
    assert "gestört" not in page and "nicht fernablesbar" in page
