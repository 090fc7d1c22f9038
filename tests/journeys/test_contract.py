"""A contract is made, signed, reduced in capacity, passed to a buyer and terminated."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest
import time_machine
from playwright.sync_api import expect

from billing.invoices.models import Invoice
from contracts.models import Contract
from core import pdf
from networks.models import SupplyPoint
from tests.journeys.tabs import follow
from tests.tariffs.factories import make_tariff


@pytest.fixture
def on_that_day():
    with time_machine.travel(datetime(2026, 1, 20, 9, tzinfo=UTC)):
        yield


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label).first.fill(value)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def lines(invoice):
    return sorted((line.component, str(line.period), line.net) for line in invoice.content.lines)


@pytest.mark.real_pdfs
def test_a_contracts_life(on_that_day, page):
    tariff = make_tariff()  # 50 € per kW and year, 10 ct per kWh

    page.goto("/vertraege/")
    follow(page, "Vertrag anlegen")
    address = {"Straße und Hausnummer": "Am Bach 3", "PLZ": "01234", "Ort": "Musterstadt"}
    fill(page, {"Name des neuen Kunden": "Anna <b>Weiß</b>", **address})
    page.get_by_label("Netz").select_option(label=tariff.network.name)
    press(page, "Weiter")
    fill(
        page,
        {
            "Leistung in kW": "20",
            "Jahresverbrauch": "30000",
            "Vereinbarter Lieferbeginn": "01.01.2025",
        },
    )
    # (1,000 € + 3,000 €) × 1.19, and a twelfth of it
    expect(page.locator("#vorschau")).to_contain_text("4.760,00")
    expect(page.locator("#vorschau")).to_contain_text("397,00")
    press(page, "Entwurf anlegen")
    contract_url = page.url

    follow(page, "Vertragstext")
    page.locator("#laufzeit").get_by_role("link", name="Ändern").click()
    fill(page, {"Erste Laufzeit in Monaten": "12", "Kündigungsfrist in Monaten": "3"})
    expect(page.locator("#vorschau")).to_contain_text("Die Kündigungsfrist beträgt 3 Monate")
    press(page, "Speichern")
    expect(page.locator("#laufzeit")).to_contain_text("weicht von der Vorlage ab")

    page.goto(contract_url)
    follow(page, "Unterschrift erfassen")
    fill(page, {"Unterschrieben am": "02.12.2024"})
    press(page, "Vertrag schließen")
    expect(page.locator("#uberblick")).to_contain_text("Unterschrieben")
    text = pdf.text(page.request.get(f"{contract_url}pdf/").body())
    assert "Anna <b>Weiß</b>" in text
    assert "Kündigungsfrist beträgt 3 Monate" in text

    follow(page, "Lieferbeginn erfassen")
    fill(page, {"Erster Liefertag": "01.01.2025"})
    press(page, "Lieferung beginnen")
    expect(page.locator("#uberblick")).to_contain_text("In Belieferung")

    place = SupplyPoint.objects.get()
    page.goto(place.get_absolute_url())
    follow(page, "Zähler einbauen")
    fill(page, {"Zählernummer": "Z-1", "Eingebaut am": "01.01.2025", "Einbaustand": "0"})
    page.get_by_label("Einheit").select_option("kWh")
    press(page, "Einbauen")
    page.goto(contract_url)

    follow(page, "Ereignis erfassen", "Leistung senken")
    fill(page, {"Neue Leistung in kW": "12", "Verlangen zugegangen am": "03.03.2025"})
    expect(page.locator("#vorschau")).to_contain_text("Neue Leistung ab: 01.04.2025")
    press(page, "Erfassen")

    follow(page, "Verkauf oder neuer Mieter")
    fill(page, {"Name des neuen Kunden": "Ben Nowak", **address, "Zähler Z-1": "17000"})
    fill(
        page, {"Letzter Tag des bisherigen Kunden": "31.06.2025", "Uns mitgeteilt am": "01.07.2025"}
    )
    press(page, "Kunden wechseln")
    expect(page.get_by_text("Dieses Datum gibt es nicht")).to_be_visible()
    fill(page, {"Letzter Tag des bisherigen Kunden": "30.06.2025"})
    press(page, "Kunden wechseln")
    expect(page.get_by_text("Die Schlussrechnung steht als Entwurf")).to_be_visible()
    seller, buyer = Contract.objects.order_by("supply_start")

    follow(page, str(buyer), "Kündigung erfassen")
    fill(page, {"Zugegangen am": "01.10.2025"})
    expect(page.locator("#vorschau")).to_contain_text("Letzter Liefertag: 31.12.2030")
    fill(page, {"Zugegangen am": "30.09.2025"})
    expect(page.locator("#vorschau")).to_contain_text("Letzter Liefertag: 31.12.2025")
    page.get_by_label("schriftlich mit Unterschrift").check()
    press(page, "Erfassen")
    expect(page.locator("#uberblick")).to_contain_text("Beendet")
    expect(page.locator("#zeitleiste")).to_contain_text("§ 32 Abs. 1 AVBFernwärmeV")

    page.goto(place.get_absolute_url())
    follow(page, "Stand erfassen")
    fill(page, {"Abgelesen am": "31.12.2025", "Stand": "29000"})
    press(page, "Speichern")
    for contract in (seller, buyer):
        page.goto(contract.get_absolute_url())
        follow(page, "Abrechnen")
        press(page, "Entwurf berechnen")
        follow(page, "Ausstellen")
        press(page, "Jetzt ausstellen")
    sellers, buyers = (Invoice.objects.live().get(contract=one) for one in (seller, buyer))
    assert lines(sellers) == [
        ("AP", "01.01.2025 bis 30.06.2025", Decimal("1700.00")),
        ("GP", "01.01.2025 bis 31.03.2025", Decimal("246.58")),  # 1,000 € × 90/365
        ("GP", "01.04.2025 bis 30.06.2025", Decimal("149.59")),  # 600 € × 91/365
    ]
    assert lines(buyers) == [
        ("AP", "01.07.2025 bis 31.12.2025", Decimal("1200.00")),
        ("GP", "01.07.2025 bis 31.12.2025", Decimal("302.47")),  # 600 € × 184/365
    ]
    page.goto(buyer.get_absolute_url())
    expect(page.locator("#rechnungen")).to_contain_text("1.787,94")
    page.goto(contract_url)
    expect(page.locator("#rechnungen")).to_contain_text("2.494,44")
