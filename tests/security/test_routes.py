"""Every route, tried by everybody. rules.txt says who should get in; the views are not asked."""

import re

import pytest
from django.apps import apps
from django.conf import settings
from django.db import transaction
from django.http import HttpResponse
from django.test import override_settings
from django.urls import resolve, reverse
from django.utils.deprecation import MiddlewareMixin

from billing.models import Invoice
from commissioning.models import Case
from contracts.models import Contract
from core import registry
from core.access import declared_right, may_open, visible
from core.imports.importer import registered
from core.models import User
from core.rights import Role
from customers.models import Customer, Mandate
from meters.models import Meter
from networks.models import Network, Supplier, SupplyPoint
from payments.debits.models import DebitBatch
from tariffs.models import Tariff
from tests.core.factories import make_user
from tests.networks.factories import make_supplier
from tests.security import forms, links, routes
from tests.security.watching import writes
from tests.security.world import World

pytestmark = pytest.mark.django_db

_ADMINS = {"admin", "foreign admin", "admin of all"}
_CLERKS = _ADMINS | {"clerk", "foreign clerk", "clerk of all"}
_STAFF = _CLERKS | {"reader", "technician", "accounting"}
_EVERYBODY = _STAFF | {"anonymous", "installer", "customer", "other customer"}
_AUDIENCES = {
    "everybody": _EVERYBODY,
    "whoever has the link": _EVERYBODY,
    "whoever has a key": _EVERYBODY,
    "nobody once there is a user": _EVERYBODY,
    "customers": {"customer", "other customer"},
    "staff": _STAFF,
    "staff who write": _STAFF - {"reader"},
    "clerks": _CLERKS,
    "clerks and technicians": _CLERKS | {"technician"},
    "clerks and accounting": _CLERKS | {"accounting"},
    "accounting": _ADMINS | {"accounting"},
    "admins": _ADMINS,
    "clerks of all suppliers": {"clerk of all", "admin of all"},
    "admins of all suppliers": {"admin of all"},
}
_STRANGERS = {"foreign clerk", "foreign admin", "other customer"}
"""They have the rights, but not the records."""
_COMMON_TO_ALL_SUPPLIERS = {"Series", "SeriesLink", "Rate", "SeasonalProfile", "LibraryClause"}
_IMPORTS = {
    "vertraege": "clerks",
    "zaehler": "clerks and technicians",
    "zaehlerstaende": "clerks and technicians",
    "indexwerte": "clerks of all suppliers",
    "einmalposten": "clerks and accounting",
    "kontoauszug": "accounting",
}
_WRITES_WHEN_OPENED = {
    "billing:invoice-pdf": "whoever asks before the job has run gets the file written, once",
    "billing:invoice-xml": "the same",
    "office:start": "invoices whose inputs have changed are calculated anew, once",
    "billing:outdated": "the same as on the start page",
    "billing:invoice": "the same as on the start page",
    "portal:invoice-pdf": "as for staff",
    "portal:invoice-xml": "the same",
}
_CLOSED_TO_SESSIONS = ("whoever has a key", "nobody once there is a user")
_LET_IN = 299


class Doorstep(MiddlewareMixin):
    """Stands behind the access checks, and spares drawing the same page for every role."""

    def process_view(self, request, *_):
        return HttpResponse(status=_LET_IN) if "Doorstep" in request.headers else None


@pytest.fixture(scope="module")
def world(django_db_setup, django_db_blocker):
    quick = override_settings(
        MIDDLEWARE=[*settings.MIDDLEWARE, f"{__name__}.Doorstep"],
        SESSION_ENGINE="django.contrib.sessions.backends.cache",
        SESSION_CACHE_ALIAS="sessions",  # the default cache is cleared before each test
        CACHES={**settings.CACHES, "sessions": {**settings.CACHES["default"], "LOCATION": "own"}},
    )
    with django_db_blocker.unblock(), transaction.atomic(), quick:
        world = World()
        world.clients = {who: world.client(who) for who in _EVERYBODY}
        yield world
        transaction.set_rollback(True)


def is_denied(response):
    to_sign_in = re.match(r"(/portal)?/anmelden/\?next=|/portal/$", response.get("Location", ""))
    spent = b"ist abgelaufen oder wurde schon benutzt" in getattr(response, "content", b"")
    return response.status_code in (401, 403, 404) or bool(to_sign_in) or spent


def _is_ours(record):
    return record and type(record).__name__ not in _COMMON_TO_ALL_SUPPLIERS


def faults_at(world, url, methods, allowed):
    for who in sorted(_EVERYBODY):
        client = world.clients[who]
        if who in allowed:
            # No GET, since a customer who looks at a sign-in page is led into the portal.
            if (status := client.delete(url, headers={"Doorstep": "1"}).status_code) != _LET_IN:
                yield f"{who} is kept out of {url}: {status}"
            continue
        # A role is refused before the view. A stranger gets into it, where each method must check.
        for method in methods if who in _STRANGERS else methods[-1:]:
            with writes() as written:
                response = getattr(client, method)(url)
            if not is_denied(response) or written:
                yield f"{who} may not {method} {url}: {response.status_code} {written}"


def test_every_route_has_a_rule_and_every_rule_a_route():
    names, rules = {route.name for route in routes.all_routes()}, routes.rules()
    assert not names - rules.keys(), "say in tests/security/rules.txt who may open these"
    assert not rules.keys() - names
    assert set(rules.values()) <= _AUDIENCES.keys()
    assert registered().keys() == _IMPORTS.keys()


def test_every_model_names_the_way_to_its_supplier_or_is_known_to_have_none():
    """`visible` shows a model without SUPPLIER_PATH to the staff of every supplier."""
    guarded_otherwise = {
        "SeriesValue",
        "Fetch",
        "LeadTime",
        "Subscription",
        "SharedContent",
        "SkippedStep",
        "InputChange",
        "KeptWorkList",
        "UnwantedFeature",
    }
    without = set()
    for model in apps.get_models():
        config = model._meta.app_config
        if (path := getattr(model, "SUPPLIER_PATH", None)) is not None:
            rows = visible(model._base_manager.all(), User(pk=1))
            assert "staff" in str(rows.query), (model, path)
        elif not ("site-packages" in config.path or config.label == "core"):
            without |= set() if hasattr(model, "instance_type") else {model.__name__}
    assert without == _COMMON_TO_ALL_SUPPLIERS | guarded_otherwise


def test_each_route_lets_in_its_audience_and_changes_nothing_for_anybody_else(world):
    faults, rules = [], routes.rules()
    for route in routes.all_routes():
        record = world.record(route)
        url, allowed = world.url(route, record), _AUDIENCES[rules[route.name]]
        if declared_right(resolve(url)) is None:
            faults.append(f"{route.name} declares no right")
        if _is_ours(record) and "anonymous" not in allowed:
            allowed = allowed - _STRANGERS
        faults += faults_at(world, url, route.methods, allowed)
    for key, audience in _IMPORTS.items():
        url = reverse("core:import-upload", args=[key])
        faults += faults_at(world, url, ("get", "post"), _AUDIENCES[audience])
    assert not faults, "\n".join(faults)


def test_every_page_opens_on_its_record_and_opening_it_changes_nothing(world):
    """Without this, a stranger's 404 might only mean that the record is missing."""
    faults, rules = [], routes.rules()
    for route in routes.all_routes():
        url = world.url(route, world.record(route))
        owner = "admin of all" if "admin of all" in _AUDIENCES[rules[route.name]] else "customer"
        with writes() as written:
            response = world.clients[owner].get(url, {"art": "customers.customer"})
        closed = is_denied(response) and rules[route.name] not in _CLOSED_TO_SESSIONS
        changed = written and route.name not in _WRITES_WHEN_OPENED
        if closed or changed or response.status_code == 500:
            faults.append(f"{route.name} {url}: {response.status_code} {written}")
    assert not faults, "\n".join(faults)


def test_a_made_up_link_or_key_opens_nothing(world):
    faults, rules = [], routes.rules()
    for route in routes.all_routes():
        if rules[route.name].startswith(("whoever", "nobody")):
            url = world.url(route, world.record(route), token="a" * 43)
            for who in ("anonymous", "installer", "other customer", "admin of all"):
                for method in route.methods:
                    with writes() as written:
                        response = getattr(world.clients[who], method)(url)
                    if written or not (is_denied(response) or response.status_code == 405):
                        faults.append(f"{who}: {method} {url}: {response.status_code} {written}")
    assert not faults, "\n".join(faults)


def test_an_installers_link_opens_one_case_and_not_the_applicants_data(world):
    client, token = world.clients["installer"], world.installers_token
    elsewhere = Case.objects.create(network=world.defect.case.network)
    defect = elsewhere.defects.create(text="Undicht", found_on=world.today)
    with writes() as written:
        tries = [
            client.post(reverse("commissioning:public-defect", args=[token, defect.pk])),
            client.get(reverse("commissioning:public-sheet", args=[token, "antrag"])),
            client.get(reverse("commissioning:public-sheet-pdf", args=[token, "antrag"])),
            client.get(reverse("contracts:calendar", args=[token])),
            client.get(
                reverse("portal:public-receipt", args=[world.contract.supplier.code, token])
            ),
        ]
    assert ([response.status_code for response in tries], written) == ([404] * 5, [])


def test_django_admin_is_for_admins_of_all_suppliers_alone(world):
    faults = list(faults_at(world, "/admin/", ("get", "post"), {"admin of all"}))
    values = {"app_label": "core"}
    one_of_each_kind = {route.name.rpartition("_")[2]: route for route in routes.admin_routes()}
    for route in one_of_each_kind.values():
        unnamed = route.pattern.pattern.regex.groups - len(route.parameters)
        url = reverse(
            route.name, args=[values.get(name, 1) for name in route.parameters] + [1] * unnamed
        )
        if world.clients["admin"].post(url).status_code != 403:
            faults.append(url)
    assert not faults, "\n".join(faults)


def test_a_bank_file_needs_the_right_to_payments_at_any_address(world):
    url = DebitBatch.objects.first().file.get_absolute_url()
    assert world.clients["clerk"].get(url).status_code == 403
    assert world.clients["accounting"].get(url).status_code == 200


def _secrets(world):
    """Names and numbers of the demo's suppliers, which the rival's staff must meet nowhere."""
    rival = world.rival
    columns = [
        (Customer.objects.exclude(suppliers=rival), "name", "number"),
        (Contract.objects.exclude(pk=world.rival_contract.pk), "number"),
        (SupplyPoint.objects.exclude(network__supplier=rival), "number"),
        (Network.objects.exclude(supplier=rival), "name"),
        (Supplier.objects.exclude(pk=rival.pk), "name", "iban"),
        (Tariff.objects.exclude(network__supplier=rival), "name"),
        (Invoice.objects.issued(), "number"),
        (Mandate.objects.all(), "iban", "reference"),
        (Meter.objects.all(), "number"),
    ]
    words = {word for rows, *names in columns for row in rows.values_list(*names) for word in row}
    return {word for word in words if len(word) > 5}


def test_another_suppliers_staff_meet_none_of_our_data(world):
    secrets, rules = _secrets(world), routes.rules()
    urls = [f"/suche/?q={word}" for word in "e0"]
    urls += [f"/vorschlaege/?art={kind}&q={word}" for kind in registry.searchables for word in "e0"]
    theirs = [world.shared, world.rival, world.rival_contract, world.rival_contract.supply_point]
    for route in routes.all_routes():
        audience = _AUDIENCES[rules[route.name]]
        if "foreign admin" not in audience or "anonymous" in audience:
            continue
        record = world.record(route)
        if _is_ours(record):
            record = next((own for own in theirs if type(own) is type(record)), None)
            if record is None:
                continue
        urls.append(world.url(route, record))

    def met(who, url):
        response = world.clients[who].get(url)
        assert response.status_code < 500, url
        text = response.getvalue().decode(errors="ignore")
        if "?export=csv" in text:
            text += world.clients[who].get(url, {"export": "csv"}).getvalue().decode()
        return {word for word in secrets if word in text}

    assert all(met("admin", url) for url in ("/suche/?q=e", world.shared.get_absolute_url()))
    assert {url: found for url in urls if (found := met("foreign admin", url))} == {}


def test_another_suppliers_work_list_counts_none_of_our_work(world):
    supplier = make_supplier()
    idle = make_user(role=Role.ADMIN, suppliers=[supplier])

    def work(user):
        items = [item for find in registry.worklist for item in find(user, world.today)]
        return [item for item in items if may_open(user, item.url)]

    assert work(world.users["admin"])
    assert [item for item in work(idle) if supplier.name not in item.text] == []


@pytest.fixture(scope="module")
def form_pages(world, django_db_blocker):
    with django_db_blocker.unblock():
        return forms.opened_pages(world)


@pytest.mark.one_database
def test_no_form_adds_on_a_second_post_or_loses_on_a_stale_one(world, form_pages):
    tried = forms.Round(world, form_pages)
    assert not tried.faults, "\n".join(sorted(tried.faults))
    # A form that refuses the made-up values is checked for its token alone.
    assert len(tried.sent_twice) >= 220 and len(tried.edited) >= 65
    assert tried.sent_twice >= {
        *("billing:account-fee", "billing:account-prepayment", "billing:account-deposit"),
        *("billing:one-off-new", "customers:customer-new", "portal:message"),
        *("portal:public-cancel", "admin:networks_network_add"),
    }
    assert tried.edited >= {
        *("contracts:contract-edit", "customers:mandate-edit", "portal:contact"),
        "admin:customers_customer_change",
    }


@pytest.mark.one_database
def test_every_number_and_date_field_takes_what_people_type(form_pages):
    faults, tried = forms.misread_spellings(form_pages)
    assert not faults, "\n".join(faults)
    assert tried >= 700


@pytest.mark.one_database
def test_every_required_field_is_marked(form_pages):
    assert list(forms.unmarked_fields(form_pages)) == []


@pytest.mark.one_database
def test_no_role_is_shown_a_link_that_it_may_not_open(world):
    faults, opened = links.forbidden_links(world)
    assert not faults, "\n".join(faults)
    assert opened >= 400
