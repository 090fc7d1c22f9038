"""The office's pages."""

import base64
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from billing.models import Invoice
from commissioning.engine.checks import SIGNERS
from commissioning.engine.steps import Step
from commissioning.forms.sheets import field_name
from commissioning.models import Case, Protocol, Rulebook
from commissioning.queries.standing import Standing
from core import pdf
from meters.models import Installation
from tariffs.engine.terms import Component
from tests.commissioning.factories import (
    APPLICATION,
    DESIGN,
    REQUEST,
    TODAY,
    make_case,
    make_network_with_rules,
    make_picture,
)
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.meters.factories import make_installation
from tests.networks.factories import make_supplier
from tests.tariffs.factories import make_tariff

pytestmark = pytest.mark.django_db


def url(name, *args):
    return reverse(f"commissioning:{name}", args=args)


def prefilled(form):
    values = {field.name: field.value() for field in form}
    return {name: value for name, value in values.items() if value not in (None, False)}


def do_next(office, case, **typed):
    """Follows the case's main button, and sends its form with what is typed over it."""
    target = office.get(case.get_absolute_url()).context["actions"][0].url
    page = office.post(target, prefilled(office.get(target).context["form"]) | typed)
    assert page.status_code == 302, page.context["form"].errors
    case.refresh_from_db()


def test_a_clerk_takes_paper_forms_from_request_to_appointment(office):
    components = [
        Component("AP", "Arbeitspreis", "ct/kWh"),
        Component("TR", "Trasse", "EUR/m"),
        Component("ZU", "Netzzuschuss", "EUR/kW"),
    ]
    network = make_tariff(
        components=components, prices={"AP": "10", "TR": "310", "ZU": "40"}
    ).network
    Rulebook.objects.create(network=network, own_steps="Gestattung/Weg & Co", room_height=D(2))
    paper = {"received_on": "10.06.2025", "documents_seen": "on"}
    form = office.post(url("case-new"), {"network": network.pk}).url
    office.post(form, REQUEST | paper)
    case = Case.objects.get()
    assert "1 Anschlussantrag prüfen" in office.get("/").text

    do_next(office, case)
    assert (case.customer.street, case.supply_point.heated_area) == ("Altgasse 3", D("140.5"))
    do_next(office, case, **DESIGN | paper | {"wanted_on": "01.12.2025"})
    do_next(office, case)
    do_next(office, case, expected_kwh="18000", quantity_TR="12,5")
    assert [(cost.kind, cost.net) for cost in case.costs.all()] == [
        ("contribution", 600),
        ("connection", 3875),
    ]
    do_next(office, case, signed_on="16.06.2025")
    low = office.post(url("room", case.pk), {"day": "16.06.2025", "height": "1,9"})
    assert "mindestens 2 m hoch" in low.text
    urgent = {"waiver": "Heizung defekt"}
    do_next(office, case, **APPLICATION | paper | urgent)
    do_next(office, case, height="2,1", present=["Raum zugänglich", "Stromanschluss 230 V"])
    do_next(office, case)
    do_next(office, case)
    do_next(office, case, time="09:30")

    assert case.next_action == "Protokoll aufnehmen"
    assert "Protokoll aufnehmen" in office.get(url("cases"), {"stage": "protocol"}).text
    assert "09:30" in office.get(url("appointments")).text
    assert office.get(url("appointments"), {"export": "csv"}).status_code == 200
    assert case.number in office.get(case.customer.get_absolute_url()).text
    assert "Stilllegung" in office.get(reverse("contracts:events", args=[case.contract_id])).text


def test_the_protocol_posted_twice_installs_one_meter_and_makes_one_invoice(office):
    case = make_case()
    case.defects.create(text="Vom letzten Mal", found_on=TODAY)
    standing = Standing(case)
    drawn = f"data:image/png;base64,{base64.b64encode(make_picture()).decode()}"
    typed = {
        **{field_name("check", check.label): "ok" for check in standing.checklist()},
        **{f"signature_{role}": drawn for role in SIGNERS},
        **{f"name_{role}": role for role in SIGNERS},
        **{"day": "16.06.2025", "number": "5", "unit": "MWh", "value": "0,012", "outcome": "done"},
    }
    target = url("protocol", standing.appointment.pk)

    refused = office.post(target, typed | {"photos": SimpleUploadedFile("a.gif", b"GIF89a")})
    assert refused.status_code == 422 and "falschen Typ" in refused.json()["errors"][0]["text"]
    for _ in range(2):
        photo = SimpleUploadedFile("a.jpg", make_picture("JPEG"))
        assert office.post(target, typed | {"photos": photo}).json() == {
            "next": url("case", case.pk)
        }
    assert Installation.objects.get().opening_value == D("0.012")
    assert (Invoice.objects.count(), Protocol.objects.count()) == (1, 1)
    assert "nicht mehr ändern" in office.get(target).text
    assert "Rechnungsentwurf" in office.get(url("case", case.pk)).text


def test_a_shutdown_in_the_browser(office):
    contract = make_contract()
    fitted = make_installation(supply_point=contract.supply_point)
    order = {"kind": "pause", "received_on": "16.06.2025", "wanted_on": "16.06.2025"}
    office.post(url("order-new", contract.pk), order)
    case = Case.objects.get()
    do_next(office, case)
    do_next(office, case, remove="on", **{f"value_{fitted.pk}": "20100"})
    assert (case.state, Installation.objects.get().closing_value) == ("done", 20_100)


def test_staff_edit_the_rules_and_open_cases_follow(office):
    case = make_case(Step.DESIGN)
    target = url("rulebook-edit", case.network_id)
    assert "Vorgaben" in office.get(url("rulebook", case.network_id)).text
    typed = prefilled(office.get(target).context["form"])
    wrong = {"application_lead": "bald", "own_steps": "Abnahme; 3 Monde"}
    assert set(office.post(target, typed | wrong).context["form"].errors) == set(wrong)
    crossed = {"return_limit": "50", "return_ceiling": "40"}
    assert "kleiner sein" in office.post(target, typed | crossed).text

    del typed["with_design"]
    figures = {"spread": "30", "design_supply": "40", "design_return": "30"}
    assert "ergeben aber 10 K" in office.post(target, typed | figures, follow=True).text
    assert Case.objects.get().stage == Step.OFFER


def test_another_suppliers_staff_see_nothing_of_a_case():
    case = make_case()
    client = Client()
    client.force_login(make_user(suppliers=[make_supplier()]))
    visit, sheet = Standing(case).appointment, case.sheets.first()
    for path in (
        url("case", case.pk),
        url("protocol", visit.pk),
        url("sheet-pdf", sheet.pk),
        url("sheet", case.pk, "antrag"),
        url("request-new", case.network_id),
    ):
        assert client.get(path).status_code == 404, path
    assert client.post(url("protocol", visit.pk)).status_code == 404
    for name in ("cases", "appointments"):
        assert case.number not in client.get(url(name)).text


@pytest.mark.real_pdfs
def test_the_forms_print_blank_and_filled(office):
    def printed(path):
        return " ".join(pdf.text(office.get(path).getvalue()).split())

    network = make_network_with_rules(
        request_documents="Bodengutachten", application_lead="3 Wochen"
    )
    for slug, shown in (
        ("antrag", "Bodengutachten"),
        ("auslegung", "Druckverlust in kPa"),
        ("inbetriebnahme", "mindestens 3 Wochen"),
        ("protokoll", "Potentialausgleich"),
    ):
        assert shown in printed(url("blank", network.pk, slug))
    case = make_case(Step.OFFER, network=network)
    case.sheets.create(step=Step.APPLICATION, answers=APPLICATION)
    shown = ("Quellenweg 7", "Volumenstrom 1,29 m³/h", "Rohr & Sohn")
    for sheet, words in zip(case.sheets.all(), shown, strict=True):
        assert words in printed(url("sheet-pdf", sheet.pk))
