from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.documents.operations import invoice_pdf
from contracts.models import AgreedPrice
from core import audit
from customers.models import Customer
from meters.models import Reading
from tests.billing.factories import make_invoice
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supplier
from tests.office.api.factories import make_caller
from tests.tariffs.factories import make_tariff

ADDRESS = {"name": "Ayşe Öztürk", "street": "Am Hang 2", "postcode": "01234", "city": "Au"}


def column(response, key):
    return [item[key] for item in response.json()["items"]]


def add_neighbour(contract, **overrides):
    neighbour = make_contract(tariff=make_tariff(contract.supply_point.network), **overrides)
    make_reading(make_installation(supply_point=neighbour.supply_point), date(2024, 6, 30), 100)
    make_invoice(neighbour)
    return neighbour


def test_lists_page_through_everything_with_a_constant_number_of_queries(api, contract):
    def queries(path):
        with CaptureQueriesContext(connection) as captured:
            assert api(path).json()["items"]
        return len(captured)

    lists = {"customers": 6, "contracts": 6, "tariffs": 6, "readings": 5, "invoices": 5}
    add_neighbour(contract)
    api("contracts")
    few = {path: queries(path) for path in lists}
    for _ in range(4):
        add_neighbour(contract)
    assert {path: queries(path) for path in lists} == few
    for path, count in lists.items():
        seen, following = [], f"{path}?limit=2&supplier={contract.supplier.code}"
        while following:
            response = api(following)
            assert 1 <= len(response.json()["items"]) <= 2
            seen, following = seen + column(response, "id"), response.json()["next"]
        assert seen == sorted(set(seen)) and len(seen) == count


def test_filters(api, contract):
    ended = add_neighbour(contract, supply_end=date(2024, 5, 31))
    point, number = ended.supply_point, ended.customer.number
    assert column(api(f"customers?number={number}"), "number") == [number]
    assert column(api(f"customers?search=muster+{number}&kind=consumer"), "number") == [number]
    assert column(api("customers?kind=public"), "id") == []
    assert column(api("contracts?supplied_on=2024-05-31"), "id") == [contract.pk, ended.pk]
    assert column(api("contracts?supplied_on=2024-06-01"), "id") == [contract.pk]
    assert column(api(f"contracts?customer={number}&state=ended"), "id") == [ended.pk]
    make_reading(point.installations.get(), date(2024, 5, 31), 90)
    assert column(api(f"readings?supply_point={point.number}"), "value") == ["100", "90"]
    assert column(api(f"readings?contract={ended.number}"), "value") == ["90"]
    assert column(api(f"readings?contract={contract.number}"), "value") == []
    assert column(api("readings?day_from=2024-06-01&state=accepted"), "value") == ["100"]
    assert len(column(api(f"invoices?customer={number}&date_from=2026-01-01"), "id")) == 1
    assert column(api("invoices?date_until=2025-12-31"), "id") == []


def test_a_customer_of_two_suppliers_comes_once_and_names_only_the_tokens(api, contract):
    second = make_supplier()
    contract.customer.suppliers.add(second)
    assert column(api("customers"), "suppliers") == [[contract.supplier.code]]
    assert len(make_caller(contract.supplier, second)("customers").json()["items"]) == 1


def test_a_contract_has_its_conditions_and_agreed_prices(api, contract):
    AgreedPrice.objects.create(
        contract=contract, component="AP", price=Decimal("8.5"), valid_from=date(2025, 1, 1)
    )
    found = api(f"contracts/{contract.pk}").json()
    assert found["supplier"] == contract.supplier.code
    assert (found["supply_start"], found["supply_end"]) == ("2024-01-01", None)
    assert [(c["valid_from"], c["capacity_kw"]) for c in found["conditions"]] == [(None, "10")]
    assert [(p["component"], p["net"]) for p in found["agreed_prices"]] == [("AP", "8.5")]


def test_prices_are_net_and_gross_at_the_vat_of_their_days(api, contract):
    path = f"tariffs/{contract.conditions.get().tariff_id}/prices"
    (price,) = api(f"{path}?on=2023-06-01&component=AP").json()["items"]
    assert (price["net"], price["gross"], price["unit"]) == ("10.00", "10.70", "ct/kWh")
    assert (price["valid_from"], price["valid_until"]) == ("2022-10-01", "2024-03-31")
    assert column(api(f"{path}?on=2025-01-01"), "gross") == ["59.50", "11.90"]
    assert api(f"{path}?version=999999").status_code == 404


def test_an_invoice_comes_with_lines_and_pdf_and_a_draft_not_at_all(api, contract):
    invoice, draft = make_invoice(contract), make_invoice(contract, number=None)
    found = api(f"invoices/{invoice.pk}").json()
    assert [found[key] for key in ("net", "vat", "gross")] == ["1500.00", "285.00", "1785.00"]
    assert [(line["net"], line["last_day"]) for line in found["lines"]] == [
        ("500.00", "2025-12-31"),
        ("1000.00", "2025-12-31"),
    ]
    pdf = api(f"invoices/{invoice.pk}/pdf")
    assert (pdf["Content-Type"], pdf.getvalue()) == ("application/pdf", invoice_pdf(invoice))
    assert column(api("invoices"), "id") == [invoice.pk]
    assert api(f"invoices/{draft.pk}/pdf").status_code == 404


def test_a_customer_is_made_and_changed_under_the_rules_of_the_form(api, contract):
    made = api("customers", {**ADDRESS, "supplier": contract.supplier.code})
    assert made.status_code == 201 and set(made.json()) == {"id", "number"}
    path = f"customers/{made.json()['id']}"
    refused = api(path, {"delivery": "email", "email": "ayse@example.org"}, "PATCH")
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (409, "email_consent_on")
    for field, value in (("number", contract.customer.number), ("email", "x"), ("name", " ")):
        invalid = api(path, {field: value}, "PATCH")
        assert (invalid.status_code, invalid.json()["errors"][0]["field"]) == (422, field)
    assert api(path, {"phone": "0123"}, "PATCH").status_code == 200
    found = api(path).json()
    assert (found["name"], found["phone"], found["email"]) == ("Ayşe Öztürk", "0123", "")
    history = audit.history_of(Customer.objects.get(pk=found["id"]))
    assert {event.actor for event in history} == {api.token.created_by}
    assert "Geändert über den API-Schlüssel „Leitwarte“" in [event.text for event in history]


def test_readings_are_checked_and_sending_twice_is_harmless(api, contract):
    meter = make_installation(supply_point=contract.supply_point).meter.number
    first = {"meter": meter, "day": "2024-12-31", "value": "12.345", "unit": "MWh"}
    assert [api("readings", first).status_code for _ in range(2)] == [201, 200]
    falling = {"meter": meter, "day": "2025-06-30", "value": "100"}
    refused = api("readings", falling)
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (409, "value")
    batch = [first, falling, {**first, "meter": "0"}, {**falling, "value": 19000}]
    results = api("readings/batch", {"readings": batch}).json()["results"]
    assert [(one["result"], one["field"]) for one in results] == [
        ("unchanged", None),
        ("refused", "value"),
        ("refused", "meter"),
        ("created", None),
    ]
    assert sorted(Reading.objects.values_list("value", flat=True)) == [12345, 19000]


READING = {"meter": "1", "day": "2025-01-01", "value": "1"}


@pytest.mark.parametrize(
    ("path", "body", "field", "words"),
    [
        ("customers?numbr=1", None, "numbr", "Filter gibt es nicht"),
        ("customers?limit=501", None, "limit", "höchstens 500"),
        ("customers?number=%00", None, "number", "Steuerzeichen"),
        ("contracts?state=aktiv", None, "state", "'in_supply'"),
        ("readings?day_from=31.12.2025", None, "day_from", "2025-12-31"),
        ("readings", {**READING, "value": 1.1}, "value", "als Text"),
        ("readings", {**READING, "value": "NaN"}, "value", "als Text"),
        ("readings", {**READING, "day": "2025-02-30"}, "day", "Datum"),
        ("readings", {**READING, "wert": "1"}, "wert", "gibt es nicht"),
        ("readings", [READING], "body", "Form"),
        ("readings/batch", {"readings": [READING, {}]}, "readings.1.meter", "fehlt"),
        ("readings/batch", {"readings": [READING] * 2001}, "readings", "höchstens 2000"),
    ],
)
def test_bad_input_names_its_place_and_cause(db, path, body, field, words):
    response = make_caller(make_supplier())(path, body)
    error = response.json()["errors"][0]
    assert (response.status_code, error["field"]) == (422, field)
    assert words in error["message"]


def test_every_other_error_is_json_too(api):
    responses = [
        api("readings", b"{"),
        api("readings", b" " * 3_000_000),
        api("kunden"),
        api(f"customers/{10**30}"),
        api("invoices", method="DELETE"),
    ]
    assert [(one.status_code, one.json()["code"]) for one in responses] == [
        (400, "unreadable"),
        (413, "too_large"),
        (404, "not_found"),
        (404, "not_found"),
        (405, "method_not_allowed"),
    ]
