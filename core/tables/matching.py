"""Says which column a heading means."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from core.errors import Refused
from core.tables.columns import Column
from core.tables.units import MONEY
from core.tables.wording import Wording, heading_key, split_unit, wording_of

_LONGEST = 200


class UnclearHeadings(Refused):
    pass


class Rank(IntEnum):
    """Where two headings claim a column, the lower rank gets it."""

    MAPPED = 0
    LABEL = 1
    SYNONYM = 2
    REMEMBERED = 3
    WORDING = 4
    LAST_RESORT = 5
    DOUBTFUL = 6


@dataclass(frozen=True)
class Match:
    """`column` is None for a heading that the user wants left unread."""

    rank: Rank
    column: Column | None
    unit: str = ""
    variant: Hashable = None


def _own_unit(column: Column) -> str:
    """The unit that ends its label. In "Basispreis KW", the last word is a code."""
    unit = split_unit(column.label)[1]
    return unit if unit in column.units else ""


def is_other_figure(column: Column, unit: str) -> bool:
    """Whether one is money and the other is not: "Leistung €" is what the capacity costs."""
    is_money = unit.split("/")[0] in MONEY
    return bool(unit and column.units) and is_money != bool(MONEY & set(column.units))


def _may_have(column: Column, unit: str) -> bool:
    """False where the unit shows that something else is meant."""
    if not unit or column.any_unit:
        return True
    if "/" in unit and not any("/" in own for own in column.units):
        return False
    return bool(column.units) and not is_other_figure(column, unit)


class Matcher:
    def __init__(
        self, columns: Sequence[Column], mapping: Mapping[str, str], remembered: Mapping[str, str]
    ) -> None:
        self.columns = columns
        self._names: dict[str, Match] = {}
        self._found: dict[str, Match | None] = {}
        for column in columns:
            self._learn(Rank.DOUBTFUL, column, column.doubt.names if column.doubt else ())
            self._learn(Rank.LAST_RESORT, column, column.last_resort)
        for column in columns:
            self._learn(Rank.WORDING, column, column.also)
        by_key = {column.key: column for column in columns}
        for heading, key in remembered.items():
            if key in by_key:
                self._learn(Rank.REMEMBERED, by_key[key], [heading])
        for column in columns:
            self._learn(Rank.SYNONYM, column, column.synonyms)
        for column in columns:
            bare = [split_unit(column.label)[0]] if _own_unit(column) else []
            self._learn(Rank.LABEL, column, [column.label, *bare])
        self._mapped: dict[str, Match] = {}
        self._mapped = {
            heading_key(heading): self.named(target) if target else Match(Rank.MAPPED, None)
            for heading, target in mapping.items()
        }
        self._found.clear()

    def _learn(self, rank: Rank, column: Column, names: Sequence[str]) -> None:
        self._names.update(dict.fromkeys(map(heading_key, names), Match(rank, column)))

    def named(self, name: str) -> Match:
        """The column that a flag or a form names, by its key or by any clear heading."""
        name = next((column.label for column in self.columns if column.key == name), name)
        match = self._unmapped(name)
        if match is None or match.rank is Rank.DOUBTFUL:
            labels = ", ".join(column.label for column in self.columns)
            raise UnclearHeadings(f"Eine Spalte „{name}“ gibt es nicht. Möglich sind: {labels}.")
        return replace(match, rank=Rank.MAPPED)

    def knows(self, heading: str) -> bool:
        return self.match(heading) is not None

    def match(self, text: str) -> Match | None:
        text = text[:_LONGEST]
        if text not in self._found:
            self._found[text] = self._match(text)
        return self._found[text]

    def _match(self, text: str) -> Match | None:
        bare, unit = split_unit(text)
        mapped = self._mapped.get(heading_key(text)) or self._mapped.get(heading_key(bare))
        if mapped is None:
            return self._unmapped(text)
        if (column := mapped.column) is None:
            return mapped
        wording = wording_of(text)
        unit = (unit or wording.unit) if column.kind == "number" else ""
        year = wording.year if column.yearly else None
        return replace(mapped, unit=unit, variant=mapped.variant or year)

    def _unmapped(self, text: str) -> Match | None:
        match = self._as_written(text) or self._spread(text) or self._by_words(wording_of(text))
        if match and (column := match.column) and match.variant is None:
            if column.variant_of:
                variant = column.variant_of(text) or column.variant_of(column.label)
                return replace(match, variant=variant)
            if column.yearly:
                return replace(match, variant=wording_of(text).year)
        return match

    def _as_written(self, text: str) -> Match | None:
        bare, unit = split_unit(text)
        if (match := self._names.get(heading_key(text))) and (column := match.column):
            # "Leistung K W" is the label in other spacing, and does not mean watts.
            is_label = heading_key(text) == heading_key(column.label)
            return replace(match, unit=_own_unit(column) if is_label else unit)
        match = self._names.get(heading_key(bare)) if unit else None
        if match is None or match.column is None or match.column.kind != "number":
            return None
        is_firm = match.rank <= Rank.REMEMBERED and not is_other_figure(match.column, unit)
        is_meant = is_firm or _may_have(match.column, unit)
        return replace(match, unit=unit) if is_meant else None

    def _spread(self, text: str) -> Match | None:
        for column in self.columns:
            if column.variant_of and (variant := column.variant_of(text)):
                unit = wording_of(text).unit
                if _may_have(column, unit):
                    return Match(Rank.WORDING, column, unit, variant)
        return None

    def _by_words(self, wording: Wording) -> Match | None:
        """In any order, and without a unit, a year and the words that add nothing."""
        filled = [c for c in self.columns if not c.fillers.isdisjoint(wording.words)]
        for only in (None, *filled):
            for key in wording.keys(only.fillers if only else ()):
                match = self._names.get(key)
                if match is None or match.column is None or (only and only is not match.column):
                    continue
                if _may_have(match.column, wording.unit):
                    return Match(max(match.rank, Rank.WORDING), match.column, wording.unit)
        return None
