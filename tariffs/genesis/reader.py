"""Tells a GENESIS download from other files, and reads its index values whatever its layout."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import chain, islice

from core import german, tables
from core.errors import Refused
from core.tables.cells import folded, number_evidence, quoted, shown
from core.tables.files import Source, open_binary
from core.tables.sheets import Sheet, sheets_of
from tariffs.genesis import flat, grid
from tariffs.genesis.figures import MISSING, Fault, Figure, NotGenesis, Topic, part_of_year

MAX_VALUES = 300_000
_MAX_CELLS = 8_000_000
_TABLE = re.compile(r"(?<![0-9])[0-9]{5}-[0-9]{4}(?![0-9])")
_TITLE = re.compile(r"(GENESIS-)?(Tabelle|Table): ?[0-9]{5}-", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class IndexValue:
    row: int
    code: str
    frequency: str
    start: date
    value: Decimal
    base_year: int | None = None
    topic: Topic | None = None
    table: str = ""


@dataclass(slots=True)
class Download:
    values: list[IndexValue] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    missing: int = 0
    """Periods that the table lists without a value."""


def service_error(content: bytes) -> tuple[int | None, str] | None:
    """The code and text, if this is a JSON message of the web service instead of a table."""
    if not content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{"):
        return None
    try:
        body = json.loads(content)
    except (ValueError, RecursionError):
        return None, "Die Meldung ist unlesbar."
    status = body["Status"] if isinstance(body.get("Status"), dict) else body
    code = status.get("Code")
    return code if isinstance(code, int) else None, shown(str(status.get("Content", "")))[:300]


def _start(source: Source) -> bytes:
    with open_binary(source) as stream:
        return stream.read(20_000)


def is_genesis(source: Source) -> bool:
    try:
        if tables.file_kind(source) == "zip" or service_error(_start(source)):
            return True
        return any(map(_is_genesis_sheet, sheets_of(source)))
    except Refused:
        return False


def _is_genesis_sheet(sheet: Sheet) -> bool:
    if any(flat.is_header(cells) for _, cells in sheet.head):
        return True
    texts = [shown(cell) for _, cells in sheet.head for cell in cells]
    if {"reihe", "zeitraum"} <= set(map(folded, texts)):
        return False
    if _TABLE.fullmatch(sheet.name) or any(map(_TITLE.match, texts)):
        return True
    return any("=100" in text for text in texts) and any(map(part_of_year, texts))


def read_genesis(
    source: Source, filename: str = "", *, numbers: str = "", encoding: str = ""
) -> Download:
    """`numbers` ("de" or "en") settles 1.234 in a table whose other figures do not."""
    if error := service_error(_start(source)):
        raise NotGenesis(f"Die Datei enthält keine Tabelle, sondern eine Meldung: {error[1]}")
    download = Download()
    is_archive = tables.file_kind(source) == "zip"
    for name, member in tables.unpack(source) if is_archive else [(filename, source)]:
        sheets = [sheet for sheet in sheets_of(member, encoding) if _is_genesis_sheet(sheet)]
        if not sheets:
            raise NotGenesis(f"„{shown(name)[:80]}“ ist keine Tabelle aus GENESIS.")
        # A workbook's sheets are tables of their own; a text's are guesses at its separator.
        for sheet in sheets if sheets[0].name else sheets[:1]:
            _read_sheet(sheet, name, numbers, download)
    if not (download.values or download.faults or download.missing):
        raise NotGenesis("Die Tabelle enthält keine Indexwerte. Veränderungsraten zählen nicht.")
    return download


def _read_sheet(sheet: Sheet, filename: str, numbers: str, download: Download) -> None:
    titles = filter(_TITLE.match, (shown(cell) for _, cells in sheet.head for cell in cells))
    found = _TABLE.search(" ".join([*titles, sheet.name, filename]))
    table = found[0] if found else ""
    entries = list(islice(_entries(sheet, table), MAX_VALUES + 1))
    if len(entries) + len(download.values) > MAX_VALUES:
        raise _too_large()
    download.faults += [entry for entry in entries if isinstance(entry, Fault)]
    figures = [entry for entry in entries if isinstance(entry, Figure)]
    style = numbers or _number_style(figures)
    topics = {figure.topic for figure in figures}
    several = len({topic.measure for topic in topics}) > 1
    codes = {topic: topic.code(with_measure=several) for topic in topics}
    for one in figures:
        if shown(one.cell) in MISSING:
            download.missing += 1
            continue
        try:
            value = _number(one.cell, style)
        except Refused as error:
            download.faults.append(Fault(one.row, error.message))
            continue
        code, topic = codes[one.topic], one.topic
        own_table = table if table.startswith(topic.statistic) else ""
        download.values.append(
            IndexValue(
                one.row, code, one.frequency, one.start, value, one.base_year, topic, own_table
            )
        )


def _entries(sheet: Sheet, table: str) -> Iterator[Figure | Fault]:
    rows = _limited(sheet.rows())
    head = list(islice(rows, len(sheet.head)))
    for index, (_, cells) in enumerate(head):
        if flat.is_header(cells):
            return flat.read_flat(cells, chain(head[index + 1 :], rows))
    return grid.read_grid(table[:5], [*head, *rows])


def _limited(
    rows: Iterator[tuple[int, list[tables.Cell]]],
) -> Iterator[tuple[int, list[tables.Cell]]]:
    count = 0
    for row in rows:
        count += len(row[1])
        if count > _MAX_CELLS:
            raise _too_large()
        yield row


def _too_large() -> NotGenesis:
    return NotGenesis(
        f"Die Tabelle ist zu groß (höchstens {german.number(MAX_VALUES)} Werte). Wählen Sie in "
        "GENESIS nur die Reihen und Jahre, die Sie brauchen."
    )


def _number_style(figures: list[Figure]) -> str:
    """GENESIS groups no thousands, so any comma in a figure is a decimal comma."""
    seen = {number_evidence(shown(one.cell)) for one in figures if isinstance(one.cell, str)}
    styles = {"de" if style == "comma" else style for style in seen - {""}}
    return styles.pop() if styles in ({"de"}, {"en"}) else ""


def _number(cell: tables.Cell, style: str) -> Decimal:
    if isinstance(cell, date):
        raise tables.BadValue(f"{quoted(cell)} ist ein Datum und keine Zahl.")
    value = cell if isinstance(cell, Decimal) else tables.parse_number(shown(cell), style)
    if abs(value) >= 10**9 or int(value.as_tuple().exponent) < -10:
        raise tables.BadValue(f"{quoted(cell)} hat zu viele Stellen.")
    return value
