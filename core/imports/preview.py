"""The first rows of a file as an import would read them, and all that it leaves open."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from core.errors import Refused
from core.tables import Column, Options, Row, RowError, Table
from core.tables.cells import shown
from core.tables.headings import Heading, Layout
from core.tables.questions import MissingColumn, Question, ValueQuestion
from core.tables.table import SAMPLE_ROWS, UnclearSheet

_SHOWN_ROWS = 15
_SHOWN_FAULTS = 30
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

Asking = Callable[[Table], Iterable[Question]]


@dataclass
class Preview:
    problem: str = ""
    description: str = ""
    is_workbook: bool = False
    sheets: list[str] = field(default_factory=list)
    headings: list[tuple[Heading, str]] = field(default_factory=list)
    """Each with the first values below it."""
    columns: list[Heading] = field(default_factory=list)
    """The headings that are read."""
    rows: list[tuple[int, list[tuple[Heading, str]]]] = field(default_factory=list)
    row_count: int = 0
    errors: list[RowError] = field(default_factory=list)
    skipped: list[RowError] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    """With those that are answered, so that the answers can be changed."""
    is_open: bool = False
    """Whether an answer is missing without which nothing can be imported."""

    @property
    def needs_mapping(self) -> bool:
        """An unknown heading is named below the rows, and matters only if a column is missing."""
        is_missing = any(isinstance(question, MissingColumn) for question in self.questions)
        headings = [heading for heading, _ in self.headings]
        has_spare = any(not heading.known for heading in headings)
        return (
            bool(self.problem) or any(h.remembered for h in headings) or (is_missing and has_spare)
        )

    @property
    def unread(self) -> list[str]:
        return [heading.text for heading, _ in self.headings if heading.column is None]

    @property
    def is_complete(self) -> bool:
        return len(self.rows) == self.row_count


def preview_of(path: Path, columns: Sequence[Column], options: Options, ask: Asking) -> Preview:
    preview = Preview()
    options = replace(options, most_rows=SAMPLE_ROWS)
    try:
        table = Table(path, columns, options)
        _describe(preview, table)
        _read(preview, table)
        still_open = [*table.layout.questions, *ask(table)]
        preview.is_open = any(question.required for question in still_open)
        if options.values:
            plain = Table(path, columns, replace(options, values={}, sheet=table.layout.sheet.name))
            still_open = [*plain.layout.questions, *ask(plain), *still_open]
        by_subject = {q.name if isinstance(q, ValueQuestion) else q: q for q in still_open}
        preview.questions = list(by_subject.values())
        preview.problem = " ".join(table.layout.problems)
    except Refused as refusal:
        preview.problem = refusal.message
        if isinstance(refusal, UnclearSheet):
            preview.sheets, preview.is_workbook = refusal.sheets, True
    return preview


def _describe(preview: Preview, table: Table) -> None:
    layout, sheet = table.layout, table.layout.sheet
    preview.sheets, preview.is_workbook = table.sheet_names, bool(table.sheet_names)
    preview.columns = [heading for heading in layout.headings if heading.column]
    preview.headings = [(h, _samples(layout, h)) for h in layout.headings[:_MOST_HEADINGS]]
    if sheet.name:
        kind = f"Blatt „{sheet.name}“"
    else:
        encoding = ENCODINGS.get(sheet.encoding, sheet.encoding.upper())
        separator = _SEPARATORS.get(sheet.separator, sheet.separator)
        kind = f"Textdatei, {encoding}, Trennzeichen {separator}"
    first, last = layout.band.rows[0][0], layout.band.rows[-1][0]
    lines = f"Zeile {first}" if first == last else f"Zeile {first} bis {last}"
    preview.description = f"{kind}, Überschriften in {lines}"


def _read(preview: Preview, table: Table) -> None:
    rows, skipped = table.first_rows
    preview.skipped = skipped[:_SHOWN_FAULTS]
    preview.errors = [error for _, errors in rows for error in errors][:_SHOWN_FAULTS]
    preview.row_count = len(table.sample)
    if preview.columns:
        preview.rows = [
            (row.number, [(heading, _shown(row, heading)) for heading in preview.columns])
            for row in table.sample[:_SHOWN_ROWS]
        ]


def _shown(row: Row, heading: Heading) -> str:
    assert heading.column
    value = row[heading.column.key]
    text = heading.column.display(value.get(heading.variant) if isinstance(value, dict) else value)
    return f"{text} {(row.units or {}).get((heading.column.key, heading.variant), '')}".strip()


def _samples(layout: Layout, heading: Heading) -> str:
    values = (
        shown(cells[heading.position])[:40]
        for number, cells in layout.sheet.head
        if number >= layout.data_from and heading.position < len(cells)
    )
    return " · ".join(list(dict.fromkeys(filter(None, values)))[:3])
