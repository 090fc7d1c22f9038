"""A clerk finds the way back from the contract's timeline, and reads what it will do first."""

from datetime import date
from decimal import Decimal

from playwright.sync_api import expect

from billing.invoices.operations import issue
from contracts.operations import Succession
from tests.billing.accounts import book_instalments, make_account, pay_each
from tests.customers.factories import make_customer
from tests.journeys.tabs import follow
from workflows.customer_change.operations import change_customer


def test_a_sale_gets_its_right_day_and_is_then_taken_back(open_page, staff):
    seller, now = (
        make_account(2026, instalment=250, kwh=None),
        {"today": date(2026, 10, 5), "actor": None},
    )
    pay_each(book_instalments(seller, date(2026, 9, 30)))
    sale = Succession(make_customer(name="Nora Neu"), date(2026, 9, 30), now["today"])
    readings = {seller.supply_point.installations.get(): Decimal(11_000)}
    change_customer(seller, sale, readings=readings, **now)
    final = issue(seller.invoices.get(), **now)
    page = open_page(user=staff)
    page.goto(seller.get_absolute_url())

    follow(page, "Berichtigen")
    page.get_by_label("Letzter Tag des bisherigen Kunden").fill("31.08.2026")
    expect(page.locator("#vorschau")).to_contain_text(f"Schlussrechnung {final.number}")
    page.get_by_label("Grund").fill("Im Monat verrutscht")
    page.get_by_role("button", name="Berichtigen").click()
    expect(page.get_by_text("Die Schlussrechnung steht als Entwurf")).to_be_visible()

    follow(page, "Zurücknehmen")
    expect(page.get_by_text("läuft weiter")).to_be_visible()
    page.get_by_label("Grund").fill("Der Kauf ist geplatzt")
    page.get_by_role("button", name="Zurücknehmen").click()
    expect(page.get_by_text("Das Ereignis ist zurückgenommen.")).to_be_visible()
    seller.refresh_from_db()
    assert seller.supply_end is None
