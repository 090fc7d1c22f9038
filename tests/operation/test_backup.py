import json
import sqlite3
import tarfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from core import documents, immutable
from core.models import AuditEntry, Document, User
from core.rights import Role
from customers.models import Customer
from office.maintenance.backup import archive, saving
from office.maintenance.backup.tables import tables_of
from tariffs.models import Rate
from tests.billing.factories import make_billable
from tests.billing.running import run_year
from tests.commands import output_of
from tests.core.factories import make_user
from tests.customers.factories import make_customer

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _own_store(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "store"
    settings.JOB_RUNNER = "embedded"  # so that jobs only wait
    yield
    ContentType.objects.clear_cache()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "sicherung.tar.gz"


def _everything():
    """Every row as the models read it, which is another way than the backup takes."""
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
    }


def _constraints():
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            return cursor.execute("SELECT name, sql FROM sqlite_master ORDER BY name").fetchall()
        describe = connection.introspection.get_constraints
        return {table: describe(cursor, table) for table in tables_of(apps)}


def _stored(tmp_path):
    return sorted(path for path in (tmp_path / "store").rglob("*") if path.is_file())


def _wipe():
    for document in Document.objects.all():
        default_storage.delete(document.file.name)
    _wipe_database()


def _wipe_database():
    """As after the first `migrate`, with reference rows under other keys than before."""
    immutable.drop_triggers()
    with transaction.atomic():
        for table in tables_of(apps).values():
            table.clear()
            table.continue_after(0 if table.name == "customers_customer" else table.last_id())
    ContentType.objects.clear_cache()
    emit_post_migrate_signal(verbosity=0, interactive=False, db="default")


def _attach(owner, content=b"\x00\xffPlan"):
    return documents.store(owner, content=content, filename="plan.bin", title="Plan", kind="upload")


def _rewritten(file, change):
    """With a right checksum."""
    members = [change(member) for member in archive.unpack(file)]
    file.write_bytes(b"".join(archive.pack(members)))


def test_everything_comes_back(file):
    contract = make_billable(customer=make_customer(name='Ünal\t"Söhne" \\N 🔥\r\n& Co'))
    run_year(2024, issue=True)
    document = _attach(contract)
    Rate.objects.filter(kind=Rate.Kind.ETS).first().delete()
    deleted = make_customer()
    highest = deleted.pk
    deleted.delete()
    before = _everything(), _constraints()

    output_of("backup", file)
    _wipe()
    assert "1 Dokument" in output_of("restore", file)

    assert (_everything(), _constraints()) == before
    restored = Document.objects.get(pk=document.pk)
    assert (restored.owner, documents.read(restored)) == (contract, b"\x00\xffPlan")
    assert ContentType.objects.get_for_model(contract).pk == document.owner_type_id
    assert make_customer().pk == highest + 1
    assert not immutable.missing_triggers()
    assert run_year(2025, issue=True).invoices.get().number.endswith("-000002")
    output_of("verify")


def test_a_row_that_points_nowhere_loads_nothing_and_keeps_the_schema(file):
    make_billable()
    output_of("backup", file)
    _rewritten(
        file, lambda one: one._replace(content=b"") if "/customers_customer/" in one.name else one
    )
    _wipe()
    before = _everything(), _constraints()

    with pytest.raises(CommandError, match="es wurde nichts geladen"):
        output_of("restore", file)

    assert (_everything(), _constraints()) == before


@pytest.mark.django_db(transaction=True)
def test_a_backup_shows_one_moment_and_holds_up_no_writer(file):
    make_customer(name="Vorher")

    def write():
        _attach(make_customer(name="Währenddessen"))
        connection.close()

    blocks = saving.stream(timezone.now(), saving.Contents())
    first = next(blocks)
    with ThreadPoolExecutor() as other:
        other.submit(write).result()
    file.write_bytes(first + b"".join(blocks))
    _wipe()
    output_of("restore", file)
    assert [customer.name for customer in Customer.objects.all()] == ["Vorher"]
    assert not Document.objects.exists()


def test_a_failed_backup_leaves_the_last_one(file, monkeypatch):
    output_of("backup", file)
    last = file.read_bytes()

    def fill_the_disk(*_):
        yield b"half"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(saving, "stream", fill_the_disk)
    with pytest.raises(CommandError, match="No space left"):
        output_of("backup", file)
    assert [(path, path.read_bytes()) for path in file.parent.iterdir()] == [(file, last)]
    assert file.stat().st_mode & 0o077 == 0


def test_backup_overwrites_nothing_else_and_names_a_bad_place(file):
    sqlite3.connect(file).execute("CREATE TABLE precious (x)").connection.close()
    before = file.read_bytes()
    for path, message in [
        (file, "nicht überschrieben"),
        (file.parent, "keine gewöhnliche Datei"),
        (file.parent / "fehlt" / "x", "nicht schreiben"),
    ]:
        with pytest.raises(CommandError, match=message):
            output_of("backup", path)
    assert file.read_bytes() == before


def test_a_lost_document_is_reported_and_the_rest_is_saved(file):
    customer = make_customer()
    lost, kept = _attach(customer), _attach(customer)
    default_storage.delete(lost.file.name)
    with pytest.raises(CommandError, match="1 Datei fehlt"):
        output_of("backup", file)
    with tarfile.open(file) as tar:
        names = [name for name in tar.getnames() if name.startswith("documents/")]
    assert names == [f"documents/{kept.file.name}"]


@pytest.mark.parametrize("use", [make_user, make_customer])
def test_restore_refuses_an_installation_in_use(file, use):
    output_of("backup", file)
    use()
    before = _everything()
    with pytest.raises(CommandError, match="enthält schon Daten"):
        output_of("restore", file)
    assert _everything() == before


def test_a_bad_file_changes_nothing(file, tmp_path):
    _attach(make_customer())
    output_of("backup", file)
    good = file.read_bytes()
    _wipe()
    before, middle = _everything(), len(good) // 2

    def refused(message):
        with pytest.raises(CommandError, match=message):
            output_of("restore", file)
        assert _everything() == before
        assert not _stored(tmp_path)
        assert not immutable.missing_triggers()
        file.write_bytes(good)

    for content, message in [
        (b"", "keine Datensicherung"),
        (b"Name;Ort\n", "keine Datensicherung"),
        (good[:-3], "beschädigt"),
        (good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1 :], "Datensicherung"),
    ]:
        file.write_bytes(content)
        refused(message)

    def with_manifest(**changes):
        def change(member):
            if member.name != archive.MANIFEST:
                return member
            head = json.loads(member.content) | changes
            return member._replace(content=json.dumps(head).encode())

        return change

    def without_customers(member):
        lost = member.name.startswith(("tables/django_content_type/", "tables/customers_customer/"))
        return member._replace(content=b"") if lost else member

    for change, message in [
        (with_manifest(format=2), "neueren Version"),
        (with_manifest(migrations=[["core", "9999_later"]]), "neueren Version"),
        (lambda m: m._replace(name=m.name.replace("documents/", "documents/../")), "beschädigt"),
        (without_customers, "nichts geladen"),
    ]:
        _rewritten(file, change)
        refused(message)

    file.unlink()
    refused("gibt es nicht")


def test_an_edited_member_is_noticed(file, tmp_path):
    _attach(make_customer())
    output_of("backup", file)
    _wipe()
    edited = tmp_path / "edited.tar.gz"
    with tarfile.open(file) as source, tarfile.open(edited, "w:gz") as target:
        for entry in source:
            if not entry.name.startswith("documents/"):
                target.addfile(entry, source.extractfile(entry))
    with pytest.raises(CommandError, match="beschädigt"):
        output_of("restore", edited)


def test_the_database_can_move_while_the_documents_stay(file, tmp_path):
    _attach(make_customer())
    output_of("backup", file)
    before = _stored(tmp_path)
    _wipe_database()
    output_of("restore", file)
    assert _stored(tmp_path) == before
    output_of("verify")


def test_only_the_installations_admin_downloads_it(file, office, client):
    url = reverse("office:backup")
    client.force_login(make_user(role=Role.ADMIN, suppliers=[]))
    assert client.post(url).status_code == 403

    response = office.post(url)
    assert "attachment" in response["Content-Disposition"]
    file.write_bytes(response.getvalue())
    _wipe()
    output_of("restore", file)
    assert User.objects.count() == 2
    assert AuditEntry.objects.filter(text="Datensicherung heruntergeladen").count() == 1
    assert not Session.objects.exists()
