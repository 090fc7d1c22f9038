"""What kind of file this is, and whether it stays within the limits."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Literal

from core import german
from core.errors import Refused

Source = Path | bytes

MEGABYTE = 1024 * 1024
MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 400 * MEGABYTE
MAX_MEMBERS = 10_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000

SAVE_AS = "Bitte speichern Sie die Tabelle als CSV oder als Excel-Arbeitsmappe (.xlsx)."

_FOREIGN = {
    b"%PDF-": "ein PDF",
    b"\x89PNG": "ein Bild",
    b"\xff\xd8\xff": "ein Bild",
    b"GIF8": "ein Bild",
    b"{\\rtf": "ein Textdokument (RTF)",
    b"\x1f\x8b": "ein gzip-Archiv",
    b"7z\xbc\xaf": "ein 7z-Archiv",
    b"Rar!": "ein RAR-Archiv",
}
_FOREIGN_ARCHIVES = {
    "xl/workbook.bin": "eine binäre Excel-Datei (.xlsb)",
    "word/document.xml": "ein Word-Dokument",
    "Index/Document.iwa": "eine Numbers-Datei",
}
_ARCHIVE_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    OverflowError,
)


class UnreadableFile(Refused):
    """The file as a whole cannot be read."""


def megabytes(size: int) -> str:
    return f"{german.number(size // MEGABYTE)} MB"


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise UnreadableFile(
            f"Die Datei ist größer als {megabytes(MAX_BYTES)}. Bitte teilen Sie sie auf."
        )
    if not size:
        raise UnreadableFile("Die Datei ist leer.")


def too_many_rows() -> UnreadableFile:
    return UnreadableFile(
        f"Die Datei hat mehr als {german.number(MAX_ROWS)} Zeilen. Bitte teilen Sie sie auf."
    )


def too_many_columns() -> UnreadableFile:
    return UnreadableFile(f"Die Datei hat mehr als {german.number(MAX_COLUMNS)} Spalten.")


def open_binary(source: Source) -> BinaryIO:
    if isinstance(source, bytes):
        check_size(len(source))
        return io.BytesIO(source)
    try:
        if not source.is_file():
            raise UnreadableFile(f"Die Datei „{source}“ gibt es nicht.")
        check_size(source.stat().st_size)
        return source.open("rb")
    except OSError as error:
        raise UnreadableFile(f"Die Datei „{source}“ lässt sich nicht öffnen.") from error


@contextmanager
def open_archive(source: Source) -> Iterator[zipfile.ZipFile]:
    """zipfile never unpacks more than a member declares, so the declared sizes can be trusted."""
    with open_binary(source) as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                _check_archive(archive.infolist())
                yield archive
        except _ARCHIVE_DAMAGE as error:
            raise UnreadableFile(
                "Die Datei ist beschädigt, unvollständig oder mit einem Kennwort geschützt."
            ) from error


def _check_archive(members: list[zipfile.ZipInfo]) -> None:
    if len(members) > MAX_MEMBERS:
        raise UnreadableFile(f"Das Archiv enthält mehr als {german.number(MAX_MEMBERS)} Dateien.")
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise UnreadableFile(
            f"Die Datei ist entpackt größer als {megabytes(MAX_UNPACKED_BYTES)}. "
            "Bitte teilen Sie sie auf."
        )


def file_kind(source: Source) -> Literal["text", "xlsx", "xls", "ods", "zip"]:
    """Goes by the content, since people rename files."""
    with open_binary(source) as stream:
        start = stream.read(8)
    for signature, name in _FOREIGN.items():
        if start.startswith(signature):
            raise UnreadableFile(f"Die Datei ist {name} und lässt sich nicht lesen. {SAVE_AS}")
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if not start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "text"
    with open_archive(source) as archive:
        names = set(archive.namelist())
    for member, name in _FOREIGN_ARCHIVES.items():
        if member in names:
            raise UnreadableFile(f"Die Datei ist {name} und lässt sich nicht lesen. {SAVE_AS}")
    if "content.xml" in names:
        return "ods"
    return "xlsx" if "[Content_Types].xml" in names else "zip"


def unpack(source: Source) -> Iterator[tuple[str, bytes]]:
    """Name and content of each file in a ZIP, without what macOS adds."""
    with open_archive(source) as archive:
        for member in archive.infolist():
            name = member.filename
            if member.file_size and not name.startswith("__MACOSX/") and ".DS_Store" not in name:
                check_size(member.file_size)
                yield name, archive.read(member)
