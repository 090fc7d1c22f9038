"""A tenant draws heat without signing, gives notice and gets the final bill."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest
import time_machine
from playwright.sync_api import expect

from billing.invoices.models import Invoice
from core import pdf
from tests.contracts.factories import make_draft
from tests.journeys.tabs import follow
from tests.journeys.test_contract import fill, lines, press


@pytest.fixture
def after_the_end():
    with time_machine.travel(datetime(2026, 4, 7, 9, tzinfo=UTC)):
        yield


@pytest.mark.real_pdfs
def test_from_drawing_heat_to_the_final_bill(after_the_end, page):
    contract = make_draft(is_tenant=True)  # 10 kW at 50 € a year, 10 ct per kWh
    url, place = contract.get_absolute_url(), contract.supply_point.get_absolute_url()

    page.goto(url)
    follow(page, "Durch Entnahme zustande gekommen")
    fill(page, {"Wärme entnommen seit": "01.01.2026"})
    press(page, "Bestätigen")
    expect(page.get_by_role("main")).to_contain_text("2 Monate ab Zugang")
    text = pdf.text(page.request.get(f"{url}pdf/").body())
    assert "unbestimmte Zeit" in text
    assert "verlängert sich" not in text

    page.goto(place)
    follow(page, "Zähler einbauen")
    fill(page, {"Zählernummer": "Z-1", "Eingebaut am": "01.01.2026", "Einbaustand": "0"})
    page.get_by_label("Einheit").select_option("kWh")
    press(page, "Einbauen")

    page.goto(url)
    follow(page, "Kündigung erfassen")
    fill(page, {"Zugegangen am": "12.01.2026"})
    expect(page.locator("#vorschau")).to_contain_text("Letzter Liefertag: 12.03.2026")
    fill(page, {"Gewünschtes Ende": "31.03.2026"})
    expect(page.locator("#vorschau")).to_contain_text("Letzter Liefertag: 31.03.2026")
    page.get_by_label("schriftlich mit Unterschrift").check()
    press(page, "Erfassen")
    expect(page.get_by_role("main")).to_contain_text("Beendet")

    page.goto(place)
    follow(page, "Stand erfassen")
    fill(page, {"Abgelesen am": "31.03.2026", "Stand": "7000"})
    press(page, "Speichern")
    page.goto(url)
    follow(page, "Abrechnen")
    press(page, "Entwurf berechnen")
    follow(page, "Ausstellen")
    press(page, "Jetzt ausstellen")
    expect(page.get_by_role("main")).to_contain_text("979,72")  # 823.29 € × 1.19
    assert lines(Invoice.objects.live().get(contract=contract)) == [
        ("AP", "01.01.2026 bis 31.03.2026", Decimal("700.00")),
        ("GP", "01.01.2026 bis 31.03.2026", Decimal("123.29")),  # 500 € × 90/365
    ]
