"""What the reader is told, and what it gives."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Options:
    """What the user says where the file leaves it open."""

    numbers: str = ""
    dates: str = ""
    encoding: str = ""
    sheet: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """From a heading to a column's key or label, or to "" for "do not read"."""
    remembered: Mapping[str, str] = field(default_factory=dict)
    """Earlier mappings. They yield to a column's label and synonyms."""
    most_rows: int | None = None
    """For a preview."""
    values: Mapping[str, str] = field(default_factory=dict)
    """By a column's name, for all rows that have none. "Name@12" replaces a cell of row 12."""


@dataclass(slots=True)
class Row:
    """The value of a column that repeats is a dict, by the variant of each heading."""

    number: int
    values: dict[str, Any]
    units: dict[tuple[str, Hashable], str] | None = None
    """Those that its cells name, by column and variant."""

    def __getitem__(self, key: str) -> Any:
        return self.values[key]


@dataclass(frozen=True, slots=True)
class RowError:
    """`column` is the heading as the file has it; `option` names the option that would help."""

    row: int | None
    column: str
    cause: str
    option: str = ""
    flags: str = ""
    """How to answer it on the command line."""

    @property
    def message(self) -> str:
        place = [f"Zeile {self.row}"] if self.row else []
        place += [f"Spalte „{self.column}“"] if self.column else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause
