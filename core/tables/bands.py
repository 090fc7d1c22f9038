"""Finds the rows of headings among titles and notes, and joins those that belong together."""

import re
from collections import Counter
from dataclasses import dataclass

from core import german
from core.tables.cells import Cell, Midnight, Month, folded, shown
from core.tables.matching import Matcher
from core.tables.sheets import NumberedRow, Sheet
from core.tables.units import unit_named
from core.tables.wording import HINT

_MOST_ROWS = 3
_NO_WORD = re.compile(r"[\W0-9_]+")
_YEAR_OR_DAY = re.compile(
    r"(19|20)[0-9]{2}(/[0-9]{2,4})?|[0-9]+([./-])[0-9]+\3[0-9 :]*|[0-9]+/20.."
)

Parts = dict[int, list[str]]


@dataclass(frozen=True)
class Band:
    """`parts` has the texts above each position, from the top; `units` those of a row below."""

    rows: list[NumberedRow]
    main: NumberedRow
    parts: Parts
    units: dict[int, str]
    data_from: int


def heading_text(cell: Cell) -> str:
    if isinstance(cell, Month):
        return german.month(cell)
    return f"{shown(cell)} 00:00" if isinstance(cell, Midnight) else shown(cell)


def _texts(cells: list[Cell]) -> dict[int, str]:
    return {at: text for at, cell in enumerate(cells) if (text := heading_text(cell))}


def find_band(sheet: Sheet, matcher: Matcher) -> Band:
    head = sheet.head
    first = last = index = _likeliest(sheet, matcher)
    units: dict[int, str] = {}
    data_from = head[last][0] + 1
    while last + 1 < len(head):
        if units := _units_row(head[last + 1][1]):
            data_from = head[last + 1][0] + 1
            break
        if last - first + 1 == _MOST_ROWS or not _continues(sheet, first, last + 1, matcher):
            break
        last += 1
        data_from = head[last][0] + 1
    while first and last - first + 1 < _MOST_ROWS and _groups(sheet, first - 1, index):
        first -= 1
    rows = head[first : last + 1]
    return Band(rows, head[index], _parts(sheet, rows), units, data_from)


def _likeliest(sheet: Sheet, matcher: Matcher) -> int:
    def score(cells: list[Cell]) -> int:
        texts = (cell for cell in cells if isinstance(cell, str) and not _NO_WORD.fullmatch(cell))
        matches = (matcher.match(text) for text in texts if text)
        return len({match.column.key for match in matches if match and match.column})

    filled = [sum(bool(shown(cell)) for cell in cells) for _, cells in sheet.head]
    usual = Counter(count for count in filled if count > 1).most_common(1)
    # "Datum: 1.2.2025" above the table also matches a name, but is narrower than the data.
    wide = [not usual or count >= usual[0][0] for count in filled]
    scores = [score(cells) for _, cells in sheet.head]
    return max(range(len(filled)), key=lambda i: (scores[i] + 1.5 * wide[i], -i))


def _has_figures(texts: dict[int, str]) -> bool:
    return any(
        _NO_WORD.fullmatch(text) and folded(text).isdigit() and not _YEAR_OR_DAY.fullmatch(text)
        for text in texts.values()
    )


def _is_merged_down(sheet: Sheet, number: int) -> bool:
    return any(cells.first_row <= number < cells.last_row for cells in sheet.shape.merged)


def _continues(sheet: Sheet, first: int, index: int, matcher: Matcher) -> bool:
    """Whether the row at `index` holds the lower part of the headings, and no data."""
    above, (number, cells) = sheet.head[index - 1], sheet.head[index]
    texts, upper = _texts(cells), _texts(above[1])
    if number != above[0] + 1 or _has_figures(texts) or texts == upper:
        return False
    if _is_merged_down(sheet, above[0]):
        return True
    parts = _parts(sheet, sheet.head[first : index + 1])

    def is_heading(at: int, text: str) -> bool:
        match = matcher.match(" ".join(parts[at]))
        if _NO_WORD.fullmatch(text):
            return bool(match and match.column and match.column.variant_of)
        return bool(match or matcher.match(text) or unit_named(text)) or (
            at not in upper and len(parts[at]) > 1 and not any(map(str.isdigit, text))
        )

    return 2 * sum(is_heading(at, text) for at, text in texts.items()) > len(texts)


def _groups(sheet: Sheet, index: int, main: int) -> bool:
    """Whether the row at `index` holds the upper part of the headings, and no title."""
    number, cells = sheet.head[index]
    if sheet.head[index + 1][0] != number + 1:
        return False
    if _is_merged_down(sheet, number):
        return True
    texts, lower = _texts(cells), _texts(sheet.head[main][1])
    if not (texts and lower) or _has_figures(texts) or any(":" in text for text in texts.values()):
        return False
    return len(texts) > 1 or min(texts) > min(lower)


def _parts(sheet: Sheet, rows: list[NumberedRow]) -> Parts:
    """A text also stands above the cells that it is merged across. A text file does not say
    which those are, so there it reaches as far as the next one."""
    parts: Parts = {}
    for (number, cells), below in zip(rows, [*rows[1:], None], strict=True):
        texts, lower = _texts(cells), _texts(below[1]) if below else {}
        ends = {
            merged.first_position: merged.last_position
            for merged in sheet.shape.merged
            if merged.first_row == number and merged.last_position > merged.first_position
        }
        for start, text in texts.items():
            parts.setdefault(start, []).append(text)
            at = start + 1
            while at in lower and at not in texts:
                if at > ends.get(start, start) if ends else start not in lower:
                    break
                parts.setdefault(at, []).append(text)
                at += 1
    return dict(sorted(parts.items()))


def _units_row(cells: list[Cell]) -> dict[int, str]:
    """The units by position, if this row holds nothing but units and format hints."""
    texts = _texts(cells)
    for text in texts.values():
        is_hint = HINT.fullmatch(f"({text.strip('()[]')})") or not folded(text)
        if not (unit_named(text) or is_hint or re.fullmatch(r"\[\D*\]|\(\D*\)", text)):
            return {}
    return {position: unit_named(text) for position, text in texts.items()}
