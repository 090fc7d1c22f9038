"""What all GENESIS layouts share: periods, units, missing values and the naming of a series."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from core import german
from core.errors import Refused
from core.tables import Cell
from core.tables.cells import folded

MISSING = frozenset({"", "...", "…", ".", "-", "–", "x", "/"})
"""Not yet known, secret, none or not meaningful. None of them is zero."""

SUBJECT = re.compile(r"[A-Z][A-Z0-9]+-[A-Z0-9][A-Z0-9-]*")
"""A classification's code, such as GP19-353 or CC13-77."""

_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = {
    folded(name): number
    for names in (german.MONTHS, _ENGLISH.split())
    for number, name in enumerate(names, 1)
}
_QUARTER = re.compile(r"([1-4])(?:st|nd|rd|th)?(?:quartal|quarter|vierteljahr)|quart(?:er)?([1-4])")
_BASE = re.compile(r"\b((?:19|20)[0-9]{2}) ?= ?100\b")
_RATE = re.compile(
    r"^(in )?\(?(%|prozent|per ?cent)\)?$|(\bin |\()(%|prozent|per ?cent)\)?$"
    r"|^(veränderung|change on|annual change)",
    re.IGNORECASE,
)
_WHOLE = {"deutschland", "germany", "insgesamt", "total", "deutschlandinsgesamt"}
_LONGEST_CODE = 80


class NotGenesis(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Topic:
    """What a run of figures is about."""

    statistic: str
    measure: str
    subject: str = ""
    subject_name: str = ""
    variable: str = ""
    """The classification that `subject` belongs to, where the layout says so."""
    qualifiers: tuple[str, ...] = ()
    unit: str = ""

    def code(self, *, with_measure: bool) -> str:
        """The office's own code if there is one; else made of words that every layout prints."""
        words = [self.measure] if with_measure or not self.subject else []
        parts = [self.subject or self.statistic, *map(_slug, [*words, *self.qualifiers])]
        return shortened("-".join(filter(None, parts)) or "GENESIS")

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.measure, self.subject_name, *self.qualifiers)))[:200]


@dataclass(frozen=True, slots=True)
class Figure:
    row: int
    topic: Topic
    frequency: str
    start: date
    base_year: int | None
    cell: Cell


@dataclass(frozen=True, slots=True)
class Fault:
    row: int
    message: str


def shortened(code: str) -> str:
    if len(code) <= _LONGEST_CODE:
        return code
    return f"{code[: _LONGEST_CODE - 9]}-{hashlib.sha256(code.encode()).hexdigest()[:8].upper()}"


def _slug(text: str) -> str:
    words = (folded(word).encode("ascii", "ignore").decode() for word in re.split(r"[\W_]+", text))
    return "-".join(filter(None, words)).upper()


def qualifiers(labels: Iterable[str]) -> tuple[str, ...]:
    return tuple(label for label in labels if label and folded(label) not in _WHOLE)


def year_of(text: str) -> int | None:
    return int(text) if re.fullmatch(r"(19|20)[0-9]{2}", text) else None


def part_of_year(text: str) -> tuple[str, int] | None:
    """The frequency and first month that a label or code like März, MONAT03 or QUART1 names."""
    word = folded(text)
    if word in _MONTHS:
        return "monthly", _MONTHS[word]
    if re.fullmatch(r"monat(0[1-9]|1[0-2])", word):
        return "monthly", int(word[-2:])
    quarter = _QUARTER.fullmatch(word)
    return ("quarterly", int(quarter[1] or quarter[2]) * 3 - 2) if quarter else None


def base_year_in(text: str) -> int | None:
    found = _BASE.search(text)
    return int(found[1]) if found else None


def is_rate(text: str) -> bool:
    """A change in per cent stands beside its index under the same code."""
    return bool(_RATE.search(text))
