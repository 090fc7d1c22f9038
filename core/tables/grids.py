"""What the readers of the workbook formats share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple, Protocol

from core import german
from core.tables.cells import Cell, Measure, Midnight, Month
from core.tables.files import UnreadableFile
from core.tables.units import unit_named

MAX_SHEETS = 100
MAX_CELLS = 20_000_000
MAX_MERGED = 200_000
LAST_ROW = 1_048_576

_ZERO_PADDED = re.compile(r"0{2,}")
_UNIT = re.compile(r'"\s*([kMG]Wh|[kM]W|GJ|m³/h|m³|l/h)\s*"', re.IGNORECASE)
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')
# Programs give this format to every date that they hold as a moment, whether it has a time or not.
_ANY_MOMENT = ("yyyy-mm-dd h:mm:ss", "yyyy-mm-dd hh:mm:ss")


class Merged(NamedTuple):
    """Rows count from 1 and positions from 0. Both ends belong to it."""

    first_row: int
    last_row: int
    first_position: int
    last_position: int


@dataclass
class Shape:
    """What a sheet shows beyond its values."""

    hidden: set[int] = field(default_factory=set)
    merged: list[Merged] = field(default_factory=list)

    def merge(self, cells: Merged) -> None:
        if len(self.merged) >= MAX_MERGED:
            most = german.number(MAX_MERGED)
            raise UnreadableFile(f"Das Blatt hat mehr als {most} verbundene Bereiche.")
        self.merged.append(cells)


class Workbook(Protocol):
    def sheets(self) -> dict[str, int]:
        """The visible sheets, and how many rows each claims to have."""

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]: ...

    def shape(self, name: str) -> Shape: ...


def check_extent(row: int, cells: int) -> None:
    if row > LAST_ROW:
        raise UnreadableFile("Das Blatt hat mehr Zeilen, als Excel erlaubt.")
    if cells > MAX_CELLS:
        raise UnreadableFile(
            f"Das Blatt hat mehr als {german.number(MAX_CELLS)} Zellen. "
            "Bitte speichern Sie die Tabelle als CSV."
        )


def number_cell(value: float, pattern: str) -> Cell:
    """A number as its Excel format shows it: with leading zeros, a unit, or as a percentage."""
    # Excel itself keeps 15 digits; what follows them is binary noise.
    number = Decimal(f"{value:.15g}")
    if not number.is_finite() or abs(number.adjusted()) > 30:
        return "#ZAHL!"
    if _ZERO_PADDED.fullmatch(pattern) and number >= 0 and number == int(number) < 10**15:
        return str(int(number)).zfill(len(pattern))
    if "%" in pattern and "%" in _LITERAL.sub("", pattern):
        number = number.scaleb(2)
    if '"' in pattern and (shown := _UNIT.search(pattern)):
        measure = Measure(f"{number:f}")
        measure.unit = unit_named(shown[1])
        return measure
    return Decimal(f"{number:f}")


def day_cell(moment: date, pattern: str) -> date:
    """A day that remembers whether its Excel format shows 00:00, or no more than the month."""
    day = (moment.year, moment.month, moment.day)
    pattern = _LITERAL.sub("", pattern.lower().replace("\\", ""))
    if "h" in pattern:
        at_midnight = not isinstance(moment, datetime) or moment.time() == time.min
        if at_midnight and (pattern not in _ANY_MOMENT or moment.day == 1):
            return Midnight(*day)
    elif "m" in pattern and "d" not in pattern:
        return Month(*day)
    return date(*day)
