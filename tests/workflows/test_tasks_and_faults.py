from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from core.display import phone_link
from core.models import Message, Note
from core.rights import Role
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation
from tests.networks.factories import make_supplier, make_supply_point
from tests.portal.factories import make_photo, make_request, signed_in, words
from workflows.interruptions import notices
from workflows.interruptions.models import Interruption
from workflows.interruptions.queries import upcoming
from workflows.requests.models import CustomerRequest

pytestmark = pytest.mark.django_db

TODAY = date(2026, 12, 21)


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def url(name, record):
    return reverse(f"workflows:{name}", args=[record.pk])


def take(client, contract, who, /, **typed):
    values = {"kind": "call", "text": "Bittet um Rückruf", "contract": contract.number}
    values |= {"owner": who.pk, **typed}
    return client.post(url("customer-request", contract.customer), values, follow=True)


@pytest.mark.parametrize(
    ("kind", "due"),
    [
        ("call", TODAY),
        ("fault", TODAY),
        ("follow_up", date(2026, 12, 28)),
        ("complaint", date(2027, 1, 4)),
    ],
)
def test_staff_take_down_a_request_with_an_owner_and_a_day(office, kind, due):
    contract, colleague = make_contract(), make_user()

    take(office, contract, colleague, kind=kind)

    request = CustomerRequest.objects.get()
    assert (request.kind, request.owner, request.due_on) == (kind, colleague, due)
    assert (request.contract, request.sender_name) == (contract, contract.customer.name)


def test_the_portal_does_not_show_what_staff_took_down(office, staff):
    contract = make_contract()
    take(office, contract, staff, kind="complaint", text="Schwieriger Mensch")
    request, portal = CustomerRequest.objects.get(), signed_in(contract.customer)

    office.post(url("request-answer", request), {"state": "done", "text": "Beruhigt"})

    assert portal.get(reverse("portal:request", args=[request.pk])).status_code == 404
    assert request.number not in portal.get(reverse("portal:requests")).text
    assert CustomerRequest.objects.get().state == "done"
    assert not Message.objects.exists()


def test_a_past_day_or_somebody_who_could_not_act_is_refused(office, staff):
    contract = make_contract()
    assert "liegt in der Vergangenheit" in take(office, contract, staff, due_on="20.12.2026").text
    for owner in (
        make_user(role=Role.READ_ONLY),
        make_user(is_active=False),
        make_user(suppliers=[make_supplier()]),
    ):
        assert "is-invalid" in take(office, contract, owner).text
    assert not CustomerRequest.objects.exists()


def test_a_passer_by_reports_a_fault_without_a_contract(office, staff):
    supplier, new = make_supplier(), reverse("workflows:request-new")
    typed = {"kind": "fault", "text": "Dampf", "stated_contract": "Am Markt", "owner": staff.pk}

    assert "brauchen wir einen Namen" in office.post(new, typed).text
    page = office.post(new, typed | {"sender_name": "Frau Voß"}, follow=True)

    assert CustomerRequest.objects.get().supplier == supplier
    assert "Termin vereinbaren" in page.text and "Am Markt" in page.text


def test_a_note_with_a_day_is_a_follow_up(office, staff):
    contract = make_contract()
    typed = {"text": "Will im Januar zahlen", "owner": staff.pk, "contract": contract.number}

    office.post(url("customer-note", contract.customer), typed)
    assert Note.objects.get().owner == contract
    assert not CustomerRequest.objects.exists()

    office.post(url("customer-note", contract.customer), typed | {"due_on": "15.01.2027"})
    request = CustomerRequest.objects.get()
    assert (request.kind, request.due_on) == ("follow_up", date(2027, 1, 15))


def test_my_tasks_are_my_own_that_fall_due_within_a_week(office, staff):
    contract, colleague = make_contract(), make_user()
    take(office, contract, staff, text="In einer Woche", due_on="28.12.2026")
    take(office, contract, staff, text="Heute noch")
    take(office, contract, staff, text="Viel später", due_on="29.12.2026")
    take(office, contract, colleague, text="Sache der Kollegin")
    wish = make_request(contract, text="Aus dem Portal")
    assert "1 Nachricht wartet auf Antwort" in office.get("/").text
    office.post(url("request-assign", wish), {"owner": staff.pk, "due_on": "22.12.2026"})

    page = words(office.get("/"))

    order = ["Meine Aufgaben", "Heute noch", "Aus dem Portal", "In einer Woche", "1 weitere"]
    assert sorted(order, key=page.index) == order
    for text in ("Viel später", "Sache der Kollegin", "wartet auf Antwort", "überfällig"):
        assert text not in page
    CustomerRequest.objects.filter(owner=colleague).update(due_on=TODAY - timedelta(1))
    assert "1 Anliegen ist bei anderen überfällig" in office.get("/").text


def test_the_start_page_shows_a_role_what_it_can_act_on():
    contract = make_contract()
    make_installation(supply_point=contract.supply_point)
    make_request(contract, kind="notice")
    make_request(contract, kind="fault")
    items = ("nicht fernablesbar", "Störung ist gemeldet", "Kündigung ist eingegangen")

    def seen(role, query=""):
        page = client_of(make_user(role=role)).get(f"/{query}").text
        return tuple(item in page for item in items)

    assert seen(Role.CLERK) == (True, True, True)
    assert seen(Role.TECHNICIAN) == (True, True, False)
    assert seen(Role.ACCOUNTING) == seen(Role.READ_ONLY) == (False, False, False)
    assert seen(Role.READ_ONLY, "?alle=1") == (True, True, True)


def test_a_fault_gets_an_appointment_and_a_report(office):
    technician = make_user(role=Role.TECHNICIAN, first_name="Timo")
    fault = make_request(make_contract(), kind="fault", sender_email="kalt@example.org")
    phone, visit = client_of(technician), {"visit_on": "21.12.2026", "visit_time": "14.30"}
    visit["technician"] = technician.pk

    office.post(url("fault-visit", fault), visit)
    assert "heute, 14:30" in phone.get("/").text
    assert "Störung ist gemeldet" not in office.get("/").text
    assert "Wir kommen am 21.12.2026 um 14:30 Uhr." in Message.objects.get().body

    phone.post(url("fault-report", fault), {"text": "Ventil klemmt", "outcome": "again"})
    assert "Störung ist gemeldet" in office.get("/").text

    office.post(url("fault-visit", fault), visit | {"visit_on": "22.12.2026"})
    photo = SimpleUploadedFile("ventil.jpg", make_photo())
    typed = {"text": "Ventil getauscht", "outcome": "fixed", "photo": photo}
    page = phone.post(url("fault-report", fault), typed, follow=True).text

    fault.refresh_from_db()
    assert (fault.state, fault.answer) == ("done", "Die Störung ist behoben.")
    for text in ("Timo: Ventil klemmt", "Timo: Ventil getauscht", "Foto zum Einsatzbericht"):
        assert text in page
    assert not Message.objects.filter(body__contains="Ventil").exists()
    assert "schon erledigt" in office.post(url("fault-visit", fault), visit).text


@pytest.fixture
def street(db):
    """Three houses in one street, of which only the first has an e-mail address, and a fourth."""
    first = make_contract(
        customer=make_customer(email="eins@example.org"),
        supply_point=make_supply_point(street="Amselweg 1"),
    )
    network = first.supply_point.network
    others = [
        make_contract(
            customer=make_customer(email="", phone=phone),
            supply_point=make_supply_point(network=network, street=address),
        )
        for address, phone in (("Amselweg 2", "0555 2"), ("Amselweg 3", "0555 3"), ("Ring 1", ""))
    ]
    return [first, *others]


def announce(office, street, ends_at, on_commit):
    faults = [make_request(contract, kind="fault") for contract in street[:2]]
    combine = url("faults-combine", street[0].supply_point.network)
    assert combine in office.get("/").text
    assert office.get(combine).context["form"].initial["selection"] == "Amselweg"
    typed = {"starts_at": "21.12.2026 06:00", "ends_at": ends_at, "reason": "Rohrbruch"}
    typed |= {"extent": "streets", "selection": "Amselweg", "faults": [f.pk for f in faults]}
    office.post(combine, typed)
    interruption = Interruption.objects.get()
    assert combine not in office.get("/").text
    with on_commit(execute=True):
        office.post(url("interruption-announce", interruption))
    return Interruption.objects.get(), faults


def test_faults_become_one_unplanned_interruption(
    office, street, django_capture_on_commit_callbacks
):
    outage, faults = announce(
        office, street, "21.12.2026 18:00", django_capture_on_commit_callbacks
    )

    mail = Message.objects.get()  # a letter would come too late
    assert mail.email == "eins@example.org"
    assert "seit 21.12.2026, 06:00 Uhr, voraussichtlich bis 21.12.2026, 18:00 Uhr" in mail.body
    assert notices.untold(outage) == []
    page = office.get(outage.get_absolute_url()).text
    assert "bitte anrufen: 2" in page and "tel:05553" in page

    office.post(url("interruption-prolong", outage), {"ends_at": "22.12.2026 12:00"})
    assert upcoming(timezone.now() + timedelta(days=1)).get() == outage

    typed = {"ends_at": "21.12.2026 08:45", "text": "Geschweißt", "faults": [faults[0].pk]}
    late = office.post(url("interruption-resolve", outage), typed | {"ends_at": "22.12.2026 08:00"})
    assert "in der Zukunft" in late.text
    office.post(url("interruption-resolve", outage), typed)
    assert not upcoming(timezone.now()).exists()
    states = CustomerRequest.objects.order_by("pk").values_list("state", "interruption")
    assert list(states) == [("done", outage.pk), ("new", None)]


def test_a_long_outage_is_told_by_letter_too(office, street, django_capture_on_commit_callbacks):
    announce(office, street, "28.12.2026 18:00", django_capture_on_commit_callbacks)
    assert sorted(Message.objects.values_list("channel", flat=True)) == ["email", "print", "print"]


@pytest.mark.parametrize(
    ("text", "dialled"),
    [
        ("0555 / 12 34-5", "055512345"),
        ("+49 (0)555 123, ab 17 Uhr", "+49555123"),
        ("0555 123456 / 0170 1234567", None),
        ("<b>keins</b>", None),
    ],
)
def test_a_phone_number_dials_if_it_is_one(text, dialled):
    link = phone_link(text)
    assert f'href="tel:{dialled}"' in link if dialled else "<" not in link
