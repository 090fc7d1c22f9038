"""Excel's old format, through xlrd."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from core.errors import Refused
from core.tables import files, grids
from core.tables.cells import Cell
from core.tables.files import MEGABYTE, Source, UnreadableFile

_MAX_BYTES = 20 * MEGABYTE  # xlrd holds a whole sheet in memory.
_TEXT, _NUMBER, _DATE, _BOOLEAN, _ERROR = range(1, 6)


class Workbook:
    def __init__(self, book: Any) -> None:
        self._book = book

    def sheets(self) -> dict[str, int]:
        return {sheet.name: sheet.nrows for sheet in self._book.sheets() if not sheet.visibility}

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheet = self._book.sheet_by_name(name)
        for index in range(sheet.nrows):
            yield index + 1, [self._cell(cell) for cell in sheet.row(index)]

    def shape(self, name: str) -> grids.Shape:
        sheet = self._book.sheet_by_name(name)
        shape = grids.Shape({index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden})
        for top, below, left, beyond in sheet.merged_cells:
            shape.merge(grids.Merged(top + 1, below, left, beyond - 1))
        return shape

    def _cell(self, cell: Any) -> Cell:
        import xlrd

        if cell.ctype == _TEXT:
            return str(cell.value)
        if cell.ctype == _BOOLEAN:
            return "ja" if cell.value else "nein"
        if cell.ctype == _ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#WERT!"))
        if cell.ctype not in (_NUMBER, _DATE):
            return ""
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        pattern = (style and style.format_str) or ""
        if cell.ctype == _NUMBER or not 1 <= cell.value < 2_957_000:
            return grids.number_cell(cell.value, pattern)
        return grids.day_cell(xlrd.xldate_as_datetime(cell.value, self._book.datemode), pattern)


@contextmanager
def open_workbook(source: Source) -> Iterator[Workbook]:
    import xlrd

    with files.open_binary(source) as stream:
        content = stream.read(_MAX_BYTES + 1)
    if len(content) > _MAX_BYTES:
        size = files.megabytes(_MAX_BYTES)
        raise UnreadableFile(f"Die .xls-Datei ist größer als {size}. {files.SAVE_AS}")
    try:
        yield Workbook(
            xlrd.open_workbook(
                file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        )
    except Refused:
        raise
    except Exception as error:  # xlrd meets damage with whatever error comes first.
        raise UnreadableFile(
            "Die Datei ist keine lesbare .xls-Datei: Sie ist beschädigt, mit einem Kennwort "
            f"geschützt oder keine Tabelle. {files.SAVE_AS}"
        ) from error
