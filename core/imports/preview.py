"""The first rows of a file, as an import would read them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from core.errors import Refused
from core.tables import Column, Options, Row, RowError, Table
from core.tables.cells import shown
from core.tables.headings import Heading, Layout
from core.tables.table import UnclearSheet

CHECKED_ROWS = 500
_SHOWN_ROWS = 8
_MOST_HEADINGS = 200
_SEPARATORS = {";": "Semikolon", ",": "Komma", "\t": "Tabulator"}
ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows (Westeuropa)",
    "cp1250": "Windows (Mitteleuropa)",
    "cp850": "MS-DOS",
    "mac-roman": "Macintosh",
}


@dataclass
class Preview:
    problem: str = ""
    description: str = ""
    is_workbook: bool = False
    sheets: list[str] = field(default_factory=list)
    headings: list[tuple[Heading, str]] = field(default_factory=list)
    """Each with the first values below it."""
    columns: list[Column] = field(default_factory=list)
    rows: list[tuple[int, list[tuple[Column, str]]]] = field(default_factory=list)
    errors: list[RowError] = field(default_factory=list)

    @property
    def needs_mapping(self) -> bool:
        return bool(self.problem) or any(not h.known or h.remembered for h, _ in self.headings)


def preview_of(path: Path, columns: Sequence[Column], options: Options) -> Preview:
    preview = Preview()
    try:
        table = Table(path, columns, replace(options, most_rows=CHECKED_ROWS))
        _describe(preview, table)
        for row in table:
            if not isinstance(row, Row):
                preview.errors.append(row)
            elif len(preview.rows) < _SHOWN_ROWS:
                cells = [(column, column.display(row[column.key])) for column in preview.columns]
                preview.rows.append((row.number, cells))
    except Refused as refusal:
        preview.problem = refusal.message
        if isinstance(refusal, UnclearSheet):
            preview.sheets, preview.is_workbook = refusal.sheets, True
    del preview.errors[_SHOWN_ROWS:]
    return preview


def _describe(preview: Preview, table: Table) -> None:
    layout, sheet = table.layout, table.layout.sheet
    preview.sheets, preview.is_workbook = table.sheet_names, bool(table.sheet_names)
    preview.columns = [heading.column for heading in layout.headings if heading.column]
    preview.headings = [(h, _samples(layout, h)) for h in layout.headings[:_MOST_HEADINGS]]
    if sheet.name:
        kind = f"Excel-Blatt „{sheet.name}“"
    else:
        encoding = ENCODINGS.get(sheet.encoding, sheet.encoding.upper())
        separator = _SEPARATORS.get(sheet.separator, sheet.separator)
        kind = f"Textdatei, {encoding}, Trennzeichen {separator}"
    preview.description = f"{kind}, Überschriften in Zeile {layout.row}"


def _samples(layout: Layout, heading: Heading) -> str:
    values = (
        shown(cells[heading.position])[:40]
        for number, cells in layout.sheet.head
        if number >= layout.data_from and heading.position < len(cells)
    )
    return " · ".join(list(dict.fromkeys(filter(None, values)))[:3])
