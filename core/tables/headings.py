"""Finds the row of headings among titles and notes, and the column that each heading means."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from core import german
from core.errors import Refused
from core.tables.cells import Cell, folded, shown
from core.tables.columns import Column
from core.tables.sheets import Sheet

_UNITS = {
    folded(unit): unit
    for unit in (
        *("W", "kW", "MW", "Wh", "kWh", "MWh", "GWh", "MJ", "GJ", "m³", "l", "m³/h", "l/h"),
        *("°C", "°F", "K", "€", "ct", "T€", "%", "m²"),
    )
} | {"euro": "€", "cent": "ct", "cbm": "m³", "qm": "m²", "gradc": "°C"}
_MAPPED, _LABEL, _SYNONYM, _REMEMBERED = range(4)
_REMARK = re.compile(r"[(\[]\s*(optional|pflicht\w*|[TDMJY./-]{6,}|ja/nein)\s*[)\]]", re.I)
_TRAILING_WORD = re.compile(r"(.+?)[\s_(\[,]+(?:in[\s_]+)?([^\s_()\[\]]+)[)\]]?[\s:*]*")


class UnclearHeadings(Refused):
    pass


@dataclass(frozen=True)
class Heading:
    """`column` is None for a column that is not read, `known` false if nobody decided that."""

    position: int
    text: str
    column: Column | None = None
    unit: str = ""
    known: bool = True
    remembered: bool = False


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    row: int
    cells: list[Cell]
    headings: list[Heading]
    missing: list[Column]
    data_from: int
    problems: list[str] = field(default_factory=list)

    @property
    def recognised(self) -> int:
        return sum(heading.column is not None for heading in self.headings)

    def check(self) -> None:
        if self.problems:
            raise UnclearHeadings(" ".join(self.problems), field="map")
        if self.missing:
            names = german.listed(f"„{column.label}“" for column in self.missing)
            found = ", ".join(f"„{heading.text[:40]}“" for heading in self.headings[:25])
            start = "Es fehlt die Spalte" if len(self.missing) == 1 else "Es fehlen die Spalten"
            raise UnclearHeadings(
                f"{start} {names}. In Zeile {self.row} steht: {found}. Bitte benennen Sie die "
                "Spalten um oder ordnen Sie sie zu.",
                field="map",
            )


def heading_key(text: str) -> str:
    """Equal for "Zähler-Nr.", "ZAEHLERNUMMER" and "Zählernummer (optional)"."""
    return re.sub(r"nr$", "nummer", folded(_REMARK.sub("", text))) or text


def unit_named(text: str) -> str:
    return _UNITS.get(folded(re.sub(r"^\W*in\s", "", text)), "")


def _split_unit(text: str) -> tuple[str, str]:
    found = _TRAILING_WORD.fullmatch(text[:200])
    if found and (unit := unit_named(found[2])):
        return found[1], unit
    return text, ""


def _own_unit(column: Column) -> str:
    """The unit that ends its label. In "Basispreis KW", the last word is a code."""
    unit = _split_unit(column.label)[1]
    return unit if unit in column.units else ""


class Matcher:
    """Where two headings claim a column, the lower rank gets it."""

    def __init__(
        self, columns: Sequence[Column], mapping: Mapping[str, str], remembered: Mapping[str, str]
    ) -> None:
        self._columns = columns
        self._names: dict[str, tuple[int, Column | None]] = {}
        by_key = {column.key: column for column in columns}
        for heading, key in remembered.items():
            if key in by_key:
                self._names[heading_key(heading)] = (_REMEMBERED, by_key[key])
        for column in columns:
            for synonym in column.synonyms:
                self._names[heading_key(synonym)] = (_SYNONYM, column)
        for column in columns:
            self._names[heading_key(column.label)] = (_LABEL, column)
            if _own_unit(column):
                self._names[heading_key(_split_unit(column.label)[0])] = (_LABEL, column)
        for heading, target in mapping.items():
            self._names[heading_key(heading)] = (_MAPPED, self._target(target))

    def _target(self, name: str) -> Column | None:
        if not name:
            return None
        for column in self._columns:
            if name == column.key or heading_key(name) == heading_key(column.label):
                return column
        labels = ", ".join(column.label for column in self._columns)
        raise UnclearHeadings(f"Eine Spalte „{name}“ gibt es nicht. Möglich sind: {labels}.")

    def _match(self, text: str) -> tuple[int, Column | None] | None:
        if match := self._names.get(heading_key(text)):
            return match
        name, unit = _split_unit(text)
        match = self._names.get(heading_key(name)) if unit else None
        return match if match and match[1] and match[1].kind == "number" else None

    def knows(self, heading: str) -> bool:
        return self._match(heading) is not None

    def layout(self, sheet: Sheet) -> Layout:
        def score(cells: list[Cell]) -> int:
            matches = (self._match(cell[:200]) for cell in cells if isinstance(cell, str) and cell)
            return len({match[1].key for match in matches if match and match[1]})

        filled = [sum(bool(shown(cell)) for cell in cells) for _, cells in sheet.head]
        usual = Counter(count for count in filled if count > 1).most_common(1)
        # "Datum: 1.2.2025" above the table also matches a name, but is narrower than the data.
        wide = [not usual or count >= usual[0][0] for count in filled]
        scores = [score(cells) for _, cells in sheet.head]
        index = max(range(len(filled)), key=lambda i: (scores[i] + 1.5 * wide[i], -i))
        return self._layout_at(sheet, index)

    def _layout_at(self, sheet: Sheet, index: int) -> Layout:
        number, cells = sheet.head[index]
        below = sheet.head[index + 1] if index + 1 < len(sheet.head) else None
        units = _units_row(below[1]) if below else {}
        texts = _distinct([shown(cell) for cell in cells])
        matches = {
            position: self._match(text) or self._match(shown(cells[position]))
            for position, text in texts.items()
        }
        best: dict[str, int] = {}
        for match in matches.values():
            if match and match[1]:
                best[match[1].key] = min(match[0], best.get(match[1].key, match[0]))
        headings = []
        for position, text in texts.items():
            rank, column = matches[position] or (0, None)
            if column and rank > best[column.key]:
                headings.append(Heading(position, text, known=False))
            else:
                # "Leistung K W" is the label in other spacing, and does not mean watts.
                is_label = column and heading_key(text) == heading_key(column.label)
                named = _own_unit(column) if column and is_label else _split_unit(text)[1]
                unit = units.get(position) or named
                known = bool(matches[position])
                headings.append(Heading(position, text, column, unit, known, rank == _REMEMBERED))
        missing = [c for c in self._columns if c.required and c.key not in best]
        data_from = (below[0] if below and units else number) + 1
        return Layout(sheet, number, cells, headings, missing, data_from, _problems(headings))


def _distinct(texts: list[str]) -> dict[int, str]:
    """A heading that comes again is numbered, so that a mapping can tell the two apart."""
    seen: Counter[str] = Counter()
    distinct = {}
    for position, text in enumerate(texts):
        if text:
            seen[text] += 1
            distinct[position] = text if seen[text] == 1 else f"{text} ({seen[text]})"
    return distinct


def _units_row(cells: list[Cell]) -> dict[int, str]:
    """The units by position, if this row holds nothing but units and format hints."""
    texts = {position: text for position, cell in enumerate(cells) if (text := shown(cell))}
    for text in texts.values():
        is_hint = _REMARK.fullmatch(f"({text.strip('()[]')})") or not folded(text)
        if not (unit_named(text) or is_hint or re.fullmatch(r"\[\D*\]|\(\D*\)", text)):
            return {}
    return {position: unit_named(text) for position, text in texts.items()}


def _problems(headings: list[Heading]) -> list[str]:
    problems = []
    first: dict[str, Heading] = {}
    for heading in headings:
        if not (column := heading.column):
            continue
        other = first.setdefault(column.key, heading)
        if other is not heading:
            problems.append(
                f"Die Spalten „{other.text}“ und „{heading.text}“ bedeuten beide "
                f"„{column.label}“. Bitte lassen Sie eine davon weg."
            )
        if column.units and heading.unit and heading.unit not in column.units:
            problems.append(
                f"Die Spalte „{heading.text}“ ist in {heading.unit} angegeben, "
                f"erwartet wird {german.listed(column.units, 'oder')}."
            )
    return problems
