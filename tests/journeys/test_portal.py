"""A customer with a phone and a letter."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from billing.instalments.operations import take_over_plans
from billing.instalments.queries import current_plan
from core import documents, pdf
from core.models import Message
from meters.models import Reading
from portal.accounts.invitations import invite
from portal.models import ReadingPhoto
from tests.billing.factories import make_billable, make_invoice
from tests.journeys.accessibility import assert_accessible, fits_the_screen, serious_faults
from tests.portal.factories import code_in, make_photo

PASSWORD = "ofen-aus-leitung-an"

_OTHER_PAGES = (
    "prices", "usage", "forecast", "account", "contract-letters", "mandate", "capacity", "move",
    "notice", "fault",
)  # fmt: skip


def assert_usable(page):
    assert_accessible(page)
    assert fits_the_screen(page), page.url


@pytest.mark.real_pdfs
def test_activate_report_a_reading_change_the_instalment_download_the_invoice(open_page):
    today = timezone.localdate()
    year = timedelta(days=365)
    contract = make_billable({today - 2 * year: 10_000, today - year: 19_000})
    take_over_plans({contract.pk: Decimal(130)}, today=today, actor=None)
    invoice = make_invoice(contract)
    invite(contract.customer, contract.supplier, now=timezone.now(), actor=None)
    letter = pdf.text(documents.read(Message.objects.get(channel="print").document))
    page = open_page(phone=True)

    page.goto("/portal/")
    assert_usable(page)
    page.get_by_role("link", name="Zugang mit Code freischalten").click()
    page.get_by_label("Freischaltcode").fill("AAAA-AAAA-AAAA-AAAA")
    page.get_by_role("button", name="Weiter").click()
    expect(page.get_by_text("Dieser Code ist falsch")).to_be_visible()
    assert_usable(page)
    page.get_by_label("Freischaltcode").fill(code_in(letter))
    page.get_by_role("button", name="Weiter").click()
    page.get_by_label("Neues Passwort").fill(PASSWORD)
    page.get_by_label("Passwort wiederholen").fill(PASSWORD)
    assert_usable(page)
    page.get_by_role("button", name="Zugang freischalten").click()
    expect(page.get_by_role("banner")).to_contain_text(contract.supplier.name)
    expect(page.get_by_text("Ihr Zugang ist freigeschaltet")).to_be_visible()
    assert_usable(page)

    page.get_by_role("link", name="Zählerstand melden").click()
    value = page.get_by_role("textbox", name="Zählerstand")
    value.fill("2820")
    expect(page.get_by_text("niedriger als der vorige")).to_be_visible()
    page.get_by_label("Foto der Anzeige").set_input_files(
        {"name": "zaehler.jpg", "mimeType": "image/jpeg", "buffer": make_photo()}
    )
    value.fill("28200")
    expect(page.get_by_text("Der Stand ist plausibel")).to_contain_text("9.200 kWh")
    assert_usable(page)
    page.get_by_role("button", name="Zählerstand senden").click()
    expect(page.get_by_text("der Stand ist gespeichert")).to_be_visible()
    assert Reading.objects.get(kind="customer", day=today).value == 28_200
    assert ReadingPhoto.objects.get().day == today

    page.get_by_role("link", name=str(contract)).click()
    expect(page.get_by_text("Letzter Tag für die Kündigung")).to_be_visible()
    assert_usable(page)
    page.get_by_role("link", name="Abschlag ändern").click()
    page.get_by_label("Neuer Abschlag").fill("50")
    page.get_by_role("button", name="Abschlag speichern").click()
    expect(page.get_by_text("zwischen 117,00 € und 195,00 €")).to_be_visible()
    assert_usable(page)
    page.get_by_label("Neuer Abschlag").fill("145")
    page.get_by_role("button", name="Abschlag speichern").click()
    expect(page.get_by_text("Ihr Abschlag beträgt 145,00 €")).to_be_visible()
    assert current_plan(contract).amount == 145

    page.get_by_role("link", name="Postfach").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF herunterladen").click()
    assert download.value.suggested_filename == f"{invoice.number}.pdf"
    assert invoice.number in pdf.text(download.value.path().read_bytes())
    assert_usable(page)

    page.goto(reverse("portal:message", args=[contract.pk]))
    page.get_by_label("Ihre Nachricht").fill("Danke für die Wärme.")
    page.get_by_role("button", name="Absenden").click()
    expect(page.get_by_text("Eingegangen", exact=True)).to_be_visible()
    assert_usable(page)

    for url in (
        *(reverse(f"portal:{name}", args=[contract.pk]) for name in _OTHER_PAGES),
        reverse("portal:contact", args=[contract.customer_id]),
        *(reverse(f"portal:{name}") for name in ("requests", "profile", "password")),
    ):
        assert page.goto(url).ok, url
        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        assert_usable(page)

    page.get_by_role("button", name="Abmelden").click()
    page.get_by_label("Benutzername").fill(contract.customer.number)
    page.get_by_label("Passwort").fill(PASSWORD)
    page.get_by_role("button", name="Anmelden").click()
    expect(page.get_by_role("heading", name="Übersicht")).to_be_visible()

    page.evaluate("document.querySelector('main').append(document.createElement('input'))")
    assert [fault.split(":")[0] for fault in serious_faults(page)] == ["label"]
