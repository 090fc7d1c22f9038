"""A file's rows of cells, before anything is known about their meaning."""

import csv
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, TextIO

from core import german
from core.tables import files, grids, ods, xls, xlsx
from core.tables.cells import Cell
from core.tables.encodings import find_encoding, open_text
from core.tables.files import Source, UnreadableFile

NumberedRow = tuple[int, list[Cell]]

_SEPARATORS = (";", "\t", ",", "|")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"\r\n])"?[;,\t]*[\r\n]', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)
_WORKBOOKS: dict[str, Callable[[Source], AbstractContextManager[grids.Workbook]]] = {
    "xlsx": xlsx.open_workbook,
    "xls": xls.open_workbook,
    "ods": ods.open_workbook,
}
_HEAD_ROWS = 60
_MAX_LINE = 100_000
_END = "\ud800"  # No decoded text holds a lone surrogate.


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as a table: a workbook's sheet, or a text split at one separator."""

    rows: Callable[[], Generator[NumberedRow, None, None]]
    head: list[NumberedRow]
    name: str = ""
    separator: str = ""
    encoding: str = ""
    row_count: int = 0
    """For showing progress; a workbook's own figure can be wrong."""
    shape: grids.Shape = field(default_factory=grids.Shape)


def is_blank(cells: list[Cell]) -> bool:
    return not any(cell.strip() if isinstance(cell, str) else True for cell in cells)


def sheets_of(source: Source, encoding: str = "") -> list[Sheet]:
    """The likeliest first. Never empty."""
    kind = files.file_kind(source)
    if kind == "zip":
        raise UnreadableFile("Die Datei ist ein ZIP-Archiv. Bitte entpacken Sie es zuerst.")
    sheets = _text_sheets(source, encoding) if kind == "text" else _workbook_sheets(source, kind)
    sheets = [sheet for sheet in sheets if sheet.head]
    if not sheets:
        raise UnreadableFile("Die Datei ist leer.")
    return sheets


def raw_rows(source: Source, encoding: str = "") -> Iterator[NumberedRow]:
    """The rows that are not blank, numbered as a spreadsheet shows them."""
    return sheets_of(source, encoding)[0].rows()


def _workbook_sheets(source: Source, kind: str) -> list[Sheet]:
    def rows(name: str) -> Generator[NumberedRow, None, None]:
        with _WORKBOOKS[kind](source) as book:
            yield from (row for row in book.rows(name) if not is_blank(row[1]))

    with _WORKBOOKS[kind](source) as book:
        if len(row_counts := book.sheets()) > grids.MAX_SHEETS:
            raise UnreadableFile(f"Die Arbeitsmappe hat mehr als {grids.MAX_SHEETS} Blätter.")
        return [
            Sheet(
                partial(rows, name),
                list(islice((row for row in book.rows(name) if not is_blank(row[1])), _HEAD_ROWS)),
                name=name,
                row_count=row_count,
                shape=book.shape(name),
            )
            for name, row_count in row_counts.items()
        ]


def _text_sheets(source: Source, encoding: str) -> list[Sheet]:
    encoding = encoding or find_encoding(source)
    with open_text(source, encoding) as stream:
        start = stream.read(2000).lstrip("\ufeff")
    if _MARKUP.match(start):
        raise UnreadableFile(f"Die Datei ist eine Webseite oder XML-Datei. {files.SAVE_AS}")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise UnreadableFile(f"Die Datei ist keine Tabelle. {files.SAVE_AS}")
    row_count = _count_lines(source, encoding)
    declared = _DECLARED_SEPARATOR.match(start)
    sheets, refusals = [], []
    for separator in (declared[1],) if declared else _SEPARATORS:
        rows = partial(_text_rows, source, encoding, separator, bool(declared))
        head: list[NumberedRow] = []
        try:
            with closing(rows()) as reader:
                head.extend(islice(reader, _HEAD_ROWS))
        except UnreadableFile as refusal:
            # A wrong separator can trip over quotes. The right one meets the fault again later.
            refusals.append(refusal)
        sheets.append(Sheet(rows, head, "", separator, encoding, row_count))
    split = {sheet.separator: sum(len(row) > 1 for _, row in sheet.head) for sheet in sheets}
    if refusals and not any(split.values()):
        raise refusals[0]
    # Decimal commas split rows too, so an earlier separator wins if it splits about as many.
    return sorted(sheets, key=lambda sheet: split[sheet.separator] < 0.6 * max(split.values()))


def _count_lines(source: Source, encoding: str) -> int:
    feeds = returns = 0
    with open_text(source, encoding) as stream:
        while block := stream.read(files.MEGABYTE):
            feeds += block.count("\n")
            returns += block.count("\r")
            if max(feeds, returns) > files.MAX_ROWS:
                raise files.too_many_rows()
    return max(feeds, returns)


def _lines(stream: TextIO) -> Iterator[str]:
    while line := stream.readline(_MAX_LINE):
        if len(line) == _MAX_LINE:
            raise UnreadableFile(
                f"Die Datei hat eine Zeile mit mehr als {german.number(_MAX_LINE)} Zeichen."
            )
        yield line.lstrip("\ufeff")
    yield _END


def _text_rows(
    source: Source, encoding: str, separator: str, skip_first: bool
) -> Generator[NumberedRow, None, None]:
    number = 0
    with open_text(source, encoding) as stream:
        reader: Iterator[Any] = csv.reader(
            _lines(stream), delimiter=separator, skipinitialspace=separator != " "
        )
        try:
            for number, cells in enumerate(reader, 1):
                if cells and cells[-1].endswith(_END):
                    if cells != [_END]:
                        raise _open_quote(number)
                elif len(cells) > files.MAX_COLUMNS and "".join(cells[files.MAX_COLUMNS :]):
                    raise files.too_many_columns()
                elif "".join(cells).strip(" \t\r\n\xa0\x00\x1a") and (number > 1 or not skip_first):
                    yield number, cells[: files.MAX_COLUMNS]
        except csv.Error:
            raise _open_quote(number + 1) from None


def _open_quote(number: int) -> UnreadableFile:
    return UnreadableFile(f"Zeile {number}: Ein Anführungszeichen wird nicht wieder geschlossen.")
