"""Makes a backup while the installation goes on working."""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from django.core.files.storage import default_storage
from django.db import connection

from core.errors import Refused
from core.models import User
from office.maintenance.backup import archive, versions
from office.maintenance.backup.archive import Member
from office.maintenance.backup.manifest import FILES, ROWS, Manifest, TableHead
from office.maintenance.backup.tables import Table
from office.maintenance.snapshot import snapshot

# They hold for one secret key or one moment, and a session in a stolen file would sign in.
# With the mail server, a backup would carry its password, and a trial restore would send mail.
_LEFT_EMPTY = {"django_session", "core_pulse", "core_mailserver"}
_as_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


@dataclass
class Contents:
    rows: int = 0
    files: int = 0
    missing: list[str] = field(default_factory=list)
    """Files that a row names but the store does not have."""


def stream(now: datetime, contents: Contents) -> Iterator[bytes]:
    """The backup piece by piece. `contents` is filled on the way."""
    with snapshot():
        yield from archive.pack(_members(now, contents))


def write(path: Path, now: datetime) -> Contents:
    """The file appears whole or not at all, readable by its owner only."""
    if User._meta.db_table not in connection.introspection.table_names():
        raise Refused("Hier gibt es nichts zu sichern: Die Datenbank ist nicht eingerichtet.")
    contents = Contents()
    try:
        _check_replaceable(path)
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
        try:
            with os.fdopen(handle, "wb") as file, closing(stream(now, contents)) as blocks:  # type: ignore[type-var]
                file.writelines(blocks)
                file.flush()
                os.fsync(file.fileno())
            Path(name).replace(path)
        finally:
            Path(name).unlink(missing_ok=True)
    except OSError as error:
        raise Refused(
            f"„{path}“ lässt sich nicht schreiben ({error.strerror}). Gibt es den Ordner, darf "
            "heatcrm hineinschreiben, und ist dort Platz?"
        ) from error
    return contents


def _check_replaceable(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise Refused(f"„{path}“ ist keine gewöhnliche Datei. Bitte nennen Sie einen Dateinamen.")
    if path.exists() and path.stat().st_size:
        try:
            next(archive.unpack(path))
        except archive.NotABackup as refusal:
            raise Refused(f"{refusal.message} Die Datei wird nicht überschrieben.") from refusal
        except archive.Damaged:
            pass


def _members(now: datetime, contents: Contents) -> Iterator[Member]:
    migrations = versions.applied()
    tables = versions.tables_after(migrations)
    heads = {
        name: TableHead(columns=table.columns, last_id=table.last_id())
        for name, table in tables.items()
    }
    manifest = Manifest(created_at=now, migrations=sorted(migrations), tables=heads)
    yield Member(archive.MANIFEST, manifest.model_dump_json(indent=1).encode())
    for name, table in tables.items():
        if name not in _LEFT_EMPTY:
            yield from _table_members(table, contents)


def _table_members(table: Table, contents: Contents) -> Iterator[Member]:
    for number, rows in enumerate(table.read(), start=1):
        lines = "".join(f"{_as_json(row)}\n" for row in rows)
        yield Member(f"{ROWS}{table.name}/{number:06}.jsonl", lines.encode())
        contents.rows += len(rows)
        # A file is written before its row and never changed, so it fits the snapshot.
        for name in table.file_names(rows):
            try:
                with default_storage.open(name) as file:
                    content = file.read()
            except OSError:
                contents.missing.append(name)
            else:
                contents.files += 1
                yield Member(f"{FILES}{name}", content)
