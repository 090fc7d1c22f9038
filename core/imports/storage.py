"""Uploaded files, kept in the document store until they are imported, since the worker may be
on another machine than the server that took them."""

import shutil
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage

from core.errors import Refused
from core.imports.models import Import

KEPT = timedelta(days=14)
_SHARED = "uploads"


def _local_folder() -> Path:
    folder: Path = settings.DATA_DIR / "uploads"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def _filename(record: Import) -> str:
    # Some formats are told by their ending.
    suffix = Path(record.filename).suffix.lower()
    plain = suffix[1:].isascii() and suffix[1:].isalnum() and len(suffix) < 10
    return f"{record.token}{suffix if plain else ''}"


def _name(record: Import) -> str:
    return f"{_SHARED}/{_filename(record)}"


def exists(record: Import) -> bool:
    return default_storage.exists(_name(record))


def path_of(record: Import) -> Path:
    """A path on this machine: of a copy, if the store is no folder."""
    with suppress(NotImplementedError):
        if (path := Path(default_storage.path(_name(record)))).exists():
            return path
    copy = _local_folder() / _filename(record)
    if not copy.exists() and exists(record):
        _remove_old_copies(time.time() - KEPT.total_seconds())
        with (
            default_storage.open(_name(record)) as stored,
            tempfile.NamedTemporaryFile(dir=copy.parent, delete=False) as partial,
        ):
            shutil.copyfileobj(stored, partial)
        Path(partial.name).replace(copy)
    return copy


def write(record: Import, blocks: Iterable[bytes]) -> Path:
    try:
        with tempfile.TemporaryFile() as whole:
            whole.writelines(blocks)
            whole.seek(0)
            default_storage.save(_name(record), File(whole, _filename(record)))
        return path_of(record)
    except OSError as error:
        raise Refused(
            "Die Datei lässt sich nicht speichern: Die Ablage ist voll oder nicht beschreibbar."
        ) from error


def remove(record: Import) -> None:
    default_storage.delete(_name(record))
    (_local_folder() / _filename(record)).unlink(missing_ok=True)
    _progress_path(record).unlink(missing_ok=True)


def remove_old(now: datetime) -> None:
    with suppress(FileNotFoundError):
        for filename in default_storage.listdir(_SHARED)[1]:
            if default_storage.get_modified_time(f"{_SHARED}/{filename}") < now - KEPT:
                default_storage.delete(f"{_SHARED}/{filename}")
    _remove_old_copies((now - KEPT).timestamp())


def _remove_old_copies(before: float) -> None:
    for path in _local_folder().glob("*"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < before:
                path.unlink()


def _progress_path(record: Import) -> Path:
    return _local_folder() / f"{record.token}-progress"


class ProgressFile:
    """SQLite has one writer at a time, so during an import no row can tell how far it is."""

    def __init__(self, record: Import) -> None:
        self._record = record
        self._path = _progress_path(record)
        self._written_at = float("-inf")

    def write(self, done: int, total: int) -> None:
        if total and time.monotonic() - self._written_at > 0.5:
            self._written_at = time.monotonic()
            self._path.write_text(str(_percent(done, total)))

    def percent(self) -> int | None:
        try:
            return int(self._path.read_text())
        except (OSError, ValueError):
            # A worker on another machine is on PostgreSQL, where the job's row does tell.
            job = self._record.job
            return _percent(job.done, job.total) if job and job.total else None

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)


def _percent(done: int, total: int) -> int:
    return min(100 * done // total, 99)
