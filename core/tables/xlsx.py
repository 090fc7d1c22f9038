"""XLSX through openpyxl, row by row, with each cell as the user sees it."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from core.errors import Refused
from core.tables import files, grids
from core.tables.cells import UNCALCULATED, Cell
from core.tables.files import MEGABYTE, Source, UnreadableFile

# Sheets are streamed, but openpyxl holds every other part in memory.
_MAX_SHARED_TEXT = 80 * MEGABYTE
_MAX_OTHER_PART = 10 * MEGABYTE

_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN_ROW = re.compile(
    rb"""<(?:\w+:)?row(?=[^<>]*\shidden=["'](?:1|true))[^<>]*?\sr=["']([0-9]{1,7})["']"""
)
_MERGED = re.compile(
    rb"""mergeCell\s[^<>]*?ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']"""
)

warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


@dataclass
class _Survey:
    """What openpyxl does not tell of a sheet that it streams."""

    shape: grids.Shape = field(default_factory=grids.Shape)
    uncalculated: set[str] = field(default_factory=set)
    """Programs write formulas without results, which it reports as empty cells."""


class Workbook:
    def __init__(self, book: Any, archive: zipfile.ZipFile) -> None:
        self._book = book
        self._archive = archive
        self._surveys: dict[str, _Survey] = {}

    def sheets(self) -> dict[str, int]:
        sheets = [sheet for sheet in self._book.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: sheet.max_row or 0 for sheet in sheets}

    def shape(self, name: str) -> grids.Shape:
        return self._survey(name).shape

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheet = self._book[name]
        sheet.reset_dimensions()
        uncalculated = self._survey(name).uncalculated
        cells = 0
        for number, row in enumerate(sheet.iter_rows(), 1):
            # One formatted cell far to the right makes a whole row of empty ones.
            grids.check_extent(number, cells := cells + len(row))
            if any(cell.value is not None for cell in row[files.MAX_COLUMNS :]):
                raise files.too_many_columns()
            yield number, [_cell(cell, uncalculated) for cell in row[: files.MAX_COLUMNS]]

    def _survey(self, name: str) -> _Survey:
        from openpyxl.utils import range_boundaries

        if name in self._surveys:
            return self._surveys[name]
        survey, tail = _Survey(), b""
        merged: set[bytes] = set()
        with self._archive.open(self._book[name]._worksheet_path) as stream:
            while block := stream.read(MEGABYTE):
                block, tail = tail + block, block[-10_000:]
                if b"<f" in block:
                    found = _FORMULA_WITHOUT_VALUE.findall(block)
                    survey.uncalculated.update(cell.decode() for cell in found)
                if len(survey.uncalculated) > 100_000:
                    raise UnreadableFile(
                        "Die Formeln der Datei haben keine Ergebnisse. "
                        "Bitte öffnen Sie sie in Excel und speichern Sie sie erneut."
                    )
                if b"hidden" in block:
                    survey.shape.hidden.update(map(int, _HIDDEN_ROW.findall(block)))
                for cells in set(_MERGED.findall(block)) - merged:
                    merged.add(cells)
                    left, top, right, bottom = range_boundaries(cells.decode())
                    survey.shape.merge(grids.Merged(top, bottom, left - 1, right - 1))
        return self._surveys.setdefault(name, survey)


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
        return grids.day_cell(value, cell.number_format or "")
    if not isinstance(value, int | float):
        return str(value)
    return grids.number_cell(value, cell.number_format or "")
