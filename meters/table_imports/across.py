"""Readings that stand side by side in a row, each dated by its heading."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import lru_cache

from core import german, tables
from core.errors import Refused
from core.periods import DAY, Period
from core.registry import Hooks
from core.tables import Table
from core.tables.cells import Midnight, is_at_midnight, month_named
from core.tables.remarks import is_worded
from core.tables.wording import wording_of
from meters.table_imports.columns import UNIT_SPELLINGS

KEY = "across"

open_years: Hooks[Callable[[Collection[int]], dict[int, Period]]] = Hooks()
"""By supply point, the first billing year after a takeover, as long as nothing is invoiced."""

_DAY = re.compile(
    r"(?<![0-9])([0-9]{1,2}\. ?[0-9]{1,2}\. ?(?:[0-9]{4}|[0-9]{2})|[0-9]{4}-[0-9]{2}-[0-9]{2}"
    r"|[0-9]{1,2}\. ?[^\W\d]{3,9}\.? [0-9]{4}|[0-9]{1,2}/[0-9]{1,2}/[0-9]{4})(?![0-9])"
    r"((?:T|,? )[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)?"
)
_NUMBERED_MONTH = re.compile(
    r"(?<![0-9.])(?:([01]?[0-9])[/.](20[0-9]{2})|(20[0-9]{2})-([01][0-9]))\b"
)
_YEARS_TURN = re.compile(r"(?<![0-9])(?:(31\. ?12)|0?1\. ?0?1)\.?(?![0-9.])")
_READING = re.compile(
    r"(waerme)?(zaehler|wmz|ablese|z)?(stand|staende)|zst|zs|ablesung(en)?|ablesewerte?"
)
_HARMLESS = re.compile(
    r"am|vom|per|uhr|abgelesen|stichtag(swert)?|(mess)?werte?|waerme|wmz|jahr(es)?|monatsende"
    r"|abrechnung(sjahr(es)?|szeitraums?)?"
)
_OLD = re.compile(
    r"alt(er)?|vorjahr(es)?|vj|vorher(iger)?|voriger|(jahres)?(anfang|beginn)|start|von"
)
_NEW = re.compile(r"neu(er)?|(jahres)?ende|bis")
_ONE_WORD = re.compile(r"(?:jahres)?(anfangs|start|end|schluss|alt|neu|vorjahres)(?:zaehler)?stand")


class Kind(Enum):
    DAY = "am"
    MONTH = "Monat"
    OLD = "Zählerstand alt"
    NEW = "Zählerstand neu"
    OPENING = "Anfangsstand"
    CLOSING = "Endstand"
    YEAR_END = "Zählerstand Ende"


@dataclass(frozen=True)
class When:
    """What a heading says of its readings' day. Its text is such a heading again."""

    kind: Kind
    day: date | None = None
    month: int = 0
    year: int = 0

    def __str__(self) -> str:
        if self.day:
            return f"Zählerstand {german.day(self.day)}"
        if self.kind is Kind.MONTH:
            return f"Zählerstand {german.MONTHS[self.month - 1]} {self.year or ''}".strip()
        return f"{self.kind.value} {self.year or ''}".strip()

    @property
    def is_old(self) -> bool:
        return self.kind in (Kind.OLD, Kind.OPENING)

    @property
    def is_new(self) -> bool:
        return self.kind in (Kind.NEW, Kind.CLOSING)

    @property
    def needs_year(self) -> bool:
        return not (self.day or self.year)

    def within(self, year: Period | None) -> date | None:
        """Its day, given the billing year that the sheet is about. None if it needs that year."""
        if self.day:
            return self.day
        if self.kind is Kind.MONTH and self.year:
            return _month_end(self.year, self.month)
        if self.kind is Kind.YEAR_END:
            return _month_end(self.year, year.last.month if year else 12)
        if year is None:
            return None
        if self.kind is Kind.MONTH:
            return _month_end(year.last.year - (self.month > year.last.month), self.month)
        return year.first - DAY if self.is_old else year.last


def _month_end(year: int, month: int) -> date:
    return Period.month(year, month).last


@lru_cache(maxsize=2048)
def when_of(heading: str) -> When | None:
    """None for a heading that is not a reading's, or does not date it."""
    text = re.sub(r"(?i)(z(?:ä|ae)hler)[ -]+(stand)", r"\1\2", heading)
    if found := _DAY.search(text):
        return _dated(found) if _is_plain(text.replace(found[0], " "), sides=True) else None
    if found := _NUMBERED_MONTH.search(text):
        month, year = int(found[1] or found[4]), int(found[2] or found[3])
        if 1 <= month <= 12 and _is_plain(text.replace(found[0], " ")):
            return When(Kind.MONTH, month=month, year=year)
    if found := _YEARS_TURN.search(text):
        text = text.replace(found[0], " Jahresende " if found[1] else " Jahresanfang ")
    wording = wording_of(text)
    words = [word for word in wording.words if not _HARMLESS.fullmatch(word)]
    others = [word for word in words if not _READING.fullmatch(word)]
    return _by_words(others, wording.year, names_reading=len(others) < len(words))


def _is_plain(text: str, *, sides: bool = False) -> bool:
    known = (_READING, _HARMLESS, *((_OLD, _NEW, _ONE_WORD) if sides else ()))
    words = wording_of(text).words
    return all(word == "zaehler" or any(k.fullmatch(word) for k in known) for word in words)


def _dated(found: re.Match[str]) -> When | None:
    try:
        day = tables.parse_day(found[1])
    except Refused:
        return None
    if not 1950 < day.year < 2200:
        return None
    return When(Kind.DAY, day - DAY if is_at_midnight(found[0]) else day)


def _by_words(words: list[str], year: int, *, names_reading: bool) -> When | None:
    if not words:
        return When(Kind.YEAR_END, year=year) if year and names_reading else None
    if words[0] == "ende" and words[1:]:
        words = words[1:]
    word, rest = words[0], words[1:]
    if month := month_named(word):
        if len(rest) == 1 and not year and re.fullmatch(r"[0-9]{2}", rest[0]):
            year, rest = 2000 + int(rest[0]), []
        return None if rest else When(Kind.MONTH, month=month, year=year)
    if rest:
        return None
    if joined := _ONE_WORD.fullmatch(word):
        is_old = joined[1] in ("anfangs", "start", "alt", "vorjahres")
        is_bound = joined[1] in ("anfangs", "start", "end", "schluss")
    elif (names_reading or word in ("alt", "neu")) and (
        _OLD.fullmatch(word) or _NEW.fullmatch(word)
    ):
        is_old, is_bound = bool(_OLD.fullmatch(word)), False
    else:
        return None
    if year and not re.match(r"alt|vor|vj", word):
        return When(Kind.YEAR_END, year=year - is_old)
    if is_bound:
        return When(Kind.OPENING if is_old else Kind.CLOSING)
    return When(Kind.OLD if is_old else Kind.NEW)


COLUMN = tables.number(
    KEY, Kind.NEW.value, Kind.OLD.value,
    minimum=0, units=tuple(UNIT_SPELLINGS), variant_of=when_of, remarks=is_worded,
    in_template=False,
    hint="Stände nebeneinander: „Stand 31.12.2025“, „alt“ und „neu“, „Jan“ bis „Dez“",
)  # fmt: skip


def variants(table: Table) -> list[When]:
    return [h.variant for h in table.headings_of(KEY) if isinstance(h.variant, When)]


def reading_day(day: date, table: Table, key: str) -> date:
    """A reading stamped 00:00 closes the day before. Behind nothing but months' last days, that
    time is the padding which a database gives to a date."""
    plain = date(day.year, day.month, day.day)
    if not isinstance(day, Midnight):
        return plain
    days = (row[key] for row in table.sample if row[key])
    if (plain + DAY).day == 1 and all(
        isinstance(other, Midnight) and (other + DAY).day == 1 for other in days
    ):
        return plain
    return plain - DAY
