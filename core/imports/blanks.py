"""An empty table for a user to fill in."""

from collections.abc import Sequence
from io import BytesIO

from core.tables import Column

# As text, Excel leaves leading zeros and long numbers alone.
_FORMATS = {"text": "@", "day": "DD.MM.YYYY", "number": "General"}


def blank_workbook(columns: Sequence[Column]) -> bytes:
    from openpyxl import Workbook  # slow to load
    from openpyxl.styles import Font, PatternFill

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Daten"
    sheet.freeze_panes = "A2"
    sheet.append([column.label for column in columns])
    for column, cell in zip(columns, sheet[1], strict=True):
        cell.font = Font(bold=True)
        if column.required:
            cell.fill = PatternFill("solid", fgColor="DCEEF5")
        dimension = sheet.column_dimensions[cell.column_letter]
        dimension.width = max(14, len(column.label) + 4)
        dimension.number_format = _FORMATS[column.kind]

    notes = book.create_sheet("Hinweise")
    notes.append(["Spalte", "Pflicht", "Beispiel", "Hinweis"])
    for column in columns:
        notes.append([column.label, "ja" if column.required else "", column.example, column.hint])
    for cell, width in zip(notes[1], (30, 10, 30, 80), strict=True):
        cell.font = Font(bold=True)
        notes.column_dimensions[cell.column_letter].width = width
    stream = BytesIO()
    book.save(stream)
    return stream.getvalue()
