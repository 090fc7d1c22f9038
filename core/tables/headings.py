"""A sheet's headings, each with the column that it means, and what they leave open."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal

from core import german
from core.tables.bands import Band, find_band
from core.tables.cells import BadValue, Cell, folded, parse_number, shown
from core.tables.columns import Column
from core.tables.matching import Match, Matcher, Rank, UnclearHeadings, is_other_figure
from core.tables.questions import (
    MeaningQuestion,
    MissingColumn,
    OpenQuestions,
    Question,
    RivalsQuestion,
)
from core.tables.sheets import Sheet
from core.tables.units import number_and_unit
from core.tables.wording import heading_key, wording_of, years_in

# Under such a heading, "Januar" is no reading.
_OTHER_FIGURES = re.compile(r"verbrauch|menge|abschl|zahlung|betrag|kosten|preis|eur$")


@dataclass(frozen=True)
class Heading:
    """`column` is None for a column that is not read, `known` false if nobody decided that."""

    position: int
    text: str
    column: Column | None = None
    unit: str = ""
    known: bool = True
    remembered: bool = False
    variant: Hashable = None
    mapped: bool = False

    @property
    def target(self) -> str:
        """What it is read as, in the words that a mapping takes."""
        if self.column is None:
            return ""
        if self.column.variant_of:
            return str(self.variant)
        return f"{self.column.label} {self.variant}" if self.variant else self.column.label


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    band: Band
    headings: list[Heading]
    missing: list[Column]
    doubts: list[Question] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def row(self) -> int:
        return self.band.main[0]

    @property
    def cells(self) -> list[Cell]:
        return self.band.main[1]

    @property
    def data_from(self) -> int:
        return self.band.data_from

    @property
    def recognised(self) -> int:
        return sum(heading.column is not None for heading in self.headings)

    @property
    def title_year(self) -> int | None:
        """The one year that the sheet's name and the lines above the headings speak of."""
        above = (cells for number, cells in self.sheet.head if number < self.band.rows[0][0])
        titles = [self.sheet.name, *(c for cells in above for c in cells if isinstance(c, str))]
        years = {year for title in titles for year in years_in(title)}
        return years.pop() if len(years) == 1 else None

    @property
    def questions(self) -> list[Question]:
        unknown = ", ".join([f"„{h.text[:40]}“" for h in self.headings if not h.known][:25])
        hint = f" Unbekannt ist in Zeile {self.row}: {unknown}." if unknown else ""
        missing = [
            MissingColumn(column, f"Es fehlt die Spalte „{column.label}“.{'' if n else hint}")
            for n, column in enumerate(self.missing)
        ]
        return [*self.doubts, *missing]

    def check(self, further: Collection[Question] = ()) -> None:
        """Refuses headings that cannot be read, or with all that is open at once."""
        if self.problems:
            raise UnclearHeadings(" ".join(self.problems), field="map")
        if questions := [*self.questions, *further]:
            texts = [q.text for q in questions if not isinstance(q, MissingColumn)]
            raise OpenQuestions(questions, " ".join([*self._missing_text(), *texts]))

    def _missing_text(self) -> Iterator[str]:
        if self.missing:
            names = german.listed(f"„{column.label}“" for column in self.missing)
            found = ", ".join(f"„{heading.text[:40]}“" for heading in self.headings[:25])
            start = "Es fehlt die Spalte" if len(self.missing) == 1 else "Es fehlen die Spalten"
            yield f"{start} {names}. In Zeile {self.row} steht: {found}."


def layout_of(sheet: Sheet, matcher: Matcher, given: Collection[str] = ()) -> Layout:
    """`given` has the keys of the columns for which the user has named one value."""
    band = find_band(sheet, matcher)
    texts, matches = _matched(band, matcher)
    _place_by_neighbours(band, matches, matcher)
    _leave_out_amounts(sheet, band, texts, matches)
    _leave_out_costs(band, matches)
    doubts = _settle_doubts(texts, matches, matcher)
    best: dict[tuple[str, Hashable], Rank] = {}
    for match in matches.values():
        if match.column:
            slot = (match.column.key, match.variant)
            best[slot] = min(match.rank, best.get(slot, match.rank))
    headings = []
    for at, text in texts.items():
        found = matches.get(at)
        if found is None or (found.column and found.rank > best[found.column.key, found.variant]):
            headings.append(Heading(at, text, known=False))
            continue
        unit = band.units.get(at) or found.unit
        remembered, mapped = found.rank is Rank.REMEMBERED, found.rank is Rank.MAPPED
        headings.append(
            Heading(at, text, found.column, unit, True, remembered, found.variant, mapped)
        )
    had = {key for key, _ in best} | set(given) | {c.key for q in doubts for c in q.columns}
    missing = [c for c in matcher.columns if c.required and had.isdisjoint((c.key, *c.unless))]
    questions: list[Question] = [*doubts, *_rivals(headings)]
    return Layout(sheet, band, headings, missing, questions, list(_wrong_units(headings)))


def _matched(band: Band, matcher: Matcher) -> tuple[dict[int, str], dict[int, Match]]:
    """A heading that comes again is numbered, so that a mapping can tell the two apart."""
    seen: Counter[str] = Counter()
    texts, matches = {}, {}
    for at, parts in band.parts.items():
        text, match = _joined(parts, matcher)
        seen[text] += 1
        if seen[text] > 1:
            text = f"{text} ({seen[text]})"
            match = matcher.match(text) or match
        texts[at] = text
        if match:
            matches[at] = match
    return texts, matches


def _joined(parts: list[str], matcher: Matcher) -> tuple[str, Match | None]:
    """The whole heading, or its lower part where the upper one only names a group."""
    found = []
    for start in range(len(parts)):
        text, group = " ".join(parts[start:]), " ".join(parts[:start])
        if (match := matcher.match(text)) is None:
            continue
        if group and (column := match.column) and match.rank is not Rank.MAPPED:
            is_reading = "stand" in folded(text) or "zaehler" in folded(group)
            is_other = "vorjahr" in folded(group) or (
                _OTHER_FIGURES.search(folded(group)) and not is_reading
            )
            if column.variant_of and is_other:
                continue
            unit = wording_of(group).unit
            if not match.unit and (unit in column.units or column.variant_of):
                match = replace(match, unit=unit)
        found.append((text, match))
    return min(found, key=lambda pair: pair[1].rank > Rank.MAPPED, default=(" ".join(parts), None))


def _place_by_neighbours(band: Band, matches: dict[int, Match], matcher: Matcher) -> None:
    """After "Straße", "Nr." is the house number; after "Lieferstraße", a second "PLZ" is its."""
    names = {at: heading_key(parts[-1]) for at, parts in band.parts.items()}
    counts = Counter(names.values())
    for at, name in names.items():
        before, own = matches.get(at - 1), matches.get(at)
        group = band.parts[at][:-1]
        is_beside = group and group == band.parts.get(at - 1, [])[:-1] and name == "nummer"
        is_firm = own and own.rank < Rank.LAST_RESORT and counts[name] == 1 and not is_beside
        if before is None or before.column is None or is_firm or (own and own.rank is Rank.MAPPED):
            continue
        for column in matcher.columns:
            if name in map(heading_key, column.after.get(before.column.key, ())):
                matches[at] = Match(Rank.SYNONYM, column)


def _leave_out_amounts(
    sheet: Sheet, band: Band, texts: dict[int, str], matches: dict[int, Match]
) -> None:
    """A "MwSt" between "Netto" and "Brutto" is the tax and not its rate."""
    for at, match in matches.items():
        if not (match.column and match.column.units == ("%",)) or match.rank is Rank.MAPPED:
            continue
        left, right = (folded(texts.get(beside, "")) for beside in (at - 1, at + 1))
        is_between = "netto" in left and re.search("brutto|gesamt|summe|betrag", right)
        is_rate = match.unit == "%" or "satz" in folded(texts[at])
        if match.unit == "€" or (is_between and not is_rate and _adds_up(sheet, band, at)):
            matches[at] = Match(match.rank, None)


def _leave_out_costs(band: Band, matches: dict[int, Match]) -> None:
    """A row of units can show that "Verbrauch" is in euros, and so not the consumption."""
    for at, match in list(matches.items()):
        unit = band.units.get(at) or match.unit
        if match.column and match.rank is not Rank.MAPPED and is_other_figure(match.column, unit):
            del matches[at]


def _adds_up(sheet: Sheet, band: Band, at: int) -> bool:
    """False only where most rows show that the cell is not the gap between its neighbours."""
    votes = 0
    for number, cells in sheet.head:
        if number >= band.data_from and len(cells) > at + 1:
            try:
                net, tax, gross = map(_figure, cells[at - 1 : at + 2])
            except BadValue:
                continue
            votes += 1 if abs(net + tax - gross) < 1 else -1
    return votes >= 0


def _figure(cell: Cell) -> Decimal:
    return (
        cell if isinstance(cell, Decimal) else parse_number(number_and_unit(shown(cell))[0], "de")
    )


def _settle_doubts(
    texts: dict[int, str], matches: dict[int, Match], matcher: Matcher
) -> list[MeaningQuestion]:
    """Asks about a heading with two meanings, unless the other headings leave it only one."""
    taken = {m.column.key for m in matches.values() if m.column and m.rank < Rank.DOUBTFUL}
    by_key = {column.key: column for column in matcher.columns}
    questions = []
    for at, match in list(matches.items()):
        column = match.column
        if match.rank is not Rank.DOUBTFUL or column is None or column.doubt is None:
            continue
        others = [by_key[key] for key in column.doubt.others if key not in taken]
        matters = not column.doubt.only_beside or column.doubt.only_beside in taken
        if others and matters and column.key not in taken:
            questions.append(MeaningQuestion(texts[at], (column, *others)))
            del matches[at]
        elif column.key in taken:
            del matches[at]
    return questions


def _rivals(headings: list[Heading]) -> Iterator[RivalsQuestion]:
    texts = defaultdict(list)
    for heading in headings:
        if heading.column:
            texts[heading.target].append(heading.text)
    return (RivalsQuestion(tuple(rivals), name) for name, rivals in texts.items() if rivals[1:])


def _wrong_units(headings: list[Heading]) -> Iterator[str]:
    for heading in headings:
        column = heading.column
        if column and column.units and heading.unit and heading.unit not in column.units:
            expected = german.listed(column.units, "oder")
            yield (
                f"Die Spalte „{heading.text}“ ist in {heading.unit} angegeben, "
                f"erwartet wird {expected}."
            )
