import base64
import json
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
import time_machine
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from meters.gateways import endpoint, operations
from meters.gateways.queries import unknown_meters
from meters.models import Gateway, Reading, UnknownMeter
from meters.readings.operations import accept_reading
from tests.meters.factories import make_installation, make_meter, make_reading
from tests.meters.samples import ELVACO, JSON_LINES, XML, telegram

pytestmark = pytest.mark.django_db
MARCH_10 = date(2025, 3, 10)


@pytest.fixture
def meter():
    return make_installation(number="70001234", unit="MWh", installed_on=date(2024, 10, 1))


@pytest.fixture
def gateway(meter):
    gateway = Gateway(name="Heizhaus", supplier=meter.meter.supplier)
    gateway.token = operations.issue_token(gateway, actor=None)
    return gateway


@pytest.fixture
def send(gateway):
    def post(body, authorization=f"Bearer {gateway.token}"):
        return Client(enforce_csrf_checks=True).post(
            reverse("meters:deliver"),
            body,
            content_type="application/octet-stream",
            headers={"Authorization": authorization},
        )

    return post


def test_hourly_telegrams_leave_one_reading_a_day_in_any_order(send):
    def hour(n, **fields):
        return telegram(at=f"2025-03-10T{n:02}:00:00Z", total_kwh=5000 + n, **fields)

    assert send(hour(9, power_kw=7.5) + hour(12, power_kw=2) + hour(3)).json()["created"] == 1
    assert send(hour(23, power_kw=1)).json()["created"] == 1
    assert send(hour(15)).json()["unchanged"] == 1
    reading = Reading.objects.get()
    assert (reading.day, reading.value, reading.kind) == (MARCH_10, Decimal("5.023"), "remote")
    assert (reading.raw_value, reading.raw_unit, reading.power_kw) == (
        "5023",
        "kWh",
        Decimal("7.5"),
    )


def test_a_due_value_is_kept_beside_the_register_if_it_fits(send):
    assert send(JSON_LINES).json()["due_values"] == 1
    send(telegram(at="2025-04-02T10:00:00Z", total_kwh=900, target_kwh=0, target_date="2025-03-31"))
    assert list(Reading.objects.order_by("day").values_list("day", "value", "state")) == [
        (date(2025, 2, 28), Decimal("0.7"), "accepted"),
        (MARCH_10, Decimal("0.8125"), "accepted"),
        (date(2025, 4, 2), Decimal("0.9"), "accepted"),
    ]


def test_a_falling_register_waits_and_may_be_confirmed_as_an_overflow(send):
    old = make_installation(
        meter=make_meter(supplier=Gateway.objects.get().supplier, number="5"),
        opening_value=99_900,
        installed_on=date(2025, 3, 1),
    )
    days = telegram("5", total_kwh=200) + telegram("5", "2025-03-11T11:00:00Z", total_kwh=240)
    assert send(days).json()["in_review"] == 2
    assert send(days).json()["unchanged"] == 2
    assert accept_reading(old.readings.get(day=MARCH_10), actor=None, overflow=True) == 1
    assert set(old.readings.values_list("state", "carry")) == {("accepted", 100_000)}


def test_a_gateway_does_not_overwrite_what_staff_read(send, meter):
    make_reading(meter, MARCH_10, "5")
    assert send(telegram(total_kwh=5004)).json()["unchanged"] == 1
    assert Reading.objects.get().value == 5


def test_unknown_meters_are_listed_and_can_be_assigned(send, meter, office):
    others = make_installation(number="999")
    reply = send(telegram("555", total_kwh=40) + telegram("999", total_kwh=1)).json()
    assert (reply["created"], reply["unknown_meters"]) == (0, 2)
    assert not others.readings.exists()
    stranger = UnknownMeter.objects.get(number="555", kwh=40)
    office.post(reverse("meters:unknown-assign", args=[stranger.pk]), {"meter": "70001234"})
    assert send(telegram("555", total_kwh=40)).json()["created"] == 1
    assert [row.number for row in unknown_meters()] == ["999"]


def test_good_lines_count_beside_damaged_ones(send, gateway):
    reply = send('{"id": "7000\n' + telegram(total_kwh=1)).json()
    assert (reply["created"], reply["errors"][0]["row"]) == (1, 1)
    gateway.refresh_from_db()
    assert gateway.last_seen and "1 nicht übernommen" in gateway.last_result


def test_only_a_valid_token_is_let_in(send, gateway):
    basic = "Basic " + base64.b64encode(f"elvaco:{gateway.token}".encode()).decode()
    assert [send(ELVACO, header).status_code for header in ("", "Bearer x", "Basic ä")] == [401] * 3
    assert not Reading.objects.exists()
    assert send(ELVACO.encode("cp1252"), basic).json()["created"] == 1
    operations.issue_token(gateway, actor=None)
    assert send(ELVACO).status_code == 401


def test_what_is_too_big_or_of_no_known_format_is_refused(send, monkeypatch):
    assert "Format ist unbekannt" in send("Hallo").json()["errors"][0]["message"]
    monkeypatch.setattr(endpoint, "MOST_BYTES", 100)
    assert send(JSON_LINES).status_code == 413


def test_a_report_may_come_as_a_form_upload(gateway, client):
    headers = {"Authorization": f"Bearer {gateway.token}"}
    reply = client.post(reverse("meters:deliver"), {"f": BytesIO(ELVACO.encode())}, headers=headers)
    assert reply.json()["created"] == 1


@pytest.mark.parametrize("text", [JSON_LINES, XML.replace("7001234", "70001234"), ELVACO])
def test_import_readings_takes_gateway_files_once(meter, tmp_path, text):
    path = tmp_path / "datei"
    path.write_text(text)

    def run():
        call_command("import_readings", str(path), "--json", stdout=(out := StringIO()))
        result = json.loads(out.getvalue())
        return result["created"], result["unchanged"], result["errors"]

    assert (run(), run()) == ((1, 0, []), (0, 1, []))
    assert meter.readings.filter(day=MARCH_10, state="accepted").exists()


@time_machine.travel(datetime(2025, 3, 10, 9, tzinfo=UTC))
def test_a_file_without_times_is_dated_only_if_the_operator_says_so(meter, tmp_path):
    path = tmp_path / "datei"
    path.write_text(telegram(at=None, total_kwh=9500))
    call_command("import_readings", str(path), stdout=StringIO())
    assert not meter.readings.filter(day=MARCH_10).exists()
    call_command("import_readings", str(path), "--read-today", stdout=StringIO())
    assert meter.readings.get(day=MARCH_10).value == Decimal("9.5")
