"""A new installation shows a small product, and grows with what is wanted or used."""

import re
from fnmatch import fnmatchcase

import pytest
from django.test import Client
from django.urls import reverse

from core import features
from core.models import User
from core.rights import Role
from office.features.operations import choose_features
from office.features.queries import hidden_keys
from office.maintenance.setup import set_up
from tests.commands import output_of
from tests.contracts.factories import make_contract
from tests.core.factories import PASSWORD, make_user
from tests.networks.factories import make_network
from tests.security.routes import admin_routes, all_routes


@pytest.fixture
def small(office):
    choose_features([], actor=None)
    return office


def menu(client, url="/"):
    sections = "".join(
        re.findall(r'<details name="bereich".*?</details>', client.get(url).text, re.S)
    )
    return re.findall(r">([^<]+)</a>", sections)


def test_an_installation_that_never_chose_shows_everything(office):
    assert hidden_keys() == set()
    assert len(menu(office)) >= 54
    assert "Weitere Funktionen" not in office.get("/").text


def test_setup_starts_with_about_eighteen_entries(db, client):
    admin = User(username="chef")
    set_up(admin, PASSWORD, None)
    client.force_login(admin)
    assert hidden_keys() == set(features.catalogue)
    entries = menu(client)
    assert len(entries) <= 21, entries
    assert {"Kunden", "Rechnungen", "Funktionen"} <= set(entries)
    assert "Weitere Funktionen" in client.get("/").text


def test_every_pattern_names_a_route():
    names = [route.name for route in (*all_routes(), *admin_routes())]
    patterns = [pattern for feature in features.catalogue.values() for pattern in feature.routes]
    assert [one for one in patterns if not any(fnmatchcase(name, one) for name in names)] == []


def test_a_hidden_feature_keeps_its_addresses_and_shows_whole_there(small):
    assert "Gateways" not in menu(small)
    url = reverse("meters:gateways")
    assert reverse("meters:gateway-new") in small.get(url).text
    assert "Gateways" in menu(small, url)
    assert "Mahnwesen" not in menu(small, url)


def test_panels_buttons_and_steps_go_and_come_with_their_feature(small):
    contract = make_contract()
    places = {
        contract.supplier.get_absolute_url(): "DATEV",
        contract.supply_point.network.get_absolute_url(): reverse("workflows:interruption-new"),
        contract.customer.get_absolute_url(): reverse("portal:invite", args=[contract.customer_id]),
        "/einrichtung/": "Vertragsvorlage anpassen",
    }
    assert hidden_keys() == set(features.catalogue)
    assert [text for url, text in places.items() if text in small.get(url).text] == []
    small.post(reverse("office:features"), {"all": "1"})
    assert [text for url, text in places.items() if text not in small.get(url).text] == []


def test_a_feature_is_switched_on_and_off(small):
    small.post(reverse("office:features"), {"dunning": "on"})
    assert "Mahnwesen" in menu(small) and "DATEV" not in menu(small)
    small.post(reverse("office:features"), {})
    assert "Mahnwesen" not in menu(small)


def test_first_use_by_page_or_command_shows_a_feature_for_good(small, tmp_path):
    supplier = make_network().supplier
    small.post(reverse("meters:gateway-new"), {"name": "Dach", "supplier": supplier.pk})
    values = tmp_path / "index.csv"
    values.write_text("Reihe;Zeitraum;Wert\nHolz;2025-01;101,5\n", encoding="utf-8")
    output_of("import_indices", values)
    small.post(reverse("office:features"), {})
    assert set(features.catalogue) - hidden_keys() == {"gateways", "indices"}
    assert {"Gateways", "Indexreihen"} <= set(menu(small))


def test_a_clerk_gets_the_small_menu_without_the_switches(small):
    clerk = Client()
    clerk.force_login(make_user(role=Role.CLERK))
    assert "Gateways" not in menu(clerk)
    assert "Weitere Funktionen" not in clerk.get("/").text
