"""The one reader for CSV and XLSX tables, as Excel, Windows and people save them."""

from core.tables.cells import BadValue, Cell, parse_day, parse_number
from core.tables.columns import (
    Column,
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
from core.tables.sheets import raw_rows
from core.tables.table import Options, Row, RowError, Table

__all__ = [
    "BadValue",
    "Cell",
    "Column",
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
