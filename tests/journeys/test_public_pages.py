"""A visitor with a phone, and a developer with a new token."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from core import pdf
from networks.models import Network, NetworkYear
from portal.public.demo import fill_pages
from tests.contracts.factories import make_contract
from tests.journeys.accessibility import assert_accessible, fits_the_screen
from tests.tariffs.factories import make_tariff
from workflows.interruptions import operations
from workflows.interruptions.models import Interruption
from workflows.requests.models import CustomerRequest


def check(page, heading):
    expect(page.get_by_role("heading", name=heading, level=1)).to_be_visible()
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    assert fits_the_screen(page), page.url
    assert_accessible(page)


def follow(page, link, heading=None):
    page.get_by_role("link", name=link).first.click()
    check(page, heading or link)


@pytest.mark.real_pdfs
def test_a_visitor_reads_calculates_withdraws_and_gives_notice(open_page, examples):
    network, now = Network.objects.get(code="hanau-pioneer"), timezone.now()
    network.supplier.colour = "#ffd400"  # too light for text as it is
    network.supplier.save()
    make_tariff(network, name="Wärme Basis")
    NetworkYear.objects.create(network=network, year=now.year - 1, renewable_percent=40)
    work = Interruption(network=network, starts_at=now, ends_at=now + timedelta(1), reason="Umbau")
    operations.announce(operations.save_draft(work, actor=None, now=now), actor=None, now=now)
    fill_pages()

    page = open_page(phone=True)
    home = f"/info/{network.supplier.code}/"
    page.goto(home)
    check(page, "Ihre Fernwärme")
    expect(page.get_by_text("Grund: Umbau")).to_be_visible()
    for link in ("Netzverluste", "Geplante Unterbrechungen", "Versorgungsbedingungen"):
        follow(page, link)
        page.goto(home)
    for link in ("Impressum", "Datenschutz", "Preise"):
        follow(page, link)
    follow(page, f"Preise ansehen : {network.tariffs.get(code=network.code)}", "Preise:")
    page.go_back()
    page.get_by_role("link", name="Kosten berechnen : Wärme Basis").click()
    page.get_by_label("Verbrauch in kWh").fill("10.000")
    page.get_by_label("Heizleistung").fill("10")
    page.get_by_role("button", name="Berechnen").click()
    expect(page.get_by_role("heading", name="1.785,00 € im Jahr")).to_be_visible()
    check(page, "Kostenrechner")

    for link, heading, button in (
        ("Vertrag widerrufen", "Vertrag widerrufen", "Widerruf bestätigen"),
        ("Verträge hier kündigen", "Kündigung bestätigen", "jetzt kündigen"),
    ):
        page.get_by_role("link", name=link, exact=True).click()
        page.get_by_label("Ihr Name").fill("Erika Muster")
        page.get_by_label("Welcher Vertrag?").fill("Lindenweg 7")
        page.get_by_role("button", name=button, exact=True).click()
        expect(page.get_by_text("noch nicht abgesendet")).to_be_visible()
        check(page, heading)
        page.get_by_label("E-Mail für die Bestätigung").fill("erika@example.org")
        page.get_by_role("button", name=button, exact=True).click()
        check(page, "Eingangsbestätigung")
    with page.expect_download() as download:
        page.get_by_role("link", name="Als PDF speichern").click()
    assert "Hiermit kündige ich" in pdf.text(download.value.path().read_bytes())
    assert sorted(CustomerRequest.objects.values_list("kind", flat=True)) == [
        "notice",
        "withdrawal",
    ]


def test_a_new_token_works_in_the_api_docs_under_the_strict_policy(page):
    contract = make_contract()
    page.goto("/api-schluessel/neu/")
    page.get_by_label("Name").fill("Leitwarte")
    page.get_by_label("Verträge lesen").check()
    page.get_by_label(contract.supplier.name).check()
    page.get_by_role("button", name="Schlüssel anlegen").click()
    secret = page.get_by_label("Schlüssel", exact=True).input_value()

    page.goto("/api/v1/docs")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".auth-container input").fill(secret)
    page.locator(".auth-container button[type=submit]").click()
    page.get_by_role("button", name="Close").last.click()
    page.get_by_text("List Contracts").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text(contract.number)
