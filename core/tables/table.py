"""A file as rows of clean values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import islice
from typing import Any

from core import german
from core.errors import Refused
from core.tables.cells import (
    Ambiguous,
    BadValue,
    Cell,
    check_calculated,
    clean,
    folded,
    quoted,
    shown,
)
from core.tables.columns import Column
from core.tables.files import Source
from core.tables.headings import Layout, Matcher, unit_named
from core.tables.sheets import NumberedRow, sheets_of
from core.tables.styles import Evidence

_TOTAL = re.compile(
    r"((gesamt|zwischen|end)?summen?|(ins)?gesamt(ergebnis)?|ergebnis|(sub|grand )?totals?|sum"
    r"|anzahl|mittelwert|durchschnitt)(:| .*)?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"#(\s.*)?|```\w*|[\W_]+|(seite|page) \d+( ?(von|of|/) ?\d+)?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([0-9][0-9., ]{0,30}?) ?([^\W\d].{0,5})")
_MAX_FOOTER_ROWS = 20


class UnclearSheet(Refused):
    def __init__(self, message: str, sheets: list[str]) -> None:
        super().__init__(message, field="sheet")
        self.sheets = sheets


@dataclass(frozen=True)
class Options:
    """What the user says where the file leaves it open."""

    numbers: str = ""
    dates: str = ""
    encoding: str = ""
    sheet: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """From a heading to a column's key or label, or to "" for "do not read"."""
    remembered: Mapping[str, str] = field(default_factory=dict)
    """Earlier mappings. They yield to every heading that is known by itself."""
    most_rows: int | None = None
    """For a preview."""


@dataclass(slots=True)
class Row:
    number: int
    values: dict[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.values[key]


@dataclass(frozen=True, slots=True)
class RowError:
    """`column` is the heading as the file has it; `option` names the option that would help."""

    row: int | None
    column: str
    cause: str
    option: str = ""

    @property
    def message(self) -> str:
        place = [f"Zeile {self.row}"] if self.row else []
        place += [f"Spalte „{self.column}“"] if self.column else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


def _without_units(cells: list[Cell], units: Mapping[int, str]) -> list[Cell]:
    """Where a column allows several units, a cell may repeat the one that its heading names."""
    cells = list(cells)
    for position, unit in units.items():
        cell = cells[position] if position < len(cells) else ""
        found = _WITH_UNIT.fullmatch(clean(cell)) if isinstance(cell, str) else None
        if found and unit_named(found[2]) == unit:
            cells[position] = found[1]
    return cells


class Table:
    """Reads only the first rows when made, and streams the rest when iterated."""

    def __init__(
        self, source: Source, columns: Sequence[Column], options: Options | None = None
    ) -> None:
        self.columns = columns
        self._options = options = options or Options()
        sheets = sheets_of(source, options.encoding)
        self.sheet_names = [sheet.name for sheet in sheets if sheet.name]
        matcher = Matcher(columns, options.mapping, options.remembered)
        self.layout = self._choose([matcher.layout(sheet) for sheet in sheets])
        self._read = [(h.position, h.column) for h in self.layout.headings if h.column]
        self._headings = {h.column.key: h for h in self.layout.headings if h.column}
        self._styles = {
            (column.key, has_comma): options.dates if column.kind == "day" else options.numbers
            for column in columns
            for has_comma in (False, True)
        }
        self.skipped: list[RowError] = []
        """Totals and footers that the last pass left out."""

    def _choose(self, layouts: list[Layout]) -> Layout:
        names = german.listed(f"„{name}“" for name in self.sheet_names)
        if self.sheet_names and (wanted := self._options.sheet):
            for layout in layouts:
                if layout.sheet.name.strip().casefold() == wanted.strip().casefold():
                    return layout
            raise UnclearSheet(
                f"Ein Blatt „{wanted}“ gibt es nicht. Die Datei enthält {names}.", self.sheet_names
            )
        fitting = [
            layout
            for layout in layouts
            if not layout.missing and layout.sheet.head[-1][0] >= layout.data_from
        ]
        if self.sheet_names and len(fitting) > 1:
            names = german.listed(f"„{layout.sheet.name}“" for layout in fitting)
            raise UnclearSheet(
                f"Die Blätter {names} passen zu diesem Import. Bitte wählen Sie eines.",
                self.sheet_names,
            )
        return max(fitting or layouts, key=lambda layout: layout.recognised)

    def has(self, key: str) -> bool:
        return key in self._headings

    def heading(self, key: str) -> str:
        if key in self._headings:
            return self._headings[key].text
        return next((column.label for column in self.columns if column.key == key), key)

    def unit(self, key: str) -> str:
        """The unit named in or below the column's heading, or ""."""
        return self._headings[key].unit if key in self._headings else ""

    def __iter__(self) -> Iterator[Row | RowError]:
        self.layout.check()
        self.skipped = []
        footer: list[NumberedRow] = []
        for number, cells in self._data():
            result = self._convert(number, cells)
            if isinstance(result, list):
                filled = [cell for cell in cells if shown(cell)]
                if self._is_decoration(number, cells, filled):
                    continue
                if self._may_be_footer(cells, filled) and len(footer) < _MAX_FOOTER_ROWS:
                    footer.append((number, cells))
                    continue
            elif cells == self.layout.cells:
                continue
            # Data follows, so these were incomplete rows and no footer.
            for earlier, note in footer:
                yield RowError(earlier, "", f"Die Zeile enthält nur {quoted(note[0])}.")
            footer.clear()
            if isinstance(result, list):
                yield from result
            else:
                yield result
        self.skipped += [RowError(n, "", f"Fußzeile {quoted(cells[0])}") for n, cells in footer]

    def _data(self) -> Iterator[NumberedRow]:
        first = self.layout.data_from
        rows = (row for row in self.layout.sheet.rows() if row[0] >= first)
        named = {at: unit for at, c in self._read if c.units[1:] and (unit := self.unit(c.key))}
        if named:
            rows = ((number, _without_units(cells, named)) for number, cells in rows)
        return islice(rows, self._options.most_rows)

    @cached_property
    def _evidence(self) -> Evidence:
        """A second pass over the file, made only when an ambiguous cell turns up."""
        rows = (cells for _, cells in self._data())
        return Evidence(rows, self._read, self.layout.sheet.separator)

    @cached_property
    def _empty(self) -> dict[str, Any]:
        return dict.fromkeys(column.key for column in self.columns)

    def _convert(self, number: int, cells: list[Cell]) -> Row | list[RowError]:
        if cause := self._misaligned(cells):
            return [RowError(number, "", cause)]
        values = self._empty.copy()
        errors = []
        for position, column in self._read:
            try:
                values[column.key] = self._value(
                    column, cells[position] if position < len(cells) else ""
                )
            except BadValue as bad:
                heading = self.heading(column.key)
                errors.append(RowError(number, heading, bad.message, bad.field or ""))
        return errors or Row(number, values)

    def _value(self, column: Column, cell: Cell) -> Any:
        if isinstance(cell, str):
            cell = clean(cell)
            if cell.startswith("#"):
                check_calculated(cell)
        value = None
        if cell != "":
            case = (column.key, isinstance(cell, str) and "," in cell)
            try:
                value = column.parse(cell, self._styles[case])
            except Ambiguous:
                self._styles[case] = self._evidence.style(column, has_comma=case[1])
                value = column.parse(cell, self._styles[case])
        if value is None and column.required:
            raise BadValue("Die Angabe fehlt.")
        return value

    def _misaligned(self, cells: list[Cell]) -> str:
        separator = self.layout.sheet.separator
        if not separator:
            return ""
        width = len(self.layout.cells)
        if len(cells) > width and any(shown(cell) for cell in cells[width:]):
            return (
                f"Die Zeile hat {len(cells)} Felder, die Überschrift nur {width}. Steht das "
                f"Trennzeichen „{separator}“ in einem Wert, gehört er in Anführungszeichen."
            )
        for cell in cells:
            if isinstance(cell, str) and "\n" in cell and cell.count(separator) >= width - 1 > 0:
                return "Ein Anführungszeichen wird erst in einer späteren Zeile geschlossen."
        return ""

    def _is_decoration(self, number: int, cells: list[Cell], filled: list[Cell]) -> bool:
        """Rules, page numbers, repeated headings and totals."""
        texts = [shown(cell) for cell in filled]
        if all(_REMARK.fullmatch(text) for text in texts):
            return True
        headings = [folded(text) for cell in self.layout.cells if (text := shown(cell))]
        if [folded(text) for text in texts] == headings:
            return True
        if not _TOTAL.fullmatch(texts[0]):
            return False
        dated = any(
            isinstance(cells[position], date) or re.search(r"\d[./-]\d+[./-]", str(cells[position]))
            for position, column in self._read
            if column.kind == "day" and position < len(cells)
        )
        if dated or any(text[0].isalpha() for text in texts[1:]):
            return False
        self.skipped.append(RowError(number, "", f"Summenzeile {quoted(texts[0])}"))
        return True

    def _may_be_footer(self, cells: list[Cell], filled: list[Cell]) -> bool:
        """A sentence or "Label: value" at the left edge, but not data with another separator."""
        text = shown(cells[0])
        if len(filled) == 2:
            return text.endswith(":")
        splits = max(str(cells[0]).count(separator) for separator in ";,\t|")
        return len(filled) == 1 and splits < 2 and bool(re.search(r"[^\W\d]{3}.*[ :]", text))
