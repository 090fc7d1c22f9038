"""A price round, a circular, and the reason for a higher bill."""

from datetime import date

from playwright.sync_api import expect

from core.models import Message
from tests.billing.factories import make_billable
from tests.billing.running import run_year
from tests.billing.test_price_rounds import indexed_tariff, paying
from tests.journeys.accessibility import assert_accessible, fits_the_screen
from tests.journeys.conftest import DESKTOP, PHONE
from tests.tariffs.factories import release_price


def look(page):
    assert_accessible(page)
    assert fits_the_screen(page)
    page.set_viewport_size(PHONE)
    assert fits_the_screen(page)
    page.set_viewport_size(DESKTOP)


def test_a_price_round_takes_three_clicks(page):
    contract = paying(indexed_tariff())
    page.goto("/")
    page.get_by_role("link", name="Neue Preise für Grundpreis und Arbeitspreis").click()
    page.get_by_label("Messpreis").fill("72,00")
    expect(page.get_by_role("row").filter(has_text="Messpreis")).to_contain_text("+20,0")
    look(page)
    page.get_by_role("button", name="Preise freigeben").click()
    row = page.get_by_role("row").filter(has_text=contract.customer.name)
    expect(row).to_contain_text("+371,28")
    look(page)
    page.get_by_role("button", name="Schreiben senden").click()
    page.get_by_role("link", name="Zum Ergebnis").click()
    expect(page.get_by_role("link", name="1 Brief drucken")).to_be_visible()


def test_a_letter_to_a_filtered_list(page):
    first = make_billable()
    for _ in range(3):
        make_billable({}, like=first)
    page.goto("/vertraege/")
    page.get_by_role("link", name="Brief an diese Auswahl").click()
    page.get_by_label("Betreff").fill("Zählerwechsel")
    page.get_by_label("Text").fill("im Januar tauschen wir Ihren Zähler ")
    page.get_by_role("button", name="{Zähler}").click()
    look(page)
    page.get_by_role("button", name="Vorschau").click()
    expect(page.get_by_text(f"Ihren Zähler {first.installation.meter.number}")).to_be_visible()
    look(page)
    page.get_by_role("button", name="Senden").click()
    expect(page.get_by_role("link", name="4 Briefe drucken")).to_be_visible()
    look(page)
    assert Message.objects.count() == 4


def test_from_the_runs_table_to_the_reason_for_a_higher_bill(page):
    readings = {date(2024, 12, 31): 10_000, date(2025, 12, 31): 21_000}
    contract = make_billable(readings)
    make_billable({date(2024, 12, 31): 10_000}, like=contract)
    release_price(contract.conditions.get().tariff, "AP", date(2025, 1, 1), "11.00")
    run_year(2024, issue=True, today=date(2025, 1, 10))
    page.goto(run_year(2025, issue=True).get_absolute_url())
    look(page)
    page.get_by_role("row").filter(has_text=contract.number).get_by_role(
        "link", name="-00000"
    ).click()
    # 1,000 kWh more at 10 ct, and 11,000 kWh at 1 ct more.
    comparison = page.locator("#vergleich")
    expect(comparison.get_by_role("row").filter(has_text="Verbrauch")).to_contain_text("+100,00")
    expect(comparison.get_by_role("row").filter(has_text="Preise")).to_contain_text("+110,00")
    look(page)
