"""A clerk's way from three spreadsheets to an issued invoice's PDF."""

import re

import pytest
from playwright.sync_api import expect

from core import pdf


def upload(page, title, path, created):
    page.goto("/importe/")
    page.get_by_role("link", name=f"{title} importieren").click()
    page.get_by_label("Datei").set_input_files(path)
    page.get_by_role("button", name="Weiter zur Vorschau").click()
    page.get_by_role("button", name="Importieren").click()
    expect(page.get_by_text(f"Importiert: {created} neu")).to_be_visible()


@pytest.mark.real_pdfs
def test_from_the_upload_to_the_downloaded_pdf(page, examples, cases):
    folder = cases / "annual-bills"
    upload(page, "Verträge", folder / "contracts.csv", 7)
    upload(page, "Zähler", folder / "meters.csv", 7)
    upload(page, "Zählerstände", folder / "readings.csv", 8)

    page.goto("/abrechnung/")
    page.get_by_role("link", name="Abrechnung starten").click()
    page.get_by_label("Jahr").fill("2025")
    page.get_by_role("button", name="Abrechnung starten").click()

    tallies = page.get_by_role("navigation", name="Ergebnisse")
    expect(tallies).to_contain_text(
        re.compile(r"7\s+Verträge fällig.*4\s+Blockiert\s*3\s+Entwurf", re.S)
    )
    blocked = page.get_by_role("row").filter(has_text="V-7")
    expect(blocked).to_contain_text("kein Preis freigegeben")
    expect(blocked).to_contain_text("fehlt ein Zählerstand")

    page.get_by_role("row").filter(has_text="V-4").get_by_role("link", name="Entwurf").click()
    expect(page.get_by_role("row").filter(has_text="Rechnungsbetrag")).to_contain_text("2.347,35")
    expect(page.get_by_role("row").filter(has_text="Arbeitspreis")).to_contain_text("9.069")

    page.get_by_role("link", name="Abrechnung 2025").click()
    page.get_by_role("link", name="Entwürfe ausstellen").click()
    page.get_by_role("button", name="Jetzt ausstellen").click()
    expect(page.get_by_text("3 Rechnungen ausgestellt.")).to_be_visible()

    invoice = page.get_by_role("row").filter(has_text="V-4").get_by_role("link", name="-00000")
    number = invoice.inner_text()
    invoice.click()
    link = page.get_by_role("link", name="PDF", exact=True)
    with page.expect_download() as download:
        link.click(modifiers=["Alt"])  # saves it, where a plain click opens the browser's viewer

    text = pdf.text(download.value.path().read_bytes())
    for shown in (number, "Familie Schäfer", "2.347,35", "00410004", "00420004"):
        assert shown in text
    assert "ENTWURF" not in text
