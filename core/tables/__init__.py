"""The one reader for CSV files and workbooks, as Excel, Windows and people save them."""

from core.tables.cells import BadValue, Cell, parse_day, parse_number
from core.tables.columns import (
    Column,
    Doubt,
    choice,
    custom,
    day,
    flag,
    identifier,
    number,
    postcode,
    text,
)
from core.tables.encodings import decode
from core.tables.files import UnreadableFile, file_kind, unpack
from core.tables.rows import Options, Row, RowError
from core.tables.sheets import raw_rows
from core.tables.table import Table

__all__ = [
    "BadValue",
    "Cell",
    "Column",
    "Doubt",
    "Options",
    "Row",
    "RowError",
    "Table",
    "UnreadableFile",
    "choice",
    "custom",
    "day",
    "decode",
    "file_kind",
    "flag",
    "identifier",
    "number",
    "parse_day",
    "parse_number",
    "postcode",
    "raw_rows",
    "text",
    "unpack",
]
