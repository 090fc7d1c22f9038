"""Who gets in. The operations come from the OpenAPI document, so a new one is tried too."""

import re
import subprocess
import sys
from datetime import date

import pytest
from django.test import Client
from django.urls import resolve, reverse

from core.models import AuditEntry
from core.rights import Role
from customers.models import Customer
from meters.models import Reading
from office.api import gate, urls
from office.api.models import ApiToken, Scope
from tests.billing.factories import make_invoice
from tests.core.factories import make_user
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supplier
from tests.office.api.factories import make_caller


@pytest.fixture
def operations(client, contract):
    """Method, path, scope and body of each operation, all aimed at the records of `contract`."""
    installation = make_installation(supply_point=contract.supply_point)
    make_reading(installation, date(2024, 12, 31), 9000)
    ids = {
        "customers": contract.customer_id,
        "contracts": contract.pk,
        "tariffs": contract.conditions.get().tariff_id,
        "invoices": make_invoice(contract).pk,
    }
    reading = {"meter": installation.meter.number, "day": "2025-12-31", "value": "18000"}
    address = {"name": "Neu", "street": "Weg 1", "postcode": "01234", "city": "Au"}
    bodies = {
        "/api/v1/customers": {**address, "supplier": contract.supplier.code},
        "/api/v1/customers/{id}": address,
        "/api/v1/readings": reading,
        "/api/v1/readings/batch": {"readings": [reading]},
    }
    return [
        (
            method.upper(),
            path.format(id=ids.get(path.split("/")[3])),
            operation["security"][-1]["Token"][0],
            None if method == "get" else bodies[path],
        )
        for path, methods in client.get("/api/v1/openapi.json").json()["paths"].items()
        for method, operation in methods.items()
    ]


def stored():
    return list(Customer.objects.values()), list(Reading.objects.values())


def test_the_routes_are_those_of_the_openapi_document(operations):
    routes = {route.name for route in urls.urlpatterns if route.callback is gate.endpoint}
    assert {resolve(path).url_name for _, path, _, _ in operations} == routes
    assert {scope for _, _, scope, _ in operations} == set(Scope.values)
    assert all((method == "GET") == scope.endswith(":read") for method, _, scope, _ in operations)


def test_neither_a_stranger_nor_a_session_gets_in(operations, office):
    wrong = {"Authorization": "Bearer hcrm_falsch"}
    for method, path, _, _ in operations:
        for client, headers in ((Client(), {}), (office, {}), (Client(), wrong)):
            response = client.generic(method, path, headers=headers)
            assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer"), path


def test_each_operation_needs_its_own_scope_and_no_other(operations, contract, staff):
    for method, path, scope, body in operations:
        before = stored()
        others = make_caller(contract.supplier, scopes=set(Scope.values) - {scope}, actor=staff)
        denied = others(path, body, method)
        assert (denied.status_code, denied.json()["code"]) == (403, "scope_missing"), path
        assert stored() == before
        only = make_caller(contract.supplier, scopes=[scope], actor=staff)
        assert only(path, body, method).status_code in (200, 201), path


def test_another_suppliers_token_sees_and_changes_nothing(operations, contract):
    other, before = make_caller(make_supplier()), stored()
    for method, path, _, body in operations:
        response = other(path, body, method)
        if re.search(r"/\d+", path):
            assert response.status_code == 404, path
        elif method == "GET":
            assert response.json()["items"] == [], path
            assert other(f"{path}?supplier={contract.supplier.code}").json()["items"] == []
        else:
            assert "refused" in response.text, path
    assert stored() == before


def test_a_token_reaches_no_further_than_its_maker(contract):
    maker = make_user(role=Role.ADMIN, suppliers=[contract.supplier])
    api = make_caller(contract.supplier, actor=maker)
    assert len(api("contracts").json()["items"]) == 1
    maker.role = Role.READ_ONLY
    maker.save()
    assert api(f"customers/{contract.customer_id}", {"name": "X"}, "PATCH").status_code == 403
    maker.suppliers.clear()
    assert api("contracts").json()["items"] == []
    maker.is_active = False
    maker.save()
    assert api("contracts").status_code == 401


def test_a_token_works_through_its_last_day(contract, time_machine):
    api = make_caller(contract.supplier, expires_on=date(2026, 3, 31))
    time_machine.move_to("2026-03-31 21:59+00:00")
    assert api("contracts").status_code == 200
    time_machine.move_to("2026-03-31 22:01+00:00")
    assert api("contracts").status_code == 401
    assert ApiToken.objects.get().last_used_on == date(2026, 3, 31)


def test_an_admin_makes_a_token_sees_it_once_and_revokes_it(client, contract):
    client.force_login(make_user(role=Role.ADMIN, suppliers=[contract.supplier]))
    form = {"name": "Leitwarte", "scopes": ["contracts:read"], "suppliers": [make_supplier().pk]}
    assert "suppliers" in client.post("/api-schluessel/neu/", form).context["form"].errors
    page = client.post("/api-schluessel/neu/", {**form, "suppliers": [contract.supplier.pk]})
    secret, token = re.search(r"hcrm_[\w-]{43}", page.text)[0], ApiToken.objects.get()
    kept = [ApiToken.objects.values(), AuditEntry.objects.values(), client.session.items()]
    assert secret not in str([list(rows) for rows in kept])
    for url in ("/api-schluessel/", token.get_absolute_url()):
        text = client.get(url).text
        assert "Verträge lesen" in text and secret not in text

    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert program.get("/api/v1/contracts").status_code == 200
    client.post(reverse("office:api-token-revoke", args=[token.pk]))
    assert program.get("/api/v1/contracts").status_code == 401


def test_only_the_suppliers_admins_manage_its_tokens(client, api):
    revoke = reverse("office:api-token-revoke", args=[api.token.pk])
    client.force_login(make_user(role=Role.CLERK))
    assert client.post(revoke).status_code == 403
    client.force_login(make_user(role=Role.ADMIN, suppliers=[make_supplier()]))
    assert client.post(revoke).status_code == 404
    assert api("contracts").status_code == 200


def test_commands_start_without_ninja():
    script = (
        "import django, sys; django.setup(); from django.urls import reverse; "
        "print(reverse('office:api-customers'), 'ninja' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout.split() == ["/api/v1/customers", "False"], run.stderr
