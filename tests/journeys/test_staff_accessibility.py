"""The main staff pages, with the demo's data. `open_page` fails on a request to another host."""

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from billing.models import BillingRun, Invoice
from office.demo.operations import create_demo
from payments.statements.models import BankLine
from tariffs.models import Price
from tests.core.factories import PASSWORD, make_user
from tests.journeys.accessibility import assert_accessible, serious_faults
from tests.security.phone import code_of

_PAGES = """
    office:start office:user-new core:imports contracts:contracts contracts:deadlines meters:review
    tariffs:check payments:debit-proposal payments:report-ageing commissioning:cases
"""


def test_axe_finds_no_serious_fault_on_the_main_pages(open_page, staff, settings):
    settings.JOB_RUNNER = "embedded"  # no worker runs, so the demo's PDFs stay unwritten
    create_demo(today=timezone.localdate(), size=8, announce=lambda text: None)
    invoice = Invoice.objects.issued().for_supply().first()
    contract, price = invoice.contract, Price.objects.order_by("-valid_from").first()
    point = contract.supply_point
    records = [contract.customer, contract, point, invoice, price, price.version.tariff]
    records += [point.installations.first().meter, BillingRun.objects.first()]
    records += [BankLine.objects.filter(state="open").first()]
    urls = [
        *map(reverse, _PAGES.split()),
        *(record.get_absolute_url() for record in records),
        reverse("billing:account", args=[contract.pk]),
        reverse("workflows:customer-erase", args=[contract.customer_id]),
        reverse("tariffs:component-edit", args=[price.version_id, price.component]),
        "/suche/?q=er",
    ]
    page, faults = open_page(user=staff), {}
    for url in urls:
        assert page.goto(url).ok, url
        faults[url] = serious_faults(page)
    page.goto(reverse("customers:customer-new"))
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_text("Es wurde nichts gespeichert")).to_be_visible()
    faults["a refused form"] = serious_faults(page)
    found = [f"{url}: {fault}" for url, listed in faults.items() for fault in listed]
    assert not found, "\n".join(found)


def test_a_clerk_sets_up_the_required_factor_and_comes_back_with_a_recovery_code(open_page):
    clerk, page = make_user(second_factor_required=True), open_page()

    def sign_in():
        page.goto("/kunden/")
        assert_accessible(page)
        page.get_by_label("Benutzername").fill(clerk.username)
        page.get_by_label("Passwort").fill(PASSWORD)
        page.get_by_role("button", name="Anmelden").click()

    sign_in()
    expect(page.get_by_alt_text("QR-Code")).to_be_visible()
    assert_accessible(page)
    key = page.locator("#schluessel").inner_text().replace(" ", "")
    page.get_by_label("Ihr Passwort").fill(PASSWORD)
    page.get_by_label("Code aus der App").fill(code_of(key))
    page.get_by_role("button", name="Einrichten").click()
    recovery_code = page.get_by_role("listitem").first.inner_text()
    page.get_by_role("link", name="Weiter").click()
    expect(page.get_by_role("heading", name="Kunden")).to_be_visible()

    page.context.clear_cookies()
    sign_in()
    page.get_by_label("Code").fill(recovery_code)
    assert_accessible(page)
    page.get_by_role("button", name="Bestätigen").click()
    expect(page.get_by_role("heading", name="Kunden")).to_be_visible()
