"""XLSX through openpyxl, row by row, with each cell as the user sees it."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from core import german
from core.errors import Refused
from core.tables import files
from core.tables.cells import UNCALCULATED, Cell
from core.tables.files import MEGABYTE, Source, UnreadableFile

# Sheets are streamed, but openpyxl holds every other part in memory.
_MAX_SHARED_TEXT = 80 * MEGABYTE
_MAX_OTHER_PART = 10 * MEGABYTE
_MAX_SHEETS = 100
_MAX_CELLS = 20_000_000
_LAST_EXCEL_ROW = 1_048_576

_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_ZERO_PADDED = re.compile(r"0{2,}")
_LITERAL = re.compile(r'"[^"]*"|\\.')

warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


class Workbook:
    def __init__(self, book: Any, archive: zipfile.ZipFile) -> None:
        self._book = book
        self._archive = archive

    def sheets(self) -> dict[str, int]:
        """The visible sheets, and how many rows each claims to have."""
        sheets = [sheet for sheet in self._book.worksheets if sheet.sheet_state == "visible"]
        if len(sheets) > _MAX_SHEETS:
            raise UnreadableFile(f"Die Arbeitsmappe hat mehr als {_MAX_SHEETS} Blätter.")
        return {sheet.title: sheet.max_row or 0 for sheet in sheets}

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheet = self._book[name]
        sheet.reset_dimensions()
        uncalculated = self._uncalculated(sheet._worksheet_path)
        cells = 0
        for number, row in enumerate(sheet.iter_rows(), 1):
            if number > _LAST_EXCEL_ROW:
                raise UnreadableFile("Das Blatt hat mehr Zeilen, als Excel erlaubt.")
            # One formatted cell far to the right makes a whole row of empty ones.
            if (cells := cells + len(row)) > _MAX_CELLS:
                raise UnreadableFile(
                    f"Das Blatt hat mehr als {german.number(_MAX_CELLS)} Zellen. "
                    "Bitte speichern Sie die Tabelle als CSV."
                )
            if any(cell.value is not None for cell in row[files.MAX_COLUMNS :]):
                raise files.too_many_columns()
            yield number, [_cell(cell, uncalculated) for cell in row[: files.MAX_COLUMNS]]

    def _uncalculated(self, part: str) -> set[str]:
        """Programs write formulas without results, which openpyxl reports as empty cells."""
        found: set[str] = set()
        tail = b""
        with self._archive.open(part) as stream:
            while block := stream.read(MEGABYTE):
                block, tail = tail + block, block[-10_000:]
                if b"<f" in block:
                    found.update(name.decode() for name in _FORMULA_WITHOUT_VALUE.findall(block))
                if len(found) > 100_000:
                    raise UnreadableFile(
                        "Die Formeln der Datei haben keine Ergebnisse. "
                        "Bitte öffnen Sie sie in Excel und speichern Sie sie erneut."
                    )
        return found


@contextmanager
def open_workbook(source: Source) -> Iterator[Workbook]:
    import openpyxl  # A fifth of a second that most commands need not spend.

    with files.open_archive(source) as archive, files.open_binary(source) as stream:
        _check_parts(archive)
        try:
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            yield Workbook(book, archive)
        except Refused:
            raise
        except Exception as error:  # openpyxl has no error type of its own for damaged files.
            raise UnreadableFile(
                "Die Excel-Datei ist beschädigt. Bitte öffnen und speichern Sie sie erneut."
            ) from error


def _check_parts(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        name = member.filename.lower()
        if re.search(r"worksheets/[^/]+$|/media/|pivotcache|calcchain|externallink", name):
            continue
        limit = _MAX_SHARED_TEXT if "sharedstrings" in name else _MAX_OTHER_PART
        if member.file_size > limit:
            raise UnreadableFile(
                f"Texte oder Formate der Excel-Datei sind entpackt größer als "
                f"{files.megabytes(limit)}. Bitte speichern Sie die Tabelle als CSV."
            )


def _cell(cell: Any, uncalculated: set[str]) -> Cell:
    value = cell.value
    if value is None:
        return (
            UNCALCULATED if uncalculated and getattr(cell, "coordinate", "") in uncalculated else ""
        )
    if isinstance(value, str):
        return value.replace("_x000D_", "")
    if isinstance(value, bool):
        return "ja" if value else "nein"
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if not isinstance(value, int | float):
        return str(value)
    # Excel itself keeps 15 digits; what follows them is binary noise.
    number = Decimal(f"{value:.15g}")
    if not number.is_finite() or abs(number.adjusted()) > 30:
        return "#ZAHL!"
    pattern = cell.number_format or ""
    if _ZERO_PADDED.fullmatch(pattern) and number >= 0 and number == int(number) < 10**15:
        return str(int(number)).zfill(len(pattern))
    if "%" in pattern and "%" in _LITERAL.sub("", pattern):
        number = number.scaleb(2)
    return Decimal(f"{number:f}")
