"""The daily fetch, against a stand-in for the GENESIS web service on this machine."""

import json
import threading
from datetime import date
from decimal import Decimal as D
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest
from django.urls import reverse
from django.utils import timezone

from core.jobs import Progress, run_pending
from core.jobs.queue import enqueue_scheduled
from core.models import Job
from tariffs import worklist
from tariffs.engine.terms import Component, Input
from tariffs.models import Fetch, SeriesValue
from tariffs.tasks import fetch_indices
from tests.tariffs import downloads
from tests.tariffs.factories import make_series, make_tariff

TOKEN = "invented-token"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        self.server.calls.append((self.path, self.headers, form))
        good = 200, downloads.zipped(downloads.product(form.get("classifyingkey1"), "180,5"))
        status, body = self.server.replies.pop(0) if self.server.replies else good
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST

    def log_message(self, *args):
        pass


@pytest.fixture
def genesis(db, settings, monkeypatch):
    for code in ("GP19-352", "GP19-353", "GP19-UNUSED"):
        make_series(code, base_year=2021, genesis_table="61241-0004", genesis_variable="GP19M3")
    inputs = tuple(Input(f"G{n}", f"GP19-35{n}", "fuel", base_year=2021) for n in (2, 3))
    make_tariff(components=[Component("AP", "AP", "ct/kWh", formula="G2 + G3", inputs=inputs)])
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.calls, server.replies = [], []
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    settings.GENESIS_URL = f"http://127.0.0.1:{server.server_port}/rest"
    settings.GENESIS_TOKEN = TOKEN
    yield server
    server.shutdown()
    server.server_close()


def fetch():
    fetch_indices.function(Progress())
    return list(Fetch.objects.order_by("series__code"))


def status(code):
    return 200, json.dumps({"Status": {"Code": code, "Content": f"Hinweis {TOKEN}"}}).encode()


def test_nothing_is_fetched_without_a_token(genesis, settings, office):
    settings.GENESIS_TOKEN = ""
    assert fetch() == []
    assert "ausgeschaltet" in office.post(reverse("tariffs:fetch")).text
    assert not genesis.calls


def test_staff_choose_the_row_of_a_table_with_a_further_breakdown(genesis, office):
    head, row = downloads.product("GP19-352", "{value}").splitlines()
    head = head.replace(";value;", ";3_variable_code;3_variable_attribute_label;value;")
    rows = [row.replace("{value}", f"GES;{tail}") for tail in ("Inland;170,0", "Ausland;190,0")]
    table = 200, downloads.zipped("\n".join([head, *rows]))
    genesis.replies = [table]
    broken_down, plain = fetch()
    assert (broken_down.failed, plain.rows) == (True, {})

    choose = reverse("tariffs:fetch-row", args=[broken_down.series_id])
    assert choose in office.get(reverse("tariffs:fetch")).text
    assert "Ein Gut, Inland (zuletzt 170" in office.get(choose).text
    genesis.replies = [table]
    office.post(choose, {"row": "GP19-352-INLAND"})
    run_pending()
    assert SeriesValue.objects.get(series__code="GP19-352").value == 170


def test_the_schedule_queues_it_once_a_day(genesis):
    for hour in (10, 11):
        enqueue_scheduled(timezone.localtime().replace(hour=hour))
    assert Job.objects.filter(task=fetch_indices.name).count() == 1


def test_the_series_in_use_are_fetched_with_the_token_in_the_header(genesis, office):
    office.post(reverse("tariffs:fetch"))
    run_pending()
    path, headers, form = genesis.calls[0]
    assert (path, headers["username"], headers["password"]) == ("/rest/data/tablefile", TOKEN, "")
    assert form == {
        "name": "61241-0004",
        "format": "ffcsv",
        "language": "de",
        "startyear": str(timezone.now().year - 5),
        "classifyingvariable1": "GP19M3",
        "classifyingkey1": "GP19-352",
    }
    assert "1 neu, 0 geändert" in office.get(reverse("tariffs:fetch")).text
    assert [one.message for one in fetch()] == ["0 neu, 0 geändert."] * 2
    assert set(SeriesValue.objects.values_list("series__code", "start", "value")) == {
        ("GP19-352", date(2025, 3, 1), D("180.5")),
        ("GP19-353", date(2025, 3, 1), D("180.5")),
    }


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (status(90), "Nummer der Tabelle"),
        (status(98), "zu groß"),
        (status(104), "Merkmal und Code"),
        (status(-1), "Fehler -1: Hinweis"),
        ((200, b"<html><body>Wartung</body></html>"), "Webseite"),
        ((200, b"PK\x03\x04 cut off"), "beschädigt"),
        ((200, downloads.zipped(downloads.product("GP19-1", "1,0"))), "Reihen darin: GP19-1"),
        ((200, downloads.zipped(downloads.product("GP19-352", "viel"))), "keine Zahl"),
    ],
    ids=range(8),
)
def test_one_series_error_stops_no_other(genesis, staff, reply, message):
    genesis.replies.append(reply)
    first, second = fetch()
    assert (first.failed, second.failed) == (True, False)
    assert message in first.message
    assert TOKEN not in first.message
    assert [value.series.code for value in SeriesValue.objects.all()] == ["GP19-353"]
    assert [item.detail for item in worklist.fetch_items(staff, date.today())] == [first.message]


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ((404, b'{"Code": 2, "Content": "Ein Fehler", "Type": "ERROR"}'), "lehnt die Anmeldung ab"),
        ((503, b"<html>down</html>"), "Status 503"),
        ((302, b""), "Status 302"),
    ],
)
def test_a_bad_token_an_outage_or_a_redirect_ends_the_round(genesis, reply, message):
    genesis.replies.append(reply)
    assert [message in one.message for one in fetch()] == [True, True]
    assert len(genesis.calls) == 1
