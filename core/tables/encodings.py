"""Finds a text file's encoding by rule. Statistical detectors misread short German files."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, TextIO

from core.tables.files import MEGABYTE, Source, UnreadableFile, open_binary

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How German letters look in each encoding that Excel offers for CSV, the likeliest first.
_UMLAUTS = (
    ("utf-8", re.compile(rb"\xc3[\xa4\xb6\xbc\x84\x96\x9c\x9f]|[aouAOU]\xcc\x88")),
    ("cp1252", re.compile(rb"[\xe4\xf6\xfc\xc4\xd6\xdc\xdf]")),
    ("cp850", re.compile(rb"[A-Za-z][\x81\x84\x94][a-z\xe1]|tra\xe1e")),
    ("mac-roman", re.compile(rb"[A-Za-z][\x8a\x9f][a-z\xa7]|[a-z\x9a]\xa7e")),
)
# Polish and Czech letters are signs in Windows-1252, and no word there has those: £ukasz.
_CENTRAL_EUROPEAN = re.compile(
    rb"[a-z][\xa5\xb3\xb9\xbe\xbf\x8d\x8f\x9d][a-z\xea\xf3]|(?<![0-9])[\xa3\xaf\x8c][a-z\xb9\xf3]{2}"
    rb"|[A-Za-z]\x9c(?:[clnmpw]|\xe6)|[A-Z][\xb3\xb9][a-z]|[a-z]{2}[aeiouy]\xb3(?![0-9])"
)
_STRAY_BYTES = "heatcrm-stray-bytes"


def _stray_byte(error: UnicodeError) -> tuple[str, int]:
    """A UTF-8 file that was edited on Windows can hold single Windows-1252 letters."""
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.start + 1]).decode("cp1252"), error.start + 1


codecs.register_error(_STRAY_BYTES, _stray_byte)


def _is_utf8(stream: BinaryIO) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    stream.seek(0)
    try:
        while block := stream.read(MEGABYTE):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def find_encoding(source: Source) -> str:
    with open_binary(source) as stream:
        start = stream.read(MEGABYTE)
        for mark, encoding in _MARKS:
            if start.startswith(mark):
                return encoding
        even, odd = start[0:400:2], start[1:400:2]
        if odd.count(0) > len(odd) * 0.7 and 0 not in even:
            return "utf-16-le"
        if even.count(0) > len(even) * 0.7 and 0 not in odd:
            return "utf-16-be"
        if _is_utf8(stream):
            return "utf-8"
    name = next((name for name, umlauts in _UMLAUTS if umlauts.search(start)), "cp1252")
    return "cp1250" if name == "cp1252" and _CENTRAL_EUROPEAN.search(start) else name


@contextmanager
def open_text(source: Source, encoding: str) -> Iterator[TextIO]:
    try:
        name = codecs.lookup(encoding).name
        "".encode(name)
    except (LookupError, ValueError):
        raise UnreadableFile(
            f"Die Zeichenkodierung „{encoding}“ ist unbekannt.", field="encoding"
        ) from None
    name, errors = ("utf-8-sig", _STRAY_BYTES) if name == "utf-8" else (name, "strict")
    with io.TextIOWrapper(open_binary(source), name, errors, newline="") as stream:
        try:
            yield stream
        except UnicodeError:
            raise UnreadableFile(
                f"Die Datei ist kein Text in der Zeichenkodierung {encoding}. Bitte geben Sie "
                "die Zeichenkodierung an oder speichern Sie die Datei als „CSV UTF-8“.",
                field="encoding",
            ) from None


def decode(data: bytes, encoding: str = "") -> str:
    with open_text(data, encoding or find_encoding(data)) as stream:
        return stream.read()
