"""Real processes meet a fault at a known point, and the billing still comes out right.

A chunk holds two of the three contracts. At MID_RUN the first chunk is committed, and the second
has taken its number and written its invoice, but has not booked it.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest
import redis

from tests.operation.rig.site import Site
from tests.processes import empty_database, free_port, wait_for

MID_RUN = "billing.invoices.storage:book_invoices:2"
BILL = "bill --year 2025 --issue"
INVOICES = "SELECT COUNT(number) FROM billing_invoice"
FILES = "SELECT COUNT(*) FROM billing_invoicefile"
OWN_BACKENDS = "FROM pg_stat_activity WHERE datname = current_database()"

# Each contract costs 500 € and 10,000 kWh at 10 ct, which is 1,785 € with 19 % VAT.
ALL_IS_WELL = {
    "contracts": ["V-1", "V-2", "V-3"],
    "serials": [1, 2, 3],
    "booked": "5355.00",
    "open": "5355.00",
    "readable_pdfs": 3,
    "deliveries": 3,
    "job_states": ["done"],
}

needs_postgresql = pytest.mark.skipif(
    not os.environ.get("DATABASE_URL"), reason="needs DATABASE_URL"
)
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    with empty_database() as database:
        built = Site(tmp_path_factory.mktemp("original"), **database)
        with built.start(f"heatcrm serve --port {free_port()}") as server:
            built.greeting = [server.stdout.readline() for _ in range(4)]
        built.code = built.step("build()")
        yield built


@pytest.fixture
def site(request, original, tmp_path):
    rig = {"RIG_REAL_PDFS": "1"} if request.node.get_closest_marker("real_pdfs") else {}
    with empty_database(like=original.environment.get("DATABASE_URL")) as database:
        yield Site(shutil.copytree(original.folder, tmp_path / "site"), **database, **rig)


def _assert_all_is_well(site, *commands):
    assert site.finish(*commands) == ALL_IS_WELL
    stored = [path for path in site.folder.glob("documents/??/*") if path.suffix != ".part"]
    assert len(stored) == 3
    assert all(path.read_bytes().rstrip().endswith(b"%%EOF") for path in stored)


@contextmanager
def _serving(site, **rig):
    port = free_port()
    with site.start(f"heatcrm serve --port {port}", **rig) as server:
        assert any("läuft auf" in line for line in server.stdout)
        yield server, port


def _post(site, port, path, **fields):
    token = "t" * 32
    headers = {
        "Cookie": f"sessionid={(site.folder / 'session').read_text()}; csrftoken={token}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    browser = HTTPConnection("127.0.0.1", port, timeout=120)
    browser.request("POST", path, urlencode({"csrfmiddlewaretoken": token, **fields}), headers)
    response = browser.getresponse()
    return response.status, response.read().decode()


def _wait_until_it_queues_for_a_lock(site, process):
    site.wait_until("marked", process)
    if "DATABASE_URL" in site.environment:
        _wait_until_a_lock_is_queued_for(site)


def _wait_until_a_lock_is_queued_for(site):
    wait_for(lambda: site.ask(f"SELECT COUNT(*) {OWN_BACKENDS} AND wait_event_type = 'Lock'"))


def test_serve_sets_up_an_empty_folder_and_prints_the_code(original):
    assert "/einrichten/" in original.greeting[2]
    assert original.greeting[3] == f"Einrichtungscode: {original.code}\n"


@pytest.mark.real_pdfs
def test_bill_is_killed(site):
    with site.start(f"heatcrm {BILL}", RIG_STOP=MID_RUN) as bill:
        site.wait_until("stopped", bill)
    assert site.ask(INVOICES) == 2
    _assert_all_is_well(site, BILL)


@needs_postgresql
@needs_linux
def test_bill_does_the_part_of_its_killed_assistant(site):
    with site.start(f"heatcrm {BILL} --processes 2", RIG_ASSISTANT="1") as bill:
        site.wait_until("stopped", bill)
        _wait_until_a_lock_is_queued_for(site)
        os.kill(int((site.folder / "pid").read_text()), signal.SIGKILL)
        assert "3 Verträge abzurechnen · Ausgestellt: 3" in bill.communicate()[0]
    assert bill.returncode == 0
    _assert_all_is_well(site)


@needs_postgresql
@needs_linux
def test_an_assistant_ends_after_its_part_if_bill_is_killed(site):
    with site.start(f"heatcrm {BILL} --processes 2", RIG_ASSISTANT="1") as bill:
        site.wait_until("stopped", bill)
        _wait_until_a_lock_is_queued_for(site)
        bill.kill()
        bill.wait()
        site.let_go()
        bill.stdout.read()  # to its end, when the assistant has gone too
    assert site.ask(INVOICES) == 1
    _assert_all_is_well(site, BILL)


def test_the_worker_is_killed_in_the_run_and_again_inside_a_pdf(site):
    site.step("queue_run()")
    with site.start("heatcrm worker", RIG_STOP=MID_RUN) as worker:
        site.wait_until("stopped", worker)
    assert site.ask(INVOICES) == 2

    (site.folder / "stopped").unlink()
    store = "tests.operation.rig.stores.Stopping"
    with site.start("heatcrm worker", HEATCRM_STORAGE_BACKEND=store) as worker:
        site.wait_until("stopped", worker)
    assert (site.ask(INVOICES), site.ask(FILES)) == (3, 1)
    assert len(list(site.folder.glob("documents/??/*.part"))) == 1
    _assert_all_is_well(site)


def test_the_server_is_killed(site):
    with _serving(site, RIG_STOP=MID_RUN) as (server, port):
        assert _post(site, port, "/abrechnung/neu/", year=2025, issue="on")[0] == 302
        site.wait_until("stopped", server)
    assert site.ask(INVOICES) == 2
    with _serving(site):
        wait_for(lambda: site.ask(FILES) == 3)
    _assert_all_is_well(site)


def _failing_store(site):
    return {"HEATCRM_STORAGE_BACKEND": "tests.operation.rig.stores.Full"}


def _small_disk(site):
    """Room for one PDF and a part of the next, mounted for this process alone."""
    private = ["unshare", "--map-root-user", "--mount"]
    small = site.folder / "small"
    small.mkdir()
    mount = f"mount -t tmpfs -o size=36k tmpfs {small}"
    if not shutil.which("unshare") or subprocess.run([*private, *mount.split()]).returncode:
        pytest.skip("needs a mount namespace")
    script = f'{mount} && "$@"; cp -R {small}/. {site.folder / "documents"}'
    return {"within": [*private, "sh", "-c", script, "sh"], "HEATCRM_DOCUMENTS_DIR": str(small)}


@pytest.mark.parametrize("store", [_failing_store, _small_disk])
def test_the_document_store_is_full(site, store):
    with site.start(f"heatcrm {BILL} --pdf-dir {site.folder / 'export'}", **store(site)) as bill:
        assert bill.communicate()[0].count("Dokumentenablage ist voll") == 2
    assert (site.ask(INVOICES), site.ask(FILES)) == (3, 1)
    assert len(list(site.folder.glob("documents/??/*"))) == 1
    assert site.ask("SELECT COUNT(*) FROM billing_filefailure") == 2
    _assert_all_is_well(site)


def test_two_runs_at_once(site):
    with site.start(f"heatcrm {BILL}", RIG_STOP=MID_RUN) as first:
        site.wait_until("stopped", first)
        with site.start(
            f"heatcrm {BILL}", RIG_MARK="billing.runs.operations:create_run:1"
        ) as second:
            _wait_until_it_queues_for_a_lock(site, second)
            site.let_go()
            assert "Ausgestellt: 3" in first.communicate()[0]
            assert "Schon abgerechnet: 3" in second.communicate()[0]
    _assert_all_is_well(site)


def test_a_double_click_on_issue(site):
    rig = {
        "RIG_STOP": "billing.invoices.storage:book_invoices:1",
        "RIG_MARK": "billing.invoices.views.IssueInvoice:post:2",
    }
    with _serving(site, **rig) as (server, port), ThreadPoolExecutor() as mouse:
        _post(site, port, "/abrechnung/neu/", year=2025)
        wait_for(lambda: site.ask("SELECT COUNT(*) FROM core_job WHERE state = 'done'"))
        path = f"/rechnungen/{site.ask('SELECT MIN(id) FROM billing_invoice')}/ausstellen/"
        first = mouse.submit(_post, site, port, path)
        site.wait_until("stopped", server)
        second = mouse.submit(_post, site, port, path)
        _wait_until_it_queues_for_a_lock(site, server)
        site.let_go()
        assert first.result()[0] == 302
        assert "schon ausgestellt" in second.result()[1]

        run = f"/abrechnung/{site.ask('SELECT MAX(id) FROM billing_billingrun')}/ausstellen/"
        clicks = [mouse.submit(_post, site, port, run) for _ in range(2)]
        assert [click.result()[0] for click in clicks] == [302, 302]
        wait_for(lambda: site.ask(FILES) == 3)
    _assert_all_is_well(site)


@needs_postgresql
def test_the_database_connection_is_cut(site):
    with site.start(f"heatcrm {BILL}", RIG_STOP="billing.invoices.storage:book_invoices:1") as bill:
        site.wait_until("stopped", bill)
        _cut(site)
        output = bill.communicate()[0]
    assert bill.returncode == 1
    assert "Datenbank antwortet nicht" in output and "Traceback" not in output
    assert site.ask(INVOICES) == 0

    for sign in ("stopped", "go"):
        (site.folder / sign).unlink()
    site.step("queue_run()")
    with site.start("heatcrm worker", RIG_STOP=MID_RUN) as worker:
        site.wait_until("stopped", worker)
        _cut(site)
        wait_for(lambda: site.ask(FILES) == 3)  # the same worker goes on by itself
    _assert_all_is_well(site)


def _cut(site):
    others = f"{OWN_BACKENDS} AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
    assert site.ask(f"SELECT COUNT(pg_terminate_backend(pid, 60000)) {others}")
    site.let_go()


@contextmanager
def _own_redis(port, folder):
    options = ["--port", str(port), "--bind", "127.0.0.1", "--save", "", "--dir", str(folder)]
    with subprocess.Popen(["redis-server", *options], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any(re.search("ready to accept", line, re.I) for line in server.stdout)
            yield redis.Redis("127.0.0.1", port)
        finally:
            server.kill()


@pytest.mark.skipif(
    not (os.environ.get("REDIS_URL") and shutil.which("redis-server")),
    reason="needs REDIS_URL and redis-server",
)
@pytest.mark.real_pdfs
def test_redis_restarts_with_its_queue_lost(site):
    port = free_port()
    rig = {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    worker_command = "celery -A heatcrm worker --concurrency 1 --without-mingle --without-gossip"
    with _own_redis(port, site.folder) as queue:
        Site(site.folder, **_database_of(site), **rig).step("queue_run()")
        assert queue.llen("celery") == 1
    with (
        site.start("celery -A heatcrm beat", **rig),
        site.start(worker_command, RIG_STOP=MID_RUN, **rig) as worker,
    ):
        with _own_redis(port, site.folder):
            site.wait_until("stopped", worker)
        assert site.ask(INVOICES) == 2
        with _own_redis(port, site.folder):
            site.let_go()
            wait_for(lambda: site.ask(FILES) == 3)
            # Beat and worker have both found the new Redis.
            last_tick = site.ask("SELECT at FROM core_pulse")
            wait_for(lambda: site.ask("SELECT at FROM core_pulse") != last_tick)
    _assert_all_is_well(site)


def _database_of(site):
    return {name: value for name, value in site.environment.items() if name == "DATABASE_URL"}
