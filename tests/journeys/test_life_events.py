"""A clerk learns of an insolvency, a death and a sale."""

from datetime import date, timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.billing.accounts import book_instalments, make_account
from tests.customers.factories import make_customer
from tests.journeys.accessibility import assert_accessible
from tests.networks.factories import make_supply_point
from tests.workflows.post import going_out, write


def supplied(name, **overrides):
    today = timezone.localdate()
    home = {"street": "Lindenweg 1", "postcode": "79999", "city": "Musterau"}
    contract = make_account(
        supply_start=date(today.year - 1, 1, 1),
        kwh=None,
        instalment=250,
        customer=make_customer(name=name, **home),
        supply_point=make_supply_point(**home),
        **overrides,
    )
    contract.customer.suppliers.add(contract.supplier)
    book_instalments(contract, date(today.year - 1, 5, 31))
    return contract


def submit(page, button, **values):
    for name, value in values.items():
        page.locator(f"[name^={name}]").first.fill(value)
    assert_accessible(page)
    page.get_by_role("button", name=button, exact=True).click()


def test_an_insolvency_leads_to_the_sum_to_file(page):
    contract = supplied("Schreinerei Holz GmbH")
    opening = date(contract.supply_start.year, 6, 1)
    page.goto(contract.customer.get_absolute_url())
    page.get_by_role("link", name="Insolvenz erfassen").click()
    office = {"name": "Dr. Verwalter", "street": "Markt 2", "postcode": "79999", "city": "Musterau"}
    day = f"{opening:%d.%m.%Y}"
    submit(page, "Erfassen", opened_on=day, reference="3 IN 45/25", reading_="11400", **office)
    expect(page.get_by_role("heading", name="Vorläufig, eine Abrechnung fehlt")).to_be_visible()
    insolvency = page.url
    page.get_by_role("link", name="Entwurf zu").click()
    page.get_by_role("link", name="Ausstellen").click()
    submit(page, "Jetzt ausstellen")
    page.goto(insolvency)
    expect(page.get_by_role("heading", name="Zur Tabelle anzumelden")).to_be_visible()
    assert {lines[0] for lines in going_out().values()} == {"Dr. Verwalter"}


def test_the_work_list_leads_from_a_death_to_the_heirs(page):
    contract = supplied("Erna Alt")
    write(contract, "Ein Hinweis")
    page.goto(contract.customer.get_absolute_url())
    page.get_by_role("link", name="Todesfall erfassen").click()
    submit(page, "Erfassen", source="Anruf des Sohnes")
    page.goto("/")
    page.get_by_role("link", name="Erben ermitteln: Erna Alt").click()
    page.get_by_role("link", name="Erben erfassen").click()
    submit(page, "Speichern", name="Karl Alt", street="Berg 3", postcode="54321", city="Fernstadt")
    expect(page.get_by_text("für die Erben von Erna Alt")).to_be_visible()
    assert [lines[0] for lines in going_out().values()] == ["Karl Alt"] * 2


def test_a_sellers_letter_waits_for_the_new_address(page):
    contract = supplied("Paul Alt")
    last_day = f"{timezone.localdate() - timedelta(days=1):%d.%m.%Y}"
    page.goto(f"/vertraege/{contract.pk}/kundenwechsel/")
    buyer = {"name": "Nora Neu", "street": "Lindenweg 1", "postcode": "79999", "city": "Musterau"}
    submit(page, "Kunden wechseln", last_day=last_day, **buyer)
    page.goto("/")
    page.get_by_role("link", name="Neue Anschrift klären: Paul Alt").click()
    new = {"street": "Neuer Weg 5", "postcode": "12345", "city": "Neustadt"}
    submit(page, "Speichern", **{f"forwarding_{name}": value for name, value in new.items()})
    expect(page.get_by_text("Die Anschrift ist geklärt.")).to_be_visible()
    assert ["Paul Alt", "Neuer Weg 5", "12345 Neustadt"] in going_out().values()
