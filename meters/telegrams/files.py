"""Tells the gateway formats apart by their content, and reads them as a stream."""

import codecs
import io
from collections.abc import Iterator
from typing import BinaryIO, Literal

from meters.telegrams import elvaco, libmbus, wmbusmeters
from meters.telegrams.values import Passed, Telegram, Unreadable

MOST_XML_BYTES = 20_000_000
LONGEST_LINE = 100_000

_HEAD = 16_384


def format_of(stream: BinaryIO) -> Literal["wmbusmeters", "libmbus", "elvaco"] | None:
    head = stream.read(_HEAD)
    stream.seek(0)
    if head.startswith(b"PK\x03\x04"):
        return None
    text = head.decode(_encoding(head), "replace").lstrip()
    if text.startswith("<"):
        return "libmbus" if "MBusData" in text else None
    lines = [line.lstrip('" ') for line in text.splitlines()]
    if any(map(elvaco.is_header, lines)):
        return "elvaco"
    return "wmbusmeters" if any(line.startswith('{"') for line in lines) else None


def read(stream: BinaryIO) -> Iterator[Telegram | Passed]:
    match format_of(stream):
        case "wmbusmeters":
            return wmbusmeters.read(_lines(stream))
        case "elvaco":
            return elvaco.read(_lines(stream))
        case "libmbus":
            data = stream.read(MOST_XML_BYTES + 1)
            if len(data) > MOST_XML_BYTES:
                raise Unreadable(f"Eine XML-Datei darf bis {MOST_XML_BYTES // 10**6} MB groß sein.")
            return libmbus.read(data.decode(_encoding(data), "replace"))
    raise Unreadable(
        "Das Format ist unbekannt. Gelesen werden JSON-Zeilen von wmbusmeters, "
        "XML von libmbus und Berichte von Elvaco."
    )


def _encoding(head: bytes) -> str:
    """All that is read is ASCII but the degree sign, so UTF-8 serves for Latin-1 as well."""
    return "utf-16" if head[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"


def _lines(stream: BinaryIO) -> Iterator[str]:
    encoding = _encoding(stream.read(2))
    stream.seek(0)
    with io.TextIOWrapper(stream, encoding, "replace") as text:
        while line := text.readline(LONGEST_LINE + 1):
            if len(line) > LONGEST_LINE:
                raise Unreadable("Eine Zeile der Datei ist länger als 100.000 Zeichen.")
            yield line
