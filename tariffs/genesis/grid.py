"""The tables made for reading: title lines, headings above, labels at the left, and a footer.

Time may run down or across. A figure is described by all the labels above and beside it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import takewhile

from core.tables import Cell
from core.tables.cells import shown
from tariffs.genesis.figures import (
    MISSING,
    SUBJECT,
    Fault,
    Figure,
    NotGenesis,
    Topic,
    base_year_in,
    is_rate,
    part_of_year,
    qualifiers,
    year_of,
)

_NUMBER = re.compile(r"[-+−]?[0-9][0-9.,]*")
_FLAGS = frozenset({"e", "p", "r", "v", "s", "()"})
_FOOTER = re.compile(r"_{3,}|©|\(C\)|Â©")
_UNIT = re.compile(r"[0-9]{4} ?= ?100|EUR(?: ?/.*| je .*)?|Anzahl|number|Stunden|hours")
_TITLE_MEASURE = re.compile(r"(.*?) ?\(([^()]*)\)")


@dataclass(frozen=True, slots=True)
class _Row:
    number: int
    cells: list[Cell]
    texts: list[str]

    def first_value(self) -> int | None:
        """Where its figures begin. Years and codes like 08 are labels."""
        for position, text in enumerate(self.texts[1:], 1):
            if text and (text in MISSING or _NUMBER.fullmatch(text)) and not year_of(text):
                return position
        return None


def read_grid(statistic: str, source: list[tuple[int, list[Cell]]]) -> Iterator[Figure | Fault]:
    everything = _without_empty_columns(source)
    rows = list(takewhile(lambda row: not _FOOTER.match(row.texts[0]), everything))
    first = next((index for index, row in enumerate(rows) if row.first_value()), len(rows))
    headers = [row for row in rows[:first] if any(row.texts[1:])]
    if first == len(rows) or not headers:
        raise NotGenesis("In der GENESIS-Tabelle stehen keine Werte unter einer Überschrift.")
    top, body = rows.index(headers[0]), rows[rows.index(headers[-1]) + 1 :]
    stub = next(position for position, text in enumerate(headers[-1].texts) if text)
    stub = stub or min(filter(None, (row.first_value() for row in body)))
    title = next(filter(None, (_measure_in(row.texts[0]) for row in reversed(rows[:top]))), ())
    if title and len(headers) > 1 and _is_caption(headers[0], stub):
        headers = headers[1:]
    width = max(len(row.texts) for row in headers)
    columns = _column_labels(headers, stub, width)
    flags = {n for row in body for n, text in enumerate(row.texts) if n >= stub and text in _FLAGS}
    if len(rows) == len(everything) and 1 < len(body[-1].texts) < len(rows[first].texts):
        yield Fault(body.pop().number, "Die Datei bricht mitten in dieser Zeile ab.")

    # Where the table has months, a figure without one has a label that we failed to read.
    every_label = {text for row in rows[top:] for text in row.texts}
    within_year = any(map(part_of_year, every_label))
    section: tuple[str, ...] = ()
    labels = [""] * stub
    for row in body:
        own = (row.texts + [""] * stub)[:stub]
        if not any(row.texts[stub:]):
            if not any(map(part_of_year, own)):
                section = tuple(filter(None, own))
                continue
        elif any(row.texts[width:]) or any(
            _NUMBER.fullmatch(row.texts[n]) for n in flags if n < len(row.texts)
        ):
            yield Fault(row.number, "Die Werte der Zeile passen nicht zu den Überschriften.")
            continue
        # An empty label repeats the one above it, as the year does after January.
        start = next((position for position, text in enumerate(own) if text), stub)
        labels[start:] = own[start:]
        for position in range(stub, min(width, len(row.cells))):
            if position in flags or not row.texts[position]:
                continue
            every = (*title, *columns[position], *section, *labels)
            time, rest = _split_time(every)
            if any(map(is_rate, rest)):
                continue
            if time is None or (within_year and time[0] == "annual"):
                yield Fault(row.number, "Zu den Werten der Zeile fehlt ein eindeutiger Zeitraum.")
                break
            topic, base_year = _topic(statistic, rest)
            yield Figure(row.number, topic, *time, base_year, row.cells[position])


def _without_empty_columns(source: list[tuple[int, list[Cell]]]) -> list[_Row]:
    used = {position for _, cells in source for position, cell in enumerate(cells) if shown(cell)}
    rows = [(number, [c for n, c in enumerate(cells) if n in used]) for number, cells in source]
    return [_Row(number, cells, [shown(cell) for cell in cells]) for number, cells in rows if cells]


def _measure_in(line: str) -> tuple[str, ...]:
    """A title line like "Nominallohnindex (2022=100)" as its name and its unit."""
    found = _TITLE_MEASURE.fullmatch(line)
    return found.groups() if found and (_UNIT.fullmatch(found[2]) or found[2] == "%") else ()


def _is_caption(header: _Row, stub: int) -> bool:
    """One word over all the columns names what the headings below are, such as "Quintile"."""
    filled = [text for text in header.texts[stub:] if text]
    return len(filled) == 1 and not (year_of(filled[0]) or SUBJECT.fullmatch(filled[0]))


def _column_labels(headers: list[_Row], stub: int, width: int) -> dict[int, tuple[str, ...]]:
    """An empty heading repeats the one at its left, unless a heading above it starts anew."""
    columns, labels = {}, [""] * len(headers)
    for position in range(stub, width):
        own = [row.texts[position] if position < len(row.texts) else "" for row in headers]
        start = next((level for level, text in enumerate(own) if text), len(own))
        labels[start:] = own[start:]
        columns[position] = tuple(labels)
    return columns


def _split_time(labels: tuple[str, ...]) -> tuple[tuple[str, date] | None, tuple[str, ...]]:
    years, parts, rest = [], [], []
    for label in filter(None, labels):
        if year := year_of(label):
            years.append(year)
        elif part := part_of_year(label):
            parts.append(part)
        else:
            rest.append(label)
    if len(years) != 1 or len(parts) > 1:
        return None, tuple(rest)
    frequency, month = parts[0] if parts else ("annual", 1)
    return (frequency, date(years[0], month, 1)), tuple(rest)


@lru_cache(maxsize=1024)
def _topic(statistic: str, labels: tuple[str, ...]) -> tuple[Topic, int | None]:
    words = [part for label in labels for part in _measure_in(label) or (label,)]
    base_year = next(filter(None, map(base_year_in, words)), None)
    unit = next((word for word in words if _UNIT.fullmatch(word)), "")
    names = [word for word in words if not _UNIT.fullmatch(word) and not word.isdigit()]
    subject = name = ""
    for position, word in enumerate(names):
        if SUBJECT.fullmatch(word):
            subject, name = word, "".join(names[position + 1 : position + 2])
            del names[position : position + 2]
            break
    measure, others = "".join(names[:1]), qualifiers(names[1:])
    return Topic(
        statistic, measure, subject, name, "", others, "" if base_year else unit
    ), base_year
