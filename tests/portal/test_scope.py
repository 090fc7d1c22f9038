"""Nobody sees what is not theirs."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse

from billing.models import Invoice
from contracts.models import Contract
from core import documents
from core.models import AuditEntry, Document
from core.rights import Right
from customers.models import Customer
from portal.pages import PortalPage
from tests.billing.factories import make_billable, make_invoice
from tests.contracts.factories import make_contract, make_draft
from tests.meters.factories import make_reading
from tests.portal.factories import make_request, signed_in, words
from workflows.requests.models import CustomerRequest


def portal_routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = f"{prefix}{pattern.pattern}"
        if isinstance(pattern, URLResolver):
            yield from portal_routes(pattern.url_patterns, route)
        elif getattr(getattr(pattern.callback, "view_class", None), "right", None) is Right.PORTAL:
            yield f"/{route}", pattern.callback.view_class


def file_with(owner, **overrides):
    values = {"filename": "a.pdf", "title": f"Brief zu {owner}", "kind": "x", "for_customer": True}
    return documents.store(owner, content=b"%PDF-", **values | overrides)


def records_of(contract):
    return {
        Contract: contract,
        Customer: contract.customer,
        Invoice: make_invoice(contract),
        Document: file_with(contract),
        CustomerRequest: make_request(contract),
    }


def test_every_route_with_a_record_finds_ones_own_and_no_others(portal, contract):
    own, foreign = records_of(contract), records_of(make_billable(like=contract))
    routes = [(route, view) for route, view in portal_routes() if "<int:" in route]
    assert len(routes) >= 25
    logged = AuditEntry.objects.count()
    for route, view in routes:
        assert issubclass(view, PortalPage), route
        url = route.replace("<int:pk>", str(foreign[view.model].pk))
        assert portal.get(url).status_code == 404, route
        for headers in ({}, {"HX-Request": "true"}):
            status = portal.post(url, {"text": "x"}, headers=headers).status_code
            assert status == (404 if hasattr(view, "post") else 405), route
    assert AuditEntry.objects.count() == logged
    for route, view in routes:
        expected = 404 if route.endswith("/xml/") else 200  # a consumer gets no e-invoice
        url = route.replace("<int:pk>", str(own[view.model].pk))
        assert portal.get(url).status_code == expected, route


def test_no_list_names_another_customers_records(portal, contract):
    own, foreign = records_of(contract), records_of(make_billable(like=contract))
    pages = [portal.get(route) for route, _ in portal_routes() if "<" not in route]
    assert {page.status_code for page in pages} == {200}
    text = " ".join(words(page) for page in pages) + " "
    for model in own:
        for records, is_shown in ((own, True), (foreign, False)):
            name = getattr(records[model], "number", None) or records[model].title
            assert (f"{name} " in text) is is_shown, name


def test_an_access_ends_at_the_supplier_who_gave_it(portal, contract):
    elsewhere = records_of(make_contract(customer=contract.customer))
    for name, model in (
        ("contract", Contract),
        ("invoice-pdf", Invoice),
        ("document", Document),
        ("request", CustomerRequest),
    ):
        assert portal.get(reverse(f"portal:{name}", args=[elsewhere[model].pk])).status_code == 404


def test_drafts_and_internal_files_stay_in_the_office(portal, contract):
    tariff = contract.conditions.first().tariff
    hidden = [
        ("invoice-pdf", make_invoice(contract, number=None)),
        ("contract", make_draft(customer=contract.customer, tariff=tariff)),
        ("document", file_with(contract, for_customer=False)),
        ("document", file_with(contract.supply_point)),
    ]
    for name, record in hidden:
        assert portal.get(reverse(f"portal:{name}", args=[record.pk])).status_code == 404, name


@pytest.fixture
def neighbours_in_time(db, clock):
    """Two customers of one supply point; the second came on 16 March 2026."""
    readings = {date(2025, 12, 31): 19_000, date(2026, 2, 28): 22_111, date(2026, 3, 15): 22_777}
    before = make_billable(readings, supply_end=date(2026, 3, 15))
    after = make_contract(supply_point=before.supply_point, supply_start=date(2026, 3, 16))
    make_reading(before.installation, date(2026, 3, 31), 23_333)
    return before, after


def test_readings_and_use_end_at_ones_own_days(neighbours_in_time):
    before, after = neighbours_in_time

    def seen(contract, name):
        response = signed_in(contract.customer).get(reverse(f"portal:{name}", args=[contract.pk]))
        return response.getvalue().decode()

    assert "22.777" in seen(before, "reading") and "23.333" not in seen(before, "reading")
    assert "23.333" in seen(after, "reading") and "22.111" not in seen(after, "reading")
    assert (
        seen(before, "usage-csv").splitlines()[-1].endswith("01.03.2026;15.03.2026;666;;gemessen")
    )
    assert seen(after, "usage-csv").splitlines()[1:] == [
        f"{after.number};16.03.2026;31.03.2026;556;;gemessen"
    ]


def test_a_refused_reading_quotes_nobody_elses(neighbours_in_time):
    before, after = neighbours_in_time

    def report(contract, day, value):
        data = {"installation": before.installation.pk, "day": day, "value": value}
        url = reverse("portal:reading", args=[contract.pk])
        return signed_in(contract.customer).post(url, data).context["form"].errors.as_text()

    too_low = report(after, "20.03.2026", "5")
    assert "niedriger" in too_low and "22.777" not in too_low
    assert "erst seit dem 16.03.2026" in report(after, "10.03.2026", "22500")
    assert "endete am 15.03.2026" in report(before, "20.03.2026", "22900")


def test_the_start_page_asks_no_more_for_more_contracts(contract):
    def queries(count):
        managed = [make_billable(like=contract) for _ in range(count)]
        for one in managed:
            make_request(one)
        client = signed_in(*(one.customer for one in managed))
        with CaptureQueriesContext(connection) as asked:
            assert len(client.get("/portal/").context["cards"]) == count
        return len(asked)

    assert queries(6) <= queries(1)
