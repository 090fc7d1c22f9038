"""Health, logs, shared storage, and SQLite's one writer."""

import logging
import sqlite3
import threading
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from io import StringIO

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import InMemoryStorage, Storage, default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, OperationalError, connection, transaction
from django.urls import reverse
from django.utils import timezone

from core import documents, jobs
from core.imports import storage as uploads
from core.imports.models import Import
from core.jobs import liveness, queue, runner
from core.models import Job, User
from customers.models import Customer
from office.maintenance import health
from tests.customers.factories import make_customer
from tests.processes import wait_for

on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="SQLite's write lock")


@pytest.fixture(autouse=True)
def _fresh(settings, tmp_path, monkeypatch):
    settings.DATA_DIR = tmp_path
    settings.MEDIA_ROOT = tmp_path / "store"
    monkeypatch.setattr(queue, "_schedule", [])
    health._probe.cache_clear()


def test_health_names_the_part_that_is_down(client, db, tmp_path, time_machine):
    def answer(query=""):
        response = client.get(f"/health/{query}")
        return response.status_code, {part for part, ok in response.json().items() if not ok}

    assert answer() == (503, {"ok", "worker"})
    assert answer("?check=database&check=storage") == (200, set())
    assert answer("?check=weather")[0] == 400
    runner.tick(timezone.now())
    assert answer() == (200, set())

    time_machine.move_to(timezone.now() + timedelta(minutes=3))
    (tmp_path / "store" / "health").rmdir()
    (tmp_path / "store" / "health").touch()
    assert answer() == (503, {"ok", "worker", "storage"})


def test_without_a_database_health_and_pages_say_so(client, db):
    def cut(*_):
        raise OperationalError("server closed the connection unexpectedly")

    client.raise_request_exception = False
    with connection.execute_wrapper(cut):
        assert client.get("/health/").json()["database"] is False
        page = client.get("/einrichten/")
    assert page.status_code == 503 and "Datenbank antwortet nicht" in page.text


@pytest.fixture
def log(settings):
    """What the configured handler writes."""
    [handler] = [one for one in logging.getLogger().handlers if one.name == "stderr"]
    written = StringIO()
    usual = handler.setStream(written)
    yield written
    handler.setStream(usual)


def test_a_crash_is_logged_without_token_query_or_text(client, db, log):
    name, token = "Erika Mustermann", "geheimes-token"

    def crash(*_):
        try:
            raise KeyError(name)
        except KeyError as error:
            raise ValueError(name) from error

    client.raise_request_exception = False
    with connection.execute_wrapper(crash):
        client.get(reverse("contracts:calendar", args=[token]), {"q": name})
    logged = log.getvalue()
    assert "500 GET /fristen/kalender/<slug:token>.ics" in logged
    assert "KeyError" in logged and "ValueError" in logged and "in crash" in logged
    assert "Erika" not in logged and token not in logged


def test_a_database_error_is_logged_without_the_row(db, log):
    User.objects.create(username="erika")
    taken = User(username="erika")
    with pytest.raises(IntegrityError) as caught, transaction.atomic():
        taken.save()
    logging.getLogger("core.jobs").error(
        "Job %s failed: %s", 7, caught.value, exc_info=caught.value
    )
    assert "Job 7 failed: IntegrityError" in log.getvalue()
    assert "erika" not in log.getvalue()


def test_what_libraries_log_loses_its_values(log):
    library = logging.getLogger("waitress")
    library.error("No glyph in %r on page %d", "Erika", 3)
    library.error("Task %(name)s", {"name": "Erika"})
    library.error("Exception while serving /ablesung/geheim/")
    library.error("Refused erika@example.org and DE02 9999 9999 0000 0000 01")
    assert [line.partition("waitress: ")[2] for line in log.getvalue().splitlines()] == [
        "No glyph in '…' on page 3",
        "Task …",
        "Exception while serving …",
        "Refused … and …",
    ]


class Bucket(Storage):
    """Like an object store, it has no paths."""

    def __init__(self):
        inner = InMemoryStorage()
        for name in ("_open", "_save", "delete", "exists", "listdir", "get_modified_time"):
            setattr(self, name, getattr(inner, name))


def test_documents_and_imports_need_no_common_folder(settings, office, tmp_path):
    settings.STORAGES = {**settings.STORAGES, "default": {"BACKEND": f"{__name__}.Bucket"}}

    def on_machine(name):
        settings.DATA_DIR = tmp_path / name
        settings.DATA_DIR.mkdir(exist_ok=True)

    document = documents.store(
        make_customer(), content=b"Plan", filename="plan.txt", title="Plan", kind="upload"
    )
    assert office.get(document.get_absolute_url()).getvalue() == b"Plan"
    call_command("verify", stdout=StringIO())

    on_machine("web")
    table = ContentFile(b"Zaehlernummer;Datum;Stand\n4711;31.12.2025;5\n", "staende.csv")
    office.post(reverse("core:import-upload", args=["zaehlerstaende"]), {"file": table})
    record = Import.objects.get()
    office.post(reverse("core:import-preview", args=[record.pk]), {"step": "check"})
    on_machine("worker")
    assert jobs.run_pending() == 1
    record.refresh_from_db()
    assert "4711" in record.result.errors[0].message
    assert not (tmp_path / "store").exists()

    written = datetime.fromtimestamp(uploads.path_of(record).stat().st_mtime, UTC)
    uploads.remove_old(max(written, timezone.now()) + timedelta(days=15))
    assert not uploads.exists(record)
    assert not list(settings.DATA_DIR.glob("uploads/*"))


def test_a_file_has_its_name_only_when_it_is_whole(tmp_path):
    class Watched(ContentFile):
        def chunks(self, chunk_size=None):
            yield b"first"
            assert not default_storage.exists("a/b")
            yield b" second"

    assert default_storage.save("a/b", Watched(b"")) == "a/b"
    assert [path.read_bytes() for path in (tmp_path / "store" / "a").iterdir()] == [b"first second"]


@contextmanager
def _another_writer():
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA busy_timeout = 10")
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as other:
        other.execute("BEGIN IMMEDIATE")
        yield
    connection.close()


@on_sqlite
@pytest.mark.django_db(transaction=True)
def test_during_a_long_write_staff_read_and_are_asked_to_save_later(office):
    make_customer(name="Erika Muster")
    office.raise_request_exception = False
    with _another_writer():
        assert "Erika Muster" in office.get(Customer.objects.get().get_absolute_url()).text
        page = office.post(reverse("office:verify"))
        with pytest.raises(CommandError, match="belegt die Datenbank"):
            call_command("load_examples")
        call_command("verify", stdout=StringIO())
    assert (page.status_code, page["Retry-After"]) == (503, "60")
    assert "gerade beschäftigt" in page.text
    assert office.post(reverse("office:verify")).status_code == 302


@on_sqlite
@pytest.mark.django_db(transaction=True)
def test_a_job_that_held_the_write_lock_is_not_taken_for_dead(settings, monkeypatch):
    settings.JOB_RUNNER = "embedded"
    started, states = timezone.now(), []
    ticked = threading.Event()
    this_attempt = runner._this_attempt
    # As if every heartbeat so far had found the database locked.
    monkeypatch.setattr(
        runner,
        "_this_attempt",
        lambda job: this_attempt(job) if ticked.is_set() else Job.objects.none(),
    )

    def hold_the_lock(progress):
        with transaction.atomic():
            Job.objects.update(heartbeat_at=started - timedelta(hours=1))
            wait_for(lambda: liveness.job_showed_life(job.pk, started))
        for now in (timezone.now(), timezone.now() + timedelta(minutes=2)):
            runner.tick(now)
            states.append(Job.objects.get().state)
        ticked.set()

    monkeypatch.setitem(queue.tasks, "long", queue.Task("long", "Lang", hold_the_lock, 0))
    job = jobs.enqueue(queue.tasks["long"])
    runner.run_next()
    assert states == ["running", "queued"]
