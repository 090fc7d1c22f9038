from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from core import documents, pdf, streets
from core.errors import Refused
from core.jobs import enqueue, run_pending
from core.models import Message
from core.rights import Role
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.networks.factories import make_network, make_supplier, make_supply_point
from tests.portal.factories import signed_in
from workflows.interruptions import operations, tasks
from workflows.interruptions.models import Interruption

NOW = datetime(2026, 7, 1, 9, tzinfo=ZoneInfo("Europe/Berlin"))
START = NOW.replace(day=14, hour=8)


@pytest.fixture
def network(db, time_machine):
    time_machine.move_to(NOW)
    return make_network()


def mail_customer(name):
    email = f"{name}@example.org"
    return make_customer(email=email, delivery="email", email_consent_on=date(2024, 1, 1))


def supply(network, street, customer, **overrides):
    point = make_supply_point(network=network, street=street)
    return make_contract(supply_point=point, customer=customer, **overrides)


def draft(network, **overrides):
    values = {"starts_at": START, "ends_at": START + timedelta(hours=5), "reason": "Rohrtausch"}
    interruption = Interruption(network=network, **{**values, **overrides})
    return operations.save_draft(interruption, actor=None, now=NOW)


def announced(network, **overrides):
    interruption = draft(network, **overrides)
    operations.announce(interruption, actor=None, now=NOW)
    run_pending()
    return interruption


def recipients():
    return sorted(email.split("@")[0] for email in Message.objects.values_list("email", flat=True))


@pytest.mark.parametrize(
    ("address", "street", "expected"),
    [
        ("Karl-Marx-Straße 12a", "karl marx str.", True),
        ("Hauptstr. 4", "Hauptstrasse", True),
        ("Straße des 17. Juni 5", "Str. des 17. Juni", True),
        ("Lindenweg 4", "Lindenweg 4", True),
        ("Lindenweg 41", "Lindenweg 4", False),
        ("Lindenweg Süd 3", "Lindenweg", False),
        ("Lindenweg 3", "–", False),
    ],
)
def test_streets_match_however_they_are_spelt(address, street, expected):
    assert streets.lies_in(address, street) is expected


def test_each_customer_affected_is_told_once(network, monkeypatch):
    monkeypatch.setattr(tasks, "_PER_JOB", 1)
    manager = mail_customer("verwalter")
    supply(network, "Hauptstraße 1", manager)
    supply(network, "Hauptstr. 3", manager)
    supply(network, "Hauptstraße 5", mail_customer("letzter-tag"), supply_end=date(2026, 7, 14))
    vacant = supply(network, "Hauptstraße 7", mail_customer("weg"), supply_end=date(2026, 6, 30))
    supply(network, "Nebenweg 1", mail_customer("nebenan"))
    supply(make_network(), "Hauptstraße 9", mail_customer("anderes-netz"))

    interruption = announced(network, extent="streets", selection="Hauptstraße")
    assert recipients() == ["letzter-tag", "verwalter"]
    body = Message.objects.get(email=manager.email).body
    assert "am 14.07.2026 von 08:00 bis 13:00 Uhr" in body
    assert "Hauptstraße 1," in body and "Hauptstr. 3," in body
    with pytest.raises(Refused, match="schon angekündigt"):
        operations.announce(interruption, actor=None, now=NOW)

    newcomer = {"customer": mail_customer("neu"), "supply_start": date(2026, 7, 1)}
    make_contract(supply_point=vacant.supply_point, **newcomer)
    for _ in range(2):
        enqueue(tasks.catch_up)
        run_pending()
    assert recipients() == ["letzter-tag", "neu", "verwalter"]


@pytest.mark.real_pdfs
def test_a_customer_without_mail_gets_a_letter(network):
    supply(network, "Hauptstraße 1", make_customer())
    announced(network, reason="Rohr <b>DN 80</b> & Ventil")
    message = Message.objects.get()
    assert message.channel == "print"
    assert "Grund: Rohr <b>DN 80</b> & Ventil" in pdf.text(documents.read(message.document))


def test_calling_off_tells_only_those_whose_notice_went_out(network):
    supply(network, "Hauptstraße 1", mail_customer("weiss-es"))
    supply(network, "Hauptstraße 2", mail_customer("ahnungslos"))
    interruption = announced(network)
    Message.objects.filter(email__startswith="weiss").update(state="sent")
    operations.call_off(interruption, actor=None, now=NOW)
    run_pending()
    assert Message.objects.get(email__startswith="ahnungslos").state == "withdrawn"
    assert Message.objects.get(subject__startswith="Entfällt").email == "weiss-es@example.org"


def test_it_shows_in_public_without_house_numbers_and_to_those_affected(
    network, client, time_machine
):
    hit = supply(network, "Hauptstraße 17b", mail_customer("a"))
    spared = supply(network, "Hauptstraße 19", mail_customer("b"))
    draft(network, reason="Noch ungewiss")
    announced(network, extent="points", selection=f" {hit.supply_point.number}\r\n")
    url = f"/info/{network.supplier.code}/unterbrechungen/"
    page = client.get(url).text
    assert "Einzelne Gebäude: Hauptstraße." in page
    assert "17b" not in page and "Noch ungewiss" not in page
    assert "Rohrtausch" not in client.get(f"/info/{make_supplier().code}/").text
    assert "Rohrtausch" in signed_in(hit.customer).get("/portal/", follow=True).text
    assert "Rohrtausch" not in signed_in(spared.customer).get("/portal/", follow=True).text
    time_machine.move_to(START + timedelta(hours=6))
    assert "keine Unterbrechung geplant" in client.get(url).text


def test_a_technician_drafts_mends_and_announces(network, client):
    supply(network, "Hauptstraße 1", mail_customer("a"))
    client.force_login(make_user(role=Role.TECHNICIAN, suppliers=[network.supplier]))
    form = {
        "network": network.pk,
        "starts_at": "14.07.2026 08:00",
        "ends_at": "15.07.2026 12:00",
        "reason": "Rohrtausch",
        "extent": "streets",
        "selection": "Hauptstr.",
    }
    for mistake, words in (
        ({"selection": "Hauptstr.\nHaubtweg"}, "keine Abnahmestelle zu „Haubtweg“"),
        ({"selection": ""}, "wer betroffen ist"),
        ({"extent": "network"}, "das ganze Netz gewählt"),
        ({"ends_at": "14.07.2026 07:00"}, "nach dem Beginn"),
        ({"ends_at": "morgen"}, "Datum und Uhrzeit"),
        ({"starts_at": "01.06.2026 08:00", "ends_at": "01.06.2026 09:00"}, "Vergangenheit"),
        ({"network": make_network().pk}, "gültige Auswahl"),
    ):
        assert words in client.post("/unterbrechungen/neu/", {**form, **mistake}).text
    assert not Interruption.objects.exists()

    url = client.post("/unterbrechungen/neu/", form).url
    assert "1 Kunde" in client.get(url).text
    assert "14.07.2026 ist noch nicht angekündigt" in client.get("/").text
    client.post(f"{url}ankuendigen/")
    run_pending()
    assert "E-Mail, wartet" in client.get(url).text
    assert "vom 14.07.2026, 08:00 Uhr bis 15.07.2026, 12:00 Uhr" in Message.objects.get().body
    for step in ("bearbeiten", "verwerfen"):
        assert "schon angekündigt" in client.post(f"{url}{step}/", form).text
