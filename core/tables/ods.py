"""OpenDocument spreadsheets, row by row. The libraries for them load a whole file at once."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from core.tables import files, grids
from core.tables.cells import UNCALCULATED, Cell, clean
from core.tables.files import Source, UnreadableFile
from core.tables.units import number_and_unit

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_GAPS = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_ONLY_MONTH = re.compile(r"([^\W\d]+\.?[ -]?[0-9]{2,4}|[^\W\d]+|[0-9]{1,2}[/.][0-9]{4})")


@dataclass
class _Survey:
    rows: int = 0
    shape: grids.Shape = field(default_factory=grids.Shape)


class Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def sheets(self) -> dict[str, int]:
        return {name: survey.rows for name, survey in self._surveys.items()}

    def shape(self, name: str) -> grids.Shape:
        return self._surveys[name].shape

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        count = 0
        for sheet, numbers, row in self._rows():
            if sheet == name and (cells := _cells(row)):
                count += len(cells) * len(numbers)
                grids.check_extent(numbers[-1], count)
                yield from ((number, list(cells)) for number in numbers)

    @cached_property
    def _surveys(self) -> dict[str, _Survey]:
        surveys: dict[str, _Survey] = {}
        for sheet, numbers, row in self._rows():
            survey = surveys.setdefault(sheet, _Survey())
            filled = [(at, cell) for at, _, cell in _placed(row) if _is_filled(cell)]
            if not filled:
                continue
            grids.check_extent(numbers[-1], 0)
            survey.rows = numbers[-1]
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                survey.shape.hidden.update(numbers)
            for at, cell in filled:
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down > 1 or across > 1:
                    last_row = numbers[0] + down - 1
                    survey.shape.merge(grids.Merged(numbers[0], last_row, at, at + across - 1))
        return surveys

    def _rows(self) -> Iterator[tuple[str, range, Element]]:
        """Each row of a visible sheet, with the numbers for which it stands."""
        hidden_styles: set[str | None] = set()
        parents: list[Element] = []
        sheet, number = "", 1
        with self._archive.open("content.xml") as stream:
            for event, element in ElementTree.iterparse(stream, ("start", "end")):
                if event == "start":
                    if element.tag == f"{_TABLE}table" and parents[-1:] and _is_body(parents[-1]):
                        is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                        sheet, number = "" if is_hidden else element.get(f"{_TABLE}name", "?"), 1
                    parents.append(element)
                    continue
                parents.pop()
                if element.tag == f"{_STYLE}style":
                    if any(child.get(f"{_TABLE}display") == "false" for child in element):
                        hidden_styles.add(element.get(f"{_STYLE}name"))
                elif element.tag == f"{_TABLE}table-row" and parents:
                    numbers = range(number, number := number + _count(element, "rows-repeated"))
                    if sheet:
                        yield sheet, numbers, element
                    parents[-1].remove(element)


def _is_body(element: Element) -> bool:
    return element.tag == f"{_OFFICE}spreadsheet"


def _count(element: Element, name: str) -> int:
    return min(max(int(element.get(f"{_TABLE}number-{name}", 1)), 1), 2 * grids.LAST_ROW)


def _placed(row: Element) -> Iterator[tuple[int, int, Element]]:
    position = 0
    for cell in row:
        if cell.tag in _CELLS:
            yield position, (repeats := _count(cell, "columns-repeated")), cell
            position += repeats


def _is_filled(cell: Element) -> bool:
    marks = (cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula"))
    return cell.tag == _CELLS[0] and (any(marks) or cell.find(f"{_TEXT}p") is not None)


def _cells(row: Element) -> list[Cell]:
    cells: list[Cell] = []
    for position, repeats, cell in _placed(row):
        if _is_filled(cell):
            if position + repeats > files.MAX_COLUMNS:
                raise files.too_many_columns()
            cells += [""] * (position - len(cells))
            cells += [_value(cell)] * repeats
    return cells


def _text(element: Element) -> str:
    inner = (
        (" " if child.tag in _GAPS else _text(child)) + (child.tail or "") for child in element
    )
    return (element.text or "") + "".join(inner)


def _value(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if cell.get(_CALC_TYPE) == "error":
        return text if text.startswith("#") else "#WERT!"
    if kind in ("float", "currency", "percentage"):
        unit = number_and_unit(clean(text))[1] if text[-1:].isalpha() or "³" in text else ""
        pattern = "0" * len(text) if re.fullmatch(r"0[0-9]+", text) else f'0 "{unit}"'
        value = float(cell.get(f"{_OFFICE}value", ""))
        return grids.number_cell(value, "%" if kind == "percentage" else pattern)
    if kind == "date":
        pattern = "hh:mm" if ":" in text else "mm" if _ONLY_MONTH.fullmatch(text) else ""
        return grids.day_cell(datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")), pattern)
    if kind == "boolean":
        return "ja" if cell.get(f"{_OFFICE}boolean-value") == "true" else "nein"
    if kind is None and not paragraphs:
        return UNCALCULATED
    return text or cell.get(f"{_OFFICE}string-value", "")


@contextmanager
def open_workbook(source: Source) -> Iterator[Workbook]:
    with files.open_archive(source) as archive:
        try:
            yield Workbook(archive)
        except (ParseError, LookupError) as error:
            raise UnreadableFile(
                "Die .ods-Datei ist beschädigt oder mit einem Kennwort geschützt."
            ) from error
