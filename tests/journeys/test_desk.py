"""A clerk's morning on the phone, with every click counted, and a technician's visit."""

import re
from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from billing.instalments.operations import set_plan
from core.rights import Role
from tests.billing.accounts import pay
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.billing.test_price_rounds import indexed_tariff, paying
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.journeys.accessibility import assert_accessible, fits_the_screen
from tests.networks.factories import make_iban

SCREEN = {"width": 1366, "height": 850}
NAME = "Erika Jäger"


def look(page):
    assert_accessible(page)
    assert fits_the_screen(page), page.url


class Call:
    """Begins at the search box, and counts the clicks from there."""

    def __init__(self, page, *, from_search=True):
        self.page, self.main, self.clicks = page, page.get_by_role("main"), 0
        if from_search:
            box = page.get_by_role("searchbox", name="Alles durchsuchen")
            box.fill("Jaeger")
            with page.expect_navigation():
                box.press("Enter")
        self.start = page.url

    def click(self, name, role="link"):
        self.clicks += 1
        with self.page.expect_navigation():
            self.main.get_by_role(role, name=name, exact=True).first.click()

    def fill(self, values):
        for label, value in values.items():
            self.main.get_by_label(label).first.fill(value)

    def does(self, action, values, button="Speichern"):
        self.click(action)
        self.fill(values)
        self.click(button, "button")
        assert self.page.url == self.start, self.main.inner_text()
        return self


@pytest.fixture
def contract(transactional_db):
    """10,000 kWh in 2024, 12,000 in 2025 and 11,000 until the end of November."""
    parts = {"salutation": "ms", "first_name": "Erika", "last_name": "Jäger"}
    customer = make_customer(name=NAME, phone="0555 123456", email="erika@example.org", **parts)
    readings = {date(2024, 12, 31): 10_000, date(2025, 12, 31): 22_000, date(2026, 11, 30): 33_000}
    contract = make_billable(readings, customer=customer)
    pay(contract, issued(contract, 2024).gross, date(2026, 1, 20))
    issued(contract, 2025)
    set_plan(contract, amount=Decimal(170), day=15, today=date(2026, 1, 20), actor=None)
    make_mandate(contract, signed_on=date(2026, 2, 1))
    return contract


def test_a_clerks_morning(contract, open_page):
    technician = make_user(role=Role.TECHNICIAN, first_name="Timo", last_name="Probe")
    page = open_page(user=make_user(first_name="Britta", last_name="Muster"))
    page.set_viewport_size(SCREEN)
    desk, history = page.locator("#auskunft"), page.locator("#verlauf")

    call = Call(page)
    look(page)
    expect(desk).to_be_in_viewport(ratio=1)
    # 2,000 kWh more at 10 ct
    expect(desk).to_contain_text("höher als im Vorjahr. Größter Anteil: Verbrauch")
    call.click("Rechnung erklären")
    expect(page.locator("#vergleich")).to_be_in_viewport()
    assert call.clicks <= 2

    assert Call(page).does("Stand erfassen", {"Stand": "34000"}).clicks <= 3
    expect(desk).to_contain_text("34.000 kWh")

    call = Call(page).does("Abschlag ändern", {"Abschlag in €": "190"}, "Festsetzen und mitteilen")
    assert call.clicks <= 3
    expect(desk).to_contain_text("190,00")

    iban = make_iban(4711)
    assert Call(page).does("Bankverbindung ändern", {"IBAN": iban}).clicks <= 3
    expect(desk).to_contain_text(iban[-2:])
    assert contract.customer.mandates.get().iban == iban

    note = {"Notiz": "Nach der Zahlung fragen", "Wiedervorlage am": "23.12.2026"}
    assert Call(page).does("Notiz schreiben", note).clicks <= 3
    expect(history).to_contain_text("Nach der Zahlung fragen")

    call = Call(page)
    call.click("Brief schreiben")
    call.fill({"Betreff": "Ihr Anruf", "Text": "wie besprochen kommen wir im Januar."})
    call.click("Vorschau", "button")
    expect(call.main).to_contain_text("Sehr geehrte Frau Jäger,")
    call.click("Senden", "button")
    assert call.clicks <= 3
    assert page.url == call.start
    expect(history).to_contain_text("Brief: Ihr Anruf")

    assert Call(page).does("Störung aufnehmen", {"Worum geht es": "Heizung kalt"}).clicks <= 3
    expect(desk).to_be_in_viewport(ratio=1)
    look(page)

    page.get_by_role("tab", name="Konto und Rechnungen").click()
    page.reload()
    expect(page.locator("#rechnungen")).to_be_visible()
    page.goto(f"{contract.get_absolute_url()}#konditionen")
    expect(page.locator("#konditionen")).to_be_in_viewport()
    page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
    expect(desk).to_be_in_viewport(ratio=1)
    look(page)

    paying(indexed_tariff())
    page.goto("/")
    prices = Call(page, from_search=False)
    prices.click(re.compile("Neue Preise für Grundpreis und Arbeitspreis"))
    prices.click("Preise freigeben", "button")
    prices.click("Schreiben senden", "button")
    expect(prices.main).to_contain_text(re.compile("1 (Schreiben liegt|Brief drucken)"))
    assert prices.clicks <= 5

    page.goto("/")
    tasks = page.locator("#meine-aufgaben")
    expect(tasks.get_by_role("listitem")).to_contain_text(["Heizung kalt", "Nach der Zahlung"])
    look(page)
    tasks.get_by_role("link", name=f"Störung: {NAME}").click()
    page.get_by_role("link", name="Termin vereinbaren").click()
    page.get_by_label("Uhrzeit").fill("14:00")
    page.get_by_role("button", name="Speichern").click()
    expect(page.locator("#einsatz")).to_contain_text("Timo Probe")
    look(page)

    phone = open_page(phone=True, user=technician)
    visit = phone.locator("#meine-aufgaben").get_by_role("listitem")
    expect(visit).to_contain_text("heute, 14:00")
    expect(visit).to_be_in_viewport(ratio=1)
    look(phone)
    visit.get_by_role("link", name="Störung").click()
    phone.get_by_role("link", name="Bericht schreiben").click()
    phone.get_by_label("Ursache und Arbeiten").fill("Schmutzfänger gereinigt")
    look(phone)
    phone.get_by_role("button", name="Speichern").click()
    expect(phone.locator("#uberblick")).to_contain_text("Erledigt")
    phone.get_by_role("link", name=NAME).click()
    expect(phone.locator("#auskunft")).to_be_visible()
    look(phone)


def test_the_search_is_worked_by_its_keys(page):
    customer = make_customer(name=NAME)
    make_customer(name="Jo Jaeger")

    page.keyboard.press("/")
    page.keyboard.type("jaeger")
    offered = page.get_by_role("navigation", name="Vorschläge").get_by_role("link")
    expect(offered).to_contain_text([NAME, "Jo Jaeger"])
    look(page)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")

    expect(page.get_by_role("heading", name=customer.name)).to_be_visible()
