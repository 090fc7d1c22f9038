"""A treasurer moves in with the cooperative's workbook, unedited. Its data is invented."""

from decimal import Decimal

from playwright.sync_api import expect

from billing.invoices.models import Invoice
from contracts.models import Contract
from tests.journeys.first_steps import Newcomer, quick_start
from tests.workflows.moving import GROSS, WORKBOOKS, found_village


def upload(page, name):
    page.get_by_label("Datei").set_input_files(WORKBOOKS / name)
    page.get_by_role("button", name="Tabelle lesen").click()


def test_from_an_empty_installation_to_issued_invoices(open_page):
    clerk = Newcomer(page := open_page())
    quick_start(clerk)
    page.get_by_role("link", name="Tabelle hochladen").click()
    upload(page, "A-genossenschaft.xlsx")

    expect(page.get_by_role("columnheader", name="Zählerstand 31.12.2025")).to_be_visible()
    expect(page.get_by_text("Ausgeblendete Zeile")).to_be_visible()
    expect(page.get_by_label("Abgerechnet bis")).to_have_value("31.12.2024")
    expect(page.get_by_label("Einheit", exact=True)).to_have_value("kWh")
    page.get_by_label("Gezahlte Abschläge").select_option(label="Ja, alle fälligen")
    page.get_by_label("Einbaustand in Zeile 16").fill("0")
    page.get_by_role("button", name="Übernehmen und Rechnungen entwerfen").click()

    # The workbook has charged the new house a whole year's standing charge.
    expect(page.get_by_text("8 von 9 Rechnungen stimmen auf den Cent")).to_be_visible()
    expect(page.get_by_role("row", name="Müller")).to_contain_text("458,99")
    expect(page.get_by_role("row", name="Yılmaz")).to_contain_text("Keine Rechnung")
    page.get_by_role("button", name="10 Rechnungen ausstellen").click()

    expect(page.get_by_text("10 Rechnungen ausgestellt")).to_be_visible()
    issued = dict(Invoice.objects.issued().values_list("contract__number", "gross"))
    # No. 11: (8 kW × 25 € × 245/365 + 6,200 kWh × 9.5 ct) × 1.19
    assert issued == {str(n): Decimal(gross) for n, gross in (GROSS | {11: "860.67"}).items()}
    assert len(clerk.pages) <= 10, clerk.pages


def test_a_wrong_answer_is_taken_back(page):
    found_village()
    page.goto("/importe/")
    page.get_by_role("link", name="Umstieg aus Ihrer Tabelle").click()
    upload(page, "B-alt-neu.xlsx")
    proceed = page.get_by_role("button", name="Übernehmen und Rechnungen entwerfen")
    page.get_by_label("Lieferbeginn").fill("1.10.2015")
    proceed.click()
    expect(page.get_by_text("Es ist noch etwas offen")).to_be_visible()
    page.get_by_label("Mandatsdatum").fill("1.10.2015")
    proceed.click()

    expect(page.get_by_role("row", name="Müller")).to_contain_text("keiner als gezahlt erfasst")
    page.get_by_role("link", name="Import zurücknehmen").click()
    expect(page.get_by_text("Gelöscht: 9 Verträge")).to_be_visible()
    page.get_by_role("button", name="Import zurücknehmen").click()

    expect(page.get_by_label("Lieferbeginn")).to_have_value("1.10.2015")
    assert not Contract.objects.exists()
    page.get_by_label("Gezahlte Abschläge").select_option(label="Ja, alle fälligen")
    proceed.click()
    expect(page.get_by_role("button", name="9 Rechnungen ausstellen")).to_be_visible()
