"""Uploaded files, kept in the data folder until they are imported."""

import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings

from core.imports.models import Import

KEPT = timedelta(days=14)


def _folder() -> Path:
    folder: Path = settings.DATA_DIR / "uploads"
    return folder


def path_of(record: Import) -> Path:
    # Some formats are told by their ending.
    suffix = Path(record.filename).suffix.lower()
    plain = suffix[1:].isascii() and suffix[1:].isalnum() and len(suffix) < 10
    return _folder() / f"{record.token}{suffix if plain else ''}"


def write(record: Import, blocks: Iterable[bytes]) -> Path:
    _folder().mkdir(mode=0o700, exist_ok=True)
    with path_of(record).open("wb") as stream:
        stream.writelines(blocks)
    return path_of(record)


def remove(record: Import) -> None:
    path_of(record).unlink(missing_ok=True)
    _progress_path(record).unlink(missing_ok=True)


def remove_old(now: datetime) -> None:
    for path in _folder().glob("*"):
        if path.stat().st_mtime < (now - KEPT).timestamp():
            path.unlink(missing_ok=True)


def _progress_path(record: Import) -> Path:
    return _folder() / f"{record.token}-progress"


class ProgressFile:
    """SQLite has one writer at a time, so during an import no row can tell how far it is."""

    def __init__(self, record: Import) -> None:
        self._path = _progress_path(record)
        self._written_at = float("-inf")

    def write(self, done: int, total: int) -> None:
        if total and time.monotonic() - self._written_at > 0.5:
            self._written_at = time.monotonic()
            self._path.write_text(str(min(100 * done // total, 99)))

    def percent(self) -> int | None:
        try:
            return int(self._path.read_text())
        except (OSError, ValueError):
            return None

    def clear(self) -> None:
        self._path.unlink(missing_ok=True)
