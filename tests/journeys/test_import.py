"""A clerk maps an unknown column, settles a number, reads the errors and takes the good rows."""

from playwright.sync_api import expect

from meters.models import Reading
from tests.meters.factories import make_installation

FILE = "Ablesung 2024\n\nGerät;Datum;Stand\n410001;31.12.24;12.345\n999;31.12.24;80\n"


def test_an_untidy_list_of_readings(page):
    make_installation(number="00410001")
    page.goto("/importe/")
    page.get_by_role("link", name="Zählerstände importieren").click()
    file = {"name": "ablesung.csv", "mimeType": "text/csv", "buffer": FILE.encode("cp1252")}
    page.get_by_label("Datei").set_input_files(file)
    page.get_by_role("button", name="Weiter zur Vorschau").click()

    expect(page.get_by_text("Es fehlt die Spalte „Zählernummer“")).to_be_visible()
    page.get_by_label("Gerät", exact=True).select_option(label="Zählernummer")
    page.get_by_role("button", name="Vorschau aktualisieren").click()
    expect(page.get_by_text("„12.345“ ist mehrdeutig")).to_be_visible()
    page.get_by_label("Zahlenformat").select_option("de")
    page.get_by_role("button", name="Importieren").click()

    expect(page.get_by_text("Den Zähler 999 gibt es nicht.")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert "Fehler;5;Gerät;Den Zähler 999" in download.value.path().read_text(encoding="utf-8")
    assert not Reading.objects.exists()
    page.get_by_role("button", name="Nur die fehlerfreien Zeilen übernehmen").click()
    expect(page.get_by_text("Importiert: 1 neu")).to_be_visible()
    assert Reading.objects.get().value == 12345
