"""A file as rows of clean values."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import closing
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from core import german
from core.errors import Refused
from core.tables.cells import (
    Ambiguous,
    BadValue,
    Cell,
    LeftOut,
    Measure,
    check_calculated,
    clean,
    quoted,
)
from core.tables.columns import Column
from core.tables.decoration import Decoration
from core.tables.files import Source
from core.tables.headings import Heading, Layout, layout_of
from core.tables.matching import Matcher
from core.tables.presets import Presets
from core.tables.rows import Options, Row, RowError
from core.tables.sheets import NumberedRow, sheets_of
from core.tables.styles import Evidence

SAMPLE_ROWS = 500
_MAX_FOOTER_ROWS = 20
_RIVAL_SHARE = 0.6


class UnclearSheet(Refused):
    def __init__(self, message: str, sheets: list[str]) -> None:
        super().__init__(message, field="sheet")
        self.sheets = sheets


class Table:
    """Reads only the first rows when made, and streams the rest when iterated."""

    def __init__(
        self, source: Source, columns: Sequence[Column], options: Options | None = None
    ) -> None:
        self.columns = columns
        self._by_key = {column.key: column for column in columns}
        self._options = options = options or Options()
        sheets = sheets_of(source, options.encoding)
        self.sheet_names = [sheet.name for sheet in sheets if sheet.name]
        matcher = Matcher(columns, options.mapping, options.remembered)
        presets = Presets(options.values, matcher)
        self._for_all = presets.for_all
        given = {key for key, _ in presets.for_all}
        self.layout = self._choose([layout_of(sheet, matcher, given) for sheet in sheets])
        self._by_row = presets.by_row(self.layout.headings)
        self._read = [(h, h.column) for h in self.layout.headings if h.column]
        self._headings = {(column.key, h.variant): h for h, column in self._read}
        self._headings |= {(column.key, None): h for h, column in self._read}
        self._needed = [column.key for column in columns if column.required and not column.unless]
        self._styles = {
            (column.key, has_comma): options.dates if column.kind == "day" else options.numbers
            for column in columns
            for has_comma in (False, True)
        }
        self.skipped: list[RowError] = []
        """The rows and cells that the last pass left out."""
        self.assumptions: list[str] = []
        """How cells were read that their own column does not settle."""

    def _choose(self, layouts: list[Layout]) -> Layout:
        names = german.listed(f"„{name}“" for name in self.sheet_names)
        if self.sheet_names and (wanted := self._options.sheet):
            for layout in layouts:
                if layout.sheet.name.strip().casefold() == wanted.strip().casefold():
                    return layout
            raise UnclearSheet(
                f"Ein Blatt „{wanted}“ gibt es nicht. Die Datei enthält {names}.", self.sheet_names
            )
        filled = [layout for layout in layouts if layout.sheet.head[-1][0] >= layout.data_from]
        fitting = [layout for layout in filled if not layout.missing]
        best = max(fitting or layouts, key=lambda layout: layout.recognised)
        rivals = [
            f"„{layout.sheet.name}“"
            for layout in filled
            if len(layout.missing) <= len(best.missing)
            and layout.recognised >= max(2, _RIVAL_SHARE * best.recognised)
        ]
        if self.sheet_names and len(rivals) > 1:
            raise UnclearSheet(
                f"Die Blätter {german.listed(rivals)} passen zu diesem Import. "
                "Bitte wählen Sie eines.",
                self.sheet_names,
            )
        return best

    def column(self, key: str) -> Column:
        return self._by_key[key]

    def has(self, key: str) -> bool:
        """Whether the file has the column."""
        return (key, None) in self._headings

    def headings_of(self, key: str) -> list[Heading]:
        return [heading for heading, column in self._read if column.key == key]

    def heading(self, key: str, variant: Hashable = None) -> str:
        if heading := self._headings.get((key, variant)):
            return heading.text
        return self._by_key[key].label if key in self._by_key else key

    def unit(self, key: str, row: Row | None = None, variant: Hashable = None) -> str:
        """The unit that the row's cell names, else the one in or below the heading, or ""."""
        if row and row.units and (key, variant) in row.units:
            return row.units[key, variant]
        heading = self._headings.get((key, variant))
        return heading.unit if heading else ""

    def preset(self, key: str) -> Any:
        """The value that the user gave for all rows, or None."""
        return self._for_all.get((key, None), (None, ""))[0]

    @cached_property
    def first_rows(self) -> tuple[list[tuple[Row | None, list[RowError]]], list[RowError]]:
        """Each with its errors, and what was left out among them."""
        skipped: list[RowError] = []
        return list(self._converted(SAMPLE_ROWS, skipped)), skipped

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows with the cells that can be read, however much is still open."""
        return [row for row, _ in self.first_rows[0] if row]

    def __iter__(self) -> Iterator[Row | RowError]:
        self.layout.check()
        self.skipped = []
        for row, errors in self._converted(self._options.most_rows, self.skipped):
            if errors:
                yield from errors
            elif row:
                yield row

    def _converted(
        self, count: int | None, skipped: list[RowError]
    ) -> Iterator[tuple[Row | None, list[RowError]]]:
        decoration, hidden = Decoration(self.layout), self.layout.sheet.shape.hidden
        footer: list[tuple[int, str]] = []
        for number, cells in self._data(count):
            if reason := "Ausgeblendete Zeile" if number in hidden else decoration.total(cells):
                skipped.append(RowError(number, "", reason))
                continue
            gaps: list[RowError] = []
            try:
                row, errors = self._convert(number, cells, gaps)
            except LeftOut as left_out:
                skipped.append(RowError(number, "", left_out.message))
                continue
            if errors and (reason := decoration.total(cells, is_faulty=True)):
                skipped.append(RowError(number, "", reason))
                continue
            if errors or gaps or len(cells) - cells.count("") < min(3, len(self._read)):
                if decoration.is_noise(cells):
                    continue
                if (note := decoration.note(cells)) and len(footer) < _MAX_FOOTER_ROWS:
                    footer.append((number, note))
                    continue
            elif cells == self.layout.cells:
                continue
            # Data follows, so these were no footer. In a text file they may be broken rows.
            for earlier, note in footer:
                error = RowError(earlier, "", f"Die Zeile enthält nur {quoted(note)}.")
                if self.sheet_names:
                    skipped.append(error)
                else:
                    yield None, [error]
            footer.clear()
            skipped += gaps
            yield row, errors
        skipped += [RowError(number, "", f"Fußzeile {quoted(note)}") for number, note in footer]

    def _data(self, count: int | None) -> Iterator[NumberedRow]:
        """A cell that is merged down counts for each of its rows."""
        first = self.layout.data_from
        starts = defaultdict(list)
        for merged in self.layout.sheet.shape.merged:
            if first <= merged.first_row < merged.last_row:
                starts[merged.first_row].append(merged)
        carried: dict[int, tuple[int, Cell]] = {}
        with closing(self.layout.sheet.rows()) as rows:
            for number, cells in islice((row for row in rows if row[0] >= first), count):
                if starts:
                    carried = {at: held for at, held in carried.items() if held[0] >= number}
                    for at, (_, cell) in carried.items():
                        cells += [""] * (at + 1 - len(cells))
                        cells[at] = cell
                    for merged in starts.get(number, ()):
                        if (at := merged.first_position) < len(cells):
                            carried[at] = merged.last_row, cells[at]
                yield number, cells

    @cached_property
    def _evidence(self) -> Evidence:
        """A second pass over the file, made only when an ambiguous cell turns up."""
        rows = (cells for _, cells in self._data(self._options.most_rows))
        read = [(heading.position, column) for heading, column in self._read]
        return Evidence(rows, read, self.layout.sheet.separator)

    @cached_property
    def _empty(self) -> dict[str, Any]:
        return dict.fromkeys(self._by_key)

    def _convert(
        self, number: int, cells: list[Cell], gaps: list[RowError]
    ) -> tuple[Row | None, list[RowError]]:
        if cause := self._misaligned(cells):
            return None, [RowError(number, "", cause)]
        row, errors = Row(number, self._empty.copy()), []
        answers = self._by_row.get(number, {})
        remarked: tuple[str, ...] = ()  # A cell that says "offen" is not one that says nothing.
        for heading, column in self._read:
            if answers and (column.key, heading.variant) in answers:
                continue
            cell = cells[heading.position] if heading.position < len(cells) else ""
            if isinstance(cell, str):
                cell = clean(cell)
            try:
                value, unit = self._value(column, cell)
                if unit and heading.unit and not f"{heading.unit}/".startswith(f"{unit}/"):
                    raise BadValue(f"{quoted(cell)} passt nicht zur Einheit {heading.unit}.")
                _put(row, column, heading.variant, value, unit)
            except BadValue as bad:
                if isinstance(bad, Ambiguous) or not column.is_remark(cell):
                    errors.append(RowError(number, heading.text, bad.message, bad.field or ""))
                else:
                    cause = f"Statt einer Zahl steht dort {quoted(cell)}; die Zelle bleibt leer."
                    gaps.append(RowError(number, heading.text, cause))
                    remarked += (column.key,)
        for (key, variant), given in answers.items():
            _put(row, self._by_key[key], variant, *given)
        for (key, variant), given in self._for_all.items():
            column = self._by_key[key]
            if not (column.set_by_importer or key in remarked or _is_filled(row, column, variant)):
                _put(row, column, variant, *given)
        for key in self._needed:
            if row.values[key] is None and self.has(key):
                name = self.heading(key)
                if not any(error.column == name for error in errors):
                    errors.append(RowError(number, name, "Die Angabe fehlt."))
        return row, errors

    def _value(self, column: Column, cell: Cell) -> tuple[Any, str]:
        """With the unit that the cell names, where the column allows several."""
        if cell == "":
            return None, ""
        unit = ""
        if isinstance(cell, str):
            if cell.startswith("#"):
                check_calculated(cell)
            cell, unit = column.split(cell)
        elif isinstance(cell, Measure):
            if column.units and cell.unit not in column.units:
                raise BadValue(
                    f"Die Zelle ist in {cell.unit} angegeben, nicht in {column.units[0]}."
                )
            unit = cell.unit if column.units[1:] else ""
            cell = Decimal(cell)
        case = (column.key, isinstance(cell, str) and "," in cell)
        try:
            return column.parse(cell, self._styles[case]), unit
        except Ambiguous:
            style = self._styles[case] = self._evidence.style(column, has_comma=case[1])
            if case[1] and style == "de" and self._evidence.has_only_three_decimals(column):
                self.assumptions.append(
                    f"In „{cell}“ und den übrigen Werten der Spalte „{self.heading(column.key)}“ "
                    "gilt das Komma als Dezimalzeichen. Trennt es Tausender, wählen Sie das "
                    "Zahlenformat 1234.56 (--numbers en)."
                )
            return column.parse(cell, style), unit

    def _misaligned(self, cells: list[Cell]) -> str:
        separator = self.layout.sheet.separator
        if not separator:
            return ""
        width = self._width
        if len(cells) > width and any(clean(str(cell)) for cell in cells[width:]):
            return (
                f"Die Zeile hat {len(cells)} Felder, die Überschrift nur {width}. Steht das "
                f"Trennzeichen „{separator}“ in einem Wert, gehört er in Anführungszeichen."
            )
        for cell in cells:
            if isinstance(cell, str) and "\n" in cell and cell.count(separator) >= width - 1 > 0:
                return "Ein Anführungszeichen wird erst in einer späteren Zeile geschlossen."
        return ""

    @cached_property
    def _width(self) -> int:
        return max(len(cells) for _, cells in self.layout.band.rows)


def _put(row: Row, column: Column, variant: Hashable, value: Any, unit: str) -> None:
    if column.yearly or column.variant_of:
        if row.values[column.key] is None:
            row.values[column.key] = {}
        row.values[column.key][variant] = value
    else:
        row.values[column.key] = value
    if unit:
        row.units = (row.units or {}) | {(column.key, variant): unit}


def _is_filled(row: Row, column: Column, variant: Hashable) -> bool:
    value = row.values[column.key]
    if column.variant_of:
        return (value or {}).get(variant) is not None
    if column.yearly:
        return any(of_year is not None for of_year in (value or {}).values())
    return value is not None
