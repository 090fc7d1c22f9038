"""A house in Kehl, from the request on a phone to its first annual bill."""

import re
from datetime import date

import time_machine
from playwright.sync_api import expect

from billing.instalments.queries import current_plan
from billing.models import Invoice
from billing.runs.operations import bill_contract
from commissioning.engine.checks import BONDING
from commissioning.models import Case, Protocol
from contracts.models import Contract
from core import documents
from meters.models import Installation
from tariffs.demo import release_invented_prices
from tests.commissioning.factories import APPLICATION, DESIGN, PDF, REQUEST, make_picture
from tests.journeys.accessibility import fits_the_screen
from tests.meters.factories import make_reading


def fill(page, answers):
    for name, text in answers.items():
        field = page.locator(f"[name={name}]")
        if name == "declaration":
            field.check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)


def attach(page, *labels, name="plan.pdf"):
    for label in labels:
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": PDF}
        page.get_by_label(label).set_input_files(file)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def step(page, link, button, **answers):
    page.get_by_role("link", name=link).first.click()
    fill(page, answers)
    press(page, button)


def inspect(page, *, faulty=""):
    expect(page.get_by_role("button", name="Protokoll abschließen")).to_be_enabled()
    for point in page.locator(".point").all():
        is_faulty = faulty and faulty in point.inner_text()
        point.get_by_label("Mangel" if is_faulty else "in Ordnung").check()


def sign(page, *signers):
    for signer in signers:
        pad = page.get_by_role("img", name=f"Unterschrift {signer}")
        pad.hover(position={"x": 20, "y": 60})
        page.mouse.down()
        pad.hover(position={"x": 120, "y": 20})
        pad.hover(position={"x": 250, "y": 80})
        page.mouse.up()


def request_a_connection(owner):
    owner.goto("/anschluss/rheinaue/beantragen/")
    fill(owner, REQUEST)
    attach(owner, "Lageplan")
    attach(owner, "Kellergrundriss", name="keller.dwg")
    press(owner, "Einreichen")
    expect(owner.get_by_text("„keller.dwg“ hat den falschen Typ")).to_be_visible()
    expect(owner.get_by_text("Liegt vor: plan.pdf")).to_be_visible()
    assert fits_the_screen(owner)
    attach(owner, "Kellergrundriss")
    press(owner, "Einreichen")
    expect(owner.get_by_text("Nächster Schritt: Prüfung des Antrags")).to_be_visible()


def hand_in_the_design(installer):
    installer.get_by_role("link", name="Auslegungsformblatt ausfüllen").click()
    check = installer.get_by_role("complementary", name="TAB-Prüfung")
    fill(installer, DESIGN | {"capacity_kw": "300", "supply_1": "70", "return_1": "50"})
    expect(check).to_contain_text("Rücklauf höchstens 30 °C")
    expect(check).to_contain_text("8,60 m³/h")
    fill(installer, {name: DESIGN[name] for name in ("capacity_kw", "supply_1", "return_1")})
    expect(check).to_contain_text("bisher kein Verstoß")
    attach(installer, "Plan des Stationsraums", "Schaltbild")
    press(installer, "Einreichen")
    expect(installer.get_by_role("link", name="Auslegungsformblatt (PDF)")).to_be_visible()


def offer_and_build(clerk, case_url):
    clerk.goto(case_url)
    step(clerk, "Auslegung nach TAB prüfen", "Auslegung freigeben")
    step(
        clerk,
        "Angebot erstellen",
        "Angebot senden",
        expected_kwh="18000",
        amount_HAK="6200",
        fee="90",
    )
    step(clerk, "Unterschrift einholen", "Vertrag schließen", signed_on="10.04.2025")
    expect(clerk.get_by_role("link", name="Raum abnehmen").first).to_be_visible()
    assert Contract.objects.get().state == Contract.State.SIGNED
    step(clerk, "Raum abnehmen", "Speichern", temperature="18")
    step(clerk, "Hausanschluss fertig melden", "Speichern")
    expect(clerk.get_by_role("link", name="Rechnungsentwurf")).to_be_visible()


def apply_too_late_and_then_in_time(installer):
    installer.reload()
    installer.get_by_role("link", name="Inbetriebnahme-Antrag ausfüllen").click()
    fill(installer, APPLICATION | {"wanted_on": "24.04.2025"})
    attach(installer, "Protokoll der Druckprobe", "Abgleich Heizung", "Abgleich Warmwasser")
    press(installer, "Einreichen")
    expect(installer.get_by_text("Frühestens möglich ist der 28.04.2025")).to_be_visible()
    installer.get_by_label("Wunschtermin").fill("28.04.2025")
    press(installer, "Einreichen")
    expect(installer.get_by_role("link", name="Inbetriebnahme-Antrag (PDF)")).to_be_visible()


def fail_on_bonding(phone):
    phone.get_by_role("link", name="Protokoll aufnehmen").first.click()
    inspect(phone, faulty=BONDING)
    phone.get_by_label("In Betrieb genommen", exact=True).check()
    sign(phone, "Fachbetrieb", "Versorger", "Kunde")
    press(phone, "Protokoll abschließen")
    expect(phone.get_by_role("alert")).to_contain_text(re.compile(f"Sicherheitsmangel.*{BONDING}"))
    phone.get_by_label("Nicht in Betrieb genommen").check()
    fill(phone, {"reason": "Der Potentialausgleich fehlt.", "new_day": "05.05.2025"})
    press(phone, "Protokoll abschließen")
    expect(phone.get_by_text("Ohne Erfolg")).to_be_visible()


def succeed_in_a_dead_spot(phone):
    phone.get_by_role("link", name="Protokoll aufnehmen").first.click()
    expect(phone.locator("[data-offline=ready]")).to_be_visible()
    phone.evaluate("navigator.serviceWorker.ready.then(() => null)")
    phone.context.set_offline(True)
    inspect(phone)
    phone.get_by_label("In Betrieb genommen", exact=True).check()
    fill(phone, {"number": "88001122", "value": "37", "unit": "kWh", "size": "1,5"})
    sign(phone, "Fachbetrieb", "Versorger", "Kunde")
    photo = {"name": "station.png", "mimeType": "image/png", "buffer": make_picture()}
    phone.get_by_label("Fotos hinzufügen").set_input_files(photo)
    expect(phone.get_by_role("img", name="Foto 1")).to_be_visible()

    Case.objects.update(address="Nur der Server kennt diese Anschrift")
    phone.reload()
    expect(phone.get_by_text("wiederhergestellt")).to_be_visible()
    expect(phone.get_by_text("Quellenweg 7")).to_be_visible()
    expect(phone.get_by_label("Zählerstand")).to_have_value("37")
    expect(phone.get_by_role("img", name="Foto 1")).to_be_visible()
    assert fits_the_screen(phone)
    press(phone, "Protokoll abschließen")
    expect(phone.get_by_text("Keine Verbindung")).to_be_visible()
    assert not Installation.objects.exists()
    phone.context.set_offline(False)
    expect(phone.get_by_text("Das Protokoll ist unterschrieben")).to_be_visible()


def test_from_the_request_to_the_first_annual_bill(open_page, staff, examples):
    with time_machine.travel("2025-04-10 09:00+00:00"):
        release_invented_prices(date(2025, 12, 31))
        request_a_connection(open_page(phone=True))
        case_url = Case.objects.get().get_absolute_url()

        clerk = open_page(phone=True, user=staff)
        clerk.get_by_role("link", name="1 Anschlussantrag prüfen").click()
        clerk.get_by_role("link", name="AN-00001").click()
        step(clerk, "Antrag prüfen", "Antrag annehmen")
        clerk.get_by_role("link", name="Link vergeben").click()
        clerk.get_by_label("Name").fill("Rohr & Sohn")
        press(clerk, "Link vergeben")
        address = clerk.get_by_label("Link", exact=True).input_value()

        installer = open_page(phone=True)
        installer.goto(address[address.index("/anschluss/") :])
        hand_in_the_design(installer)
        offer_and_build(clerk, case_url)
        apply_too_late_and_then_in_time(installer)
        clerk.reload()
        step(clerk, "Termin vereinbaren", "Termin bestätigen", time="09:00")
        expect(clerk.get_by_text("Der Termin steht.")).to_be_visible()

    for day, visit in (("2025-04-28", fail_on_bonding), ("2025-05-05", succeed_in_a_dead_spot)):
        with time_machine.travel(f"{day} 09:00+00:00"):
            phone = open_page(phone=True, user=staff)
            phone.goto(case_url)
            visit(phone)

    case, fitted = Case.objects.get(), Installation.objects.get()
    assert [protocol.outcome for protocol in Protocol.objects.all()] == ["repeat", "done"]
    assert documents.documents_of(case).filter(kind="connection_photo").count() == 1
    assert case.defects.get().fixed_on == date(2025, 5, 5)
    assert [invoice.net for invoice in Invoice.objects.order_by("pk")] == [1680 + 6200, 90]
    assert current_plan(case.contract).amount > 0

    make_reading(fitted, date(2025, 12, 31), 9037)
    bill = bill_contract(case.contract, today=date(2026, 1, 20), actor=None).invoices.get()
    assert (bill.first_day, bill.last_day, bill.kwh) == (date(2025, 5, 5), date(2025, 12, 31), 9000)
    assert bill.content.meters[0].registers[0].value == 37
