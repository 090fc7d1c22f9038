"""Loads a backup into an empty installation, on either database."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path, PurePosixPath

from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction

from core import bulk, immutable, schema
from core.errors import Refused
from core.models import AuditEntry, Document, User
from customers.models import Customer
from meters.models import Meter
from networks.models import Supplier
from office.maintenance.backup import archive, manifest, versions
from office.maintenance.backup.manifest import FILES, ROWS, Manifest
from office.maintenance.backup.tables import Table

# Whatever a person or a command has entered leaves a row in one of these. What `migrate` and
# an idle server write, such as tax rates and finished jobs, does not.
_SIGNS_OF_USE = (User, Supplier, Customer, Meter, Document, AuditEntry)


class NotEmpty(Refused):
    def __init__(self) -> None:
        super().__init__(
            "Diese Installation enthält schon Daten. Eine Sicherung lässt sich nur in eine leere "
            "einspielen: Wählen Sie mit HEATCRM_DATA_DIR einen neuen Ordner oder mit DATABASE_URL "
            "eine neue Datenbank."
        )


@dataclass
class Restored:
    created_at: datetime
    rows: int = 0
    files: int = 0


def restore(path: Path, announce: Callable[[str], None] = lambda text: None) -> Restored:
    """The whole file is checked before anything is written, and the rows load in one
    transaction. They load into the schema that they came from, which is then migrated."""
    _require_empty()
    announce("Die Sicherung wird geprüft …")
    head = _checked(path)
    tables = versions.tables_after(set(head.migrations))
    _require_same_columns(head, tables)
    announce("Die Daten werden geladen …")
    versions.migrate_empty_database_to(set(head.migrations))
    try:
        with (
            _files_undone_on_failure() as keep,
            connection.constraint_checks_disabled(),
            transaction.atomic(),
        ):
            _require_empty()
            restored = _load(path, head, tables, keep)
    except (DataError, IntegrityError) as error:
        raise Refused(
            f"Die Datenbank nimmt die Sicherung nicht an; es wurde nichts geladen. {error}"
        ) from error
    finally:
        ContentType.objects.clear_cache()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return restored


def _require_empty() -> None:
    if any(schema.has_rows(model) for model in _SIGNS_OF_USE):
        raise NotEmpty


def _checked(path: Path) -> Manifest:
    members = archive.unpack(path)
    first = next(members).content
    names_fit = True
    tables = set()
    for name, _ in members:
        parts = PurePosixPath(name).parts
        names_fit &= name.startswith((ROWS, FILES)) and ".." not in parts and "//" not in name
        if name.startswith(ROWS):
            tables.add(name.split("/")[1])
    head = manifest.parse(first)
    if not names_fit or tables - set(head.tables):
        raise archive.Damaged(path)
    return head


def _require_same_columns(head: Manifest, tables: dict[str, Table]) -> None:
    theirs = {(name, column) for name, table in head.tables.items() for column in table.columns}
    ours = {(name, column) for name, table in tables.items() for column in table.columns}
    if differing := sorted(theirs ^ ours):
        raise Refused(
            "Die Sicherung passt nicht zu den Migrationen, die sie nennt: "
            f"Die Spalte {'.'.join(differing[0])} gibt es nur auf einer Seite."
        )


def _load(
    path: Path, head: Manifest, tables: dict[str, Table], keep: Callable[[str, bytes], None]
) -> Restored:
    restored = Restored(head.created_at)
    immutable.drop_triggers()
    with bulk.indexed_afterwards(tables):
        # Reference rows and content types give way to the backup's, whose keys its rows point at.
        for target in tables.values():
            target.clear()
        for name, content in archive.unpack(path):
            if name.startswith(FILES):
                keep(name.removeprefix(FILES), content)
                restored.files += 1
            elif name.startswith(ROWS):
                table = name.split("/")[1]
                rows = json.loads(b"[%b]" % b",".join(content.splitlines()))
                tables[table].write(head.tables[table].columns, rows)
                restored.rows += len(rows)
    with connection.cursor() as cursor:
        for name, target in tables.items():
            target.continue_after(head.tables[name].last_id)
            if connection.vendor == "postgresql":
                cursor.execute(f'ANALYZE "{name}"')
    connection.check_constraints()
    if schema.is_current():
        immutable.install_triggers()
    return restored


@contextmanager
def _files_undone_on_failure() -> Iterator[Callable[[str, bytes], None]]:
    added: list[str] = []

    def keep(name: str, content: bytes) -> None:
        try:
            if _is_there(name, content):
                return
            added.append(default_storage.save(name, ContentFile(content)))
        except OSError as error:
            raise Refused(
                "Die Dokumentenablage ist voll oder nicht beschreibbar; es wurde nichts geladen."
            ) from error

    try:
        yield keep
    except BaseException:
        for name in added:
            default_storage.delete(name)
        raise


def _is_there(name: str, content: bytes) -> bool:
    """So it is when only the database moves, or after a restore that was killed."""
    if not default_storage.exists(name):
        return False
    with default_storage.open(name) as file:
        if file.read() != content:
            raise Refused(
                f"In der Dokumentenablage liegt schon eine andere Datei „{name}“; "
                "es wurde nichts geladen."
            )
    return True
