"""A clerk types a price sheet in, imports the index and releases the first price."""

from decimal import Decimal

from playwright.sync_api import expect

from tariffs.models import Price
from tests.networks.factories import make_network
from tests.tariffs import downloads


def test_from_the_price_sheet_to_a_released_price(page, tmp_path):
    network = make_network()
    page.goto(f"/tarife/neu/?network={network.pk}")
    page.get_by_label("Name").fill("Dorfwärme")
    page.get_by_label("Kürzel").fill("dorf")
    page.get_by_label("Gültig ab").fill("01.04.2025")
    page.get_by_label("Auch Formeln").check()
    page.get_by_role("button", name="Speichern").click()
    page.get_by_role("link", name="Arbeitspreis 9,50").click()

    page.get_by_label("Preis, netto").fill("10,00")
    page.get_by_label("Formel", exact=True).fill("AP0 × (0,4 + 0,6 W/W0)")
    trial = page.locator("#trial")
    expect(trial).to_contain_text("Index W: Bitte wählen Sie den Monat")
    page.get_by_label("Anpassungstermine").fill("01.04.")
    entry = page.get_by_role("group", name="Index 1")
    entry.get_by_text("Weitere Angaben").click()
    typed = {"Reihe": "GP19-353", "Basiswert": "150,0", "Basisjahr (= 100)": "2021"}
    for label, value in (typed | {"Probewert": "300"}).items():
        entry.get_by_label(label, exact=True).fill(value)
    for label in ("Von", "Bis"):
        entry.get_by_label(label, exact=True).select_option(label="März des Anpassungsjahres")
    entry.get_by_label("Art", exact=True).select_option("markt")
    entry.get_by_label("Reihe neu anlegen").select_option("monthly")
    expect(trial).to_contain_text("16,00 ct/kWh")
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_text("Arbeitspreis (AP) ist gespeichert")).to_be_visible()

    download = tmp_path / "61241-0004.zip"
    download.write_bytes(downloads.zipped(downloads.product("GP19-353", "180,0")))
    page.goto("/importe/neu/indexwerte/")
    page.locator("input[type=file]").set_input_files(download)
    page.locator("main form .btn-primary").click()
    page.get_by_role("button", name="Importieren").click()
    expect(page.get_by_role("main").get_by_role("link", name="Indexreihen")).to_be_visible()

    version = network.tariffs.get().versions.get()
    page.goto(f"{version.get_absolute_url()}bestandteile/AP/berechnen/?ab=2025-04-01")
    page.get_by_role("button", name="Berechnen").click()
    expect(page.get_by_text("AP = 10,00 × (0,4 + 0,6 × 180,0 / 150,0) = 11,20")).to_be_visible()
    page.get_by_role("link", name="Freigeben").click()
    page.get_by_role("button", name="Freigeben").click()
    expect(page.get_by_text("Der Preis ist freigegeben")).to_be_visible()
    assert Price.objects.get(state="released").content.prices == {"": Decimal("11.20")}
