"""The pages that need no login."""

import re
from datetime import UTC, date, datetime

import pytest
import time_machine
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from commissioning.engine.steps import Step
from commissioning.forms.sheets import field_name
from commissioning.models import AccessLink, Case, Rulebook
from commissioning.operations.links import revoke_link
from commissioning.operations.sheets import delete_abandoned_drafts
from commissioning.queries.standing import Standing
from core import documents
from core.models import Document, Message
from tests.browsing import open_form
from tests.commissioning.factories import (
    APPLICATION,
    DESIGN,
    NOW,
    PDF,
    REQUEST,
    TODAY,
    make_case,
    make_network_with_rules,
    make_token,
)
from tests.networks.factories import make_network

pytestmark = pytest.mark.django_db

SITE_PLAN, CELLAR_PLAN = field_name("file", "Lageplan"), field_name("file", "Kellergrundriss")


def plans():
    return {name: SimpleUploadedFile("plan.pdf", PDF) for name in (SITE_PLAN, CELLAR_PLAN)}


@pytest.fixture
def start():
    return f"/anschluss/{make_network_with_rules().supplier.code}/beantragen/"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("plan.dwg", b"AC1027", "„plan.dwg“ hat den falschen Typ. Erlaubt: PDF, JPG oder PNG."),
        ("plan.pdf", PDF + bytes(20 * 2**20), "„plan.pdf“ ist größer als 20 MB."),
        ("plan.pdf", b"<html>", "„plan.pdf“ ist beschädigt oder keine PDF-Datei."),
    ],
    ids=["type", "size", "content"],
)
def test_a_refused_upload_loses_nothing_else(client, start, name, content, message):
    files = {SITE_PLAN: SimpleUploadedFile("lage.pdf", PDF)}
    page = client.post(start, REQUEST | files | {CELLAR_PLAN: SimpleUploadedFile(name, content)})
    for shown in (message, 'value="Quellenweg 7"', "Liegt vor: lage.pdf"):
        assert shown in page.text
    assert Case.objects.get().state == "draft"

    again = REQUEST | {CELLAR_PLAN: SimpleUploadedFile("keller.pdf", PDF)}
    assert client.post(page.context["form_url"], again).status_code == 302
    case = Case.objects.get()
    assert (case.state, case.stage, case.due_on) == ("open", Step.REVIEW, date(2025, 7, 1))
    assert documents.read(case.attachments.get(label="Lageplan").document) == PDF


def test_a_draft_may_be_wrong_and_its_link_comes_by_mail(client, start):
    ticket = client.get(start).context["ticket"]
    assert not Case.objects.exists()
    typed = {"ticket": ticket, "draft": "1", "email": "ida@example.org", "heating_kw": "etwa 12"}
    for _ in range(2):
        client.post(start, typed | plans())
    assert (Case.objects.count(), Document.objects.count()) == (1, 2)

    mail = Message.objects.get()
    token = re.search(r"/vorgang/([\w-]+)/", mail.body)[1]
    assert mail.confidential and token not in str(list(AccessLink.objects.values()))
    page = client.get(f"/anschluss/vorgang/{token}/antrag/")
    assert 'value="etwa 12"' in page.text and "is-invalid" not in page.text


def test_only_a_complete_request_moves_on(client, start):
    page = client.post(start, REQUEST | {"is_owner": "no", "parcel": "", "email": ""})
    consent = field_name("file", "Zustimmung des Eigentümers")
    assert set(page.context["form"].errors) == {
        *("parcel", "email", "owner", "owner_address", "owner_consent_on"),
        *(SITE_PLAN, CELLAR_PLAN, consent),
    }
    assert Case.objects.get().number == ""


def test_abandoned_drafts_are_deleted_with_their_files(
    client, start, django_capture_on_commit_callbacks
):
    client.post(start, {"draft": "1"} | plans())
    path = Document.objects.first().file.name
    client.post(start, REQUEST | plans())
    assert delete_abandoned_drafts(datetime(2025, 7, 16, 12, tzinfo=UTC)) == 0
    with django_capture_on_commit_callbacks(execute=True):
        assert delete_abandoned_drafts(datetime(2025, 7, 17, 12, tzinfo=UTC)) == 1
    assert (Case.objects.get().state, Document.objects.count()) == ("open", 2)
    assert not default_storage.exists(path)


def test_a_supplier_with_several_networks_asks_which(client):
    open_one = make_network(name="Nord")
    make_network(supplier=open_one.supplier, name="Süd")
    closed = make_network(supplier=open_one.supplier, name="Ausgebaut")
    Rulebook.objects.create(network=closed, takes_requests=False)
    start = f"/anschluss/{open_one.supplier.code}/beantragen/"
    page = client.post(f"{start}?netz={closed.code}", REQUEST | plans())
    assert "Nord" in page.text and "Ausgebaut" not in page.text and not Case.objects.exists()
    client.post(f"{start}?netz={open_one.code}", REQUEST | plans())
    assert Case.objects.get().network == open_one


def test_an_installers_link_opens_its_case_and_no_other(client):
    own = make_case(Step.APPLICATION)
    other = make_case(Step.APPLICATION, network=own.network)
    foreign = other.defects.create(text="Fremder Mangel", found_on=TODAY)
    mine = own.defects.create(text="Eigener Mangel", found_on=TODAY)
    base = f"/anschluss/vorgang/{make_token(own)}/"

    page = client.get(base)
    assert own.number in page.text and other.number not in page.text
    assert "Fremder Mangel" not in page.text and "ida@example.org" not in page.text
    for path in ("antrag/", "antrag.pdf", "unbekannt/"):
        assert client.get(base + path).status_code == 404
    assert client.post(f"{base}maengel/{foreign.pk}/").status_code == 404
    for case in (own, other):
        assert client.get(case.get_absolute_url()).url.startswith("/anmelden/")

    client.post(f"{base}maengel/{mine.pk}/")
    assert own.defects.get().reported_on == TODAY
    staff_only = {"waiver": "eilig", "received_on": "01.01.2025", "case": other.pk}
    assert "zu früh" in client.post(f"{base}inbetriebnahme/", APPLICATION | staff_only).text
    client.post(f"{base}inbetriebnahme/", APPLICATION | {"wanted_on": "24.06.2025"})
    assert Standing(own).done[Step.APPLICATION].by == "Rohr & Sohn (Fachbetrieb)"
    assert not other.sheets.filter(step=Step.APPLICATION).exists()

    client.post(f"{base}inbetriebnahme/", APPLICATION | {"installer": "Später"})
    assert Standing(own).answers(Step.APPLICATION)["installer"] == "Rohr & Sohn"


def test_a_link_expires_and_can_be_revoked(client):
    case = make_case(Step.DESIGN)
    base = f"/anschluss/vorgang/{make_token(case, valid_until=date(2025, 6, 20))}/"
    with time_machine.travel("2025-06-20 21:00+00:00"):
        assert client.get(base).status_code == 200
    with time_machine.travel("2025-06-20 22:30+00:00"):
        assert client.get(base).status_code == 404
    revoke_link(case.links.get(), **NOW)
    for path in ("auslegung/", "tab-vorschau/"):
        page = client.post(base + path, DESIGN)
        assert page.status_code == 404 and "Dieser Link gilt nicht" in page.text
    assert not case.sheets.filter(step=Step.DESIGN).exists()


def test_the_live_check_takes_half_a_form_and_stores_nothing(client):
    network = make_network_with_rules(return_limit=45, spread=30, station_makes="PEWO")
    case = make_case(Step.DESIGN, network=network)
    typed = {"kw_1": "650", "return_1": "50", "supply_1": "7x", "station_make": "<script>"}
    page = client.post(f"/anschluss/vorgang/{make_token(case)}/tab-vorschau/", typed)
    for shown in ("2 Verstöße", "Rücklauf höchstens 45 °C", "18,63 m³/h", "qp 15", "&lt;script"):
        assert shown in page.text
    assert case.sheets.count() == 1


def test_a_document_completes_the_step_of_its_name(client):
    rules = {"own_steps": "Schaltbild; 6 Monate", "design_documents": "Schaltbild"}
    case = make_case(Step.DESIGN, network=make_network_with_rules(**rules))
    upload = {field_name("file", "Schaltbild"): SimpleUploadedFile("bild.pdf", PDF)}
    client.post(f"/anschluss/vorgang/{make_token(case)}/auslegung/", DESIGN | upload)
    assert Standing(case).done["own:Schaltbild"].day == TODAY


def test_two_people_at_one_draft_lose_nothing(client, start):
    url = open_form(client, start).send(draft="1", heating_kw="12").url
    stale = open_form(client, url)
    open_form(client, url).send(draft="1", heating_kw="14")
    stale.send(draft="1", email="ida@example.org")
    assert "geändert: „14“" in stale.send(draft="1", heating_kw="15").text
    answers = Case.objects.get().sheets.get().answers
    assert (answers["heating_kw"], answers["email"]) == ("14", "ida@example.org")
