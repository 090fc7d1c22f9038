"""Tables for Excel. Text never becomes a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO, StringIO

from core import german

Rows = Iterable[Sequence[object]]

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def as_csv(rows: Rows) -> bytes:
    """As a German Excel opens it: UTF-8 with a byte-order mark, semicolons, decimal commas."""
    out = StringIO()
    csv.writer(out, delimiter=";").writerows([_csv_text(value) for value in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")


def _csv_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal | int):
        return german.typed(Decimal(value))
    if isinstance(value, datetime):
        return f"{value:%d.%m.%Y %H:%M}"
    if isinstance(value, date):
        return german.day(value)
    text = str(value)
    dangerous = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if dangerous else text


def as_xlsx(rows: Rows) -> bytes:
    from openpyxl import Workbook  # slow to load, and most processes never export
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Export")
    sheet.freeze_panes = "A2"

    def cell(value: object) -> object:
        if value is None or isinstance(value, Decimal | int):
            return value
        if isinstance(value, datetime):
            made = WriteOnlyCell(sheet, value.replace(tzinfo=None))
            made.number_format = "DD.MM.YYYY HH:MM"
        elif isinstance(value, date):
            made = WriteOnlyCell(sheet, value)
            made.number_format = "DD.MM.YYYY"
        else:
            made = WriteOnlyCell(sheet, _CONTROL_CHARACTERS.sub("", str(value)))
            made.data_type = "s"
        return made

    for row in rows:
        sheet.append([cell(value) for value in row])
    out = BytesIO()
    book.save(out)
    return out.getvalue()
