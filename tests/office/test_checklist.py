"""A new installation's start page says what to set up next."""

from django.test import Client

from core.rights import Role
from office.checklist.steps import checklist
from tariffs.engine.terms import Component
from tests.core.factories import make_user
from tests.networks.factories import make_network, make_supplier
from tests.tariffs.factories import START, make_tariff, release_price


def done():
    return {step.key for step in checklist() if step.done}


def is_shown(client):
    return "Erste Schritte" in client.get("/").text


def test_an_empty_installation_links_only_what_can_be_done(office):
    assert done() == set()
    assert [step.key for step in checklist() if step.url] == ["supplier", "mail", "colleagues"]
    assert office.get("/").context["checklist"]["next"].key == "supplier"


def test_steps_tick_themselves_off(office, settings):
    network = make_network(supplier=make_supplier(iban=""))
    assert done() == {"supplier", "network"}

    components = [Component("GP", "Grundpreis", "EUR/a"), Component("AP", "Arbeit", "ct/kWh")]
    tariff = make_tariff(network=network, components=components, prices={"GP": "300"})
    assert done() == {"supplier", "network", "tariff"}
    release_price(tariff, "AP", START, "10")
    settings.EMAIL_URL = "smtp://mail.example.org"
    make_user(role=Role.CUSTOMER)
    assert done() == {"supplier", "network", "tariff", "prices", "mail"}
    make_user(role=Role.CLERK)
    assert "colleagues" in done()


def test_every_link_opens(office):
    make_tariff()
    for step in checklist():
        assert not step.url or office.get(step.url).status_code == 200, step.key


def test_the_list_goes_when_the_last_step_is_skipped(office):
    *others, last = (step.key for step in checklist())
    office.post("/einrichtung/", {"skip": [*others, "unknown"]})
    assert is_shown(office)
    office.post("/einrichtung/", {"skip": last})
    assert not is_shown(office)


def test_a_dismissed_list_stays_in_the_settings(office):
    office.post("/einrichtung/", {"dismiss": "1"})
    assert not is_shown(office)
    assert "Versorger anlegen" in office.get("/einrichtung/").text


def test_a_clerk_neither_sees_nor_dismisses_it(office):
    clerk = Client()
    clerk.force_login(make_user(role=Role.CLERK))
    assert not is_shown(clerk)
    assert clerk.post("/einrichtung/", {"dismiss": "1"}).status_code == 403
    assert is_shown(office)


def test_a_form_returns_to_the_list_but_to_no_other_site(office):
    supplier = make_supplier()
    (url,) = (step.url for step in checklist() if step.key == "bank")
    assert office.post(url, {}).url == "/"
    for foreign in ("https://example.org/", "//example.org/", "office:users"):
        answer = office.post(url.partition("?")[0], {}, query_params={"next": foreign})
        assert answer.url == supplier.get_absolute_url()
