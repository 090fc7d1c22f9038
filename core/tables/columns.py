"""The columns that an import expects: their names, and how a cell becomes a value."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, TypedDict, Unpack

from core import german
from core.money import rounded, trimmed
from core.tables.cells import (
    MAX_DIGITS,
    BadValue,
    Cell,
    Midnight,
    folded,
    is_at_midnight,
    parse_day,
    parse_number,
    quoted,
    shown,
)
from core.tables.units import number_and_unit

_DASHES = frozenset(("-", "--", "–", "—"))
_EXPONENT_FORM = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")
_WHOLE_WITH_POINT = re.compile(r"([0-9]+)[.,]0")
_KEPT_AS_TEXT = re.compile(r"""=\"([^"]*)"|'(.+)""")
_SPELLINGS = {"€": ("€", "EUR", "Euro"), "m²": ("m²", "m2", "qm")}
_NO_DAY = re.compile(r"0+([./-]0+){2}( [0:]+)?|0{8}|00\.01\.1900")
_NO_END = ("unbefristet", "offen", "unbestimmt", "laufend", "ohne", "keines")
_DIGITS_OF_A_FORMULA = 11
_YES = ("ja", "j", "x", "1", "wahr", "true", "yes", "y")
_NO = ("nein", "n", "0", "falsch", "false", "no")


@dataclass(frozen=True)
class Doubt:
    """Headings that could also mean one of the `others`, by key."""

    names: tuple[str, ...]
    others: tuple[str, ...]
    only_beside: str = ""
    """The column without which it makes no difference."""


@dataclass(frozen=True, eq=False)
class Column:
    """`parse` gets a cell that is not empty, and the style that settles an ambiguous one.

    `units` are the units that the heading may name. Where there are several, a cell may name one
    too, and the importer asks the table which one it was.
    """

    key: str
    label: str
    synonyms: tuple[str, ...]
    kind: str
    parse: Callable[[Cell, str], Any]
    required: bool = False
    example: str = ""
    hint: str = ""
    units: tuple[str, ...] = ()
    names: Mapping[Any, str] = field(default_factory=dict)
    any_unit: bool = False
    also: tuple[str, ...] = ()
    """The trade's other words for it. They yield to the label and the synonyms."""
    last_resort: tuple[str, ...] = ()
    """Headings that mean it only if no other does."""
    fillers: frozenset[str] = frozenset()
    """Folded words that change nothing in its headings."""
    doubt: Doubt | None = None
    after: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Headings that mean it where they follow the column with that key."""
    unless: tuple[str, ...] = ()
    """Columns that can stand in for a required one. The importer then checks each row."""
    remarks: Callable[[str], bool] | None = None
    """Tells the texts that leave the cell empty, and are no error."""
    yearly: bool = False
    """It may come once for each year, which is the variant of its heading, else 0."""
    variant_of: Callable[[str], Hashable] | None = None
    """For one that is spread across the sheet: what a heading says, or None if it is no such."""
    set_by_importer: bool = False
    """The importer decides which rows get the value that the user gave for all."""
    in_template: bool = True

    def is_remark(self, cell: Cell) -> bool:
        return bool(self.remarks and isinstance(cell, str) and self.remarks(self.split(cell)[0]))

    def split(self, text: str) -> tuple[str, str]:
        """A cell's number and its unit, where the column allows several."""
        if self.units[1:] and not (text[-1:].isdecimal() and text[0].isdigit() and "m" not in text):
            number, unit = number_and_unit(text)
            if unit in self.units:
                return number, unit
        return text, ""

    def typed(self, text: str) -> tuple[Any, str]:
        """Reads what a user has typed in place of a cell, and the unit behind it."""
        text, unit = self.split(text)
        if not text or text in _DASHES:
            return None, ""
        return self.parse(text, "dmy" if self.kind == "day" else "de"), unit

    def display(self, value: Any) -> str:
        """A value that was read, as a preview shows it."""
        if value is None:
            return ""
        if isinstance(value, Decimal):
            return german.number(value)
        if self.names:
            return self.names.get(value, str(value))
        return german.day(value) if isinstance(value, date) else str(value)

    def without_unit(self, text: str) -> str:
        """12 kW, in a column that has this one unit."""
        is_bare = text[-1:].isdecimal() and text[0].isdigit() and not text.endswith("m2")
        if len(self.units) == 1 and not is_bare:
            for unit in _SPELLINGS.get(self.units[0], self.units):
                if text.lower().endswith(unit.lower()):
                    return text[: -len(unit)].strip()
                if text.startswith(unit):
                    return text[len(unit) :].strip()
        return text


class _Common(TypedDict, total=False):
    required: bool
    example: str
    hint: str
    any_unit: bool
    also: tuple[str, ...]
    last_resort: tuple[str, ...]
    fillers: frozenset[str]
    doubt: Doubt
    after: Mapping[str, Sequence[str]]
    unless: tuple[str, ...]
    remarks: Callable[[str], bool]
    yearly: bool
    variant_of: Callable[[str], Hashable]
    set_by_importer: bool
    in_template: bool


def _within(text: str, max_length: int) -> str:
    if len(text) > max_length:
        raise BadValue(f"{quoted(text)} ist länger als {max_length} Zeichen.")
    return text


def text(
    key: str, label: str, *synonyms: str, max_length: int = 200, **common: Unpack[_Common]
) -> Column:
    def parse(cell: Cell, style: str) -> str | None:
        return None if cell in _DASHES else _within(shown(cell), max_length)

    return Column(key, label, synonyms, "text", parse, **common)


def _identifier(cell: Cell) -> str:
    if isinstance(cell, date):
        raise BadValue(
            f"Excel hat aus der Nummer das Datum {quoted(cell)} gemacht. "
            "Bitte formatieren Sie die Spalte als Text und tragen Sie die Nummer neu ein."
        )
    value = cell if isinstance(cell, str) else f"{cell:f}"
    if value.isascii() and value.isalnum() and isinstance(cell, str):
        return value
    if _EXPONENT_FORM.fullmatch(value) or (isinstance(cell, Decimal) and len(value) > MAX_DIGITS):
        raise BadValue(
            f"Excel hat die Nummer zu {quoted(cell)} gerundet. "
            "Bitte formatieren Sie die Spalte als Text und tragen Sie die Nummer neu ein."
        )
    if found := _KEPT_AS_TEXT.fullmatch(value) or _WHOLE_WITH_POINT.fullmatch(value):
        return found[found.lastindex or 0].strip()
    return "".join(chr(ord(c) - 0xFEE0) if "！" <= c <= "～" else c for c in value)


def identifier(
    key: str, label: str, *synonyms: str, max_length: int = 40, **common: Unpack[_Common]
) -> Column:
    """A number that is a name: it keeps its leading zeros."""

    def parse(cell: Cell, style: str) -> str | None:
        return None if cell in _DASHES else _within(_identifier(cell), max_length) or None

    return Column(key, label, synonyms, "text", parse, **common)


def postcode(key: str, label: str, *synonyms: str, **common: Unpack[_Common]) -> Column:
    """German, so four digits have lost their zero in a spreadsheet."""

    def parse(cell: Cell, style: str) -> str:
        value = _identifier(cell).removeprefix("D-")
        if not re.fullmatch(r"[0-9]{4,5}", value):
            raise BadValue(f"{quoted(cell)} ist keine fünfstellige Postleitzahl.")
        return value.zfill(5)

    return Column(key, label, synonyms, "text", parse, **common)


def number(
    key: str,
    label: str,
    *synonyms: str,
    places: int = 6,
    minimum: int | None = None,
    maximum: int | None = None,
    units: Sequence[str] = (),
    **common: Unpack[_Common],
) -> Column:
    step = Decimal(1).scaleb(-places)
    limit = Decimal(10) ** (MAX_DIGITS - places)
    is_money = places == 2 and tuple(units) == ("€",)

    def parse(cell: Cell, style: str) -> Decimal | None:
        if isinstance(cell, date):
            raise BadValue(f"{quoted(cell)} ist ein Datum und keine Zahl.")
        if cell in _DASHES:
            return None
        value = parse_number(column.without_unit(cell), style) if isinstance(cell, str) else cell
        if not -limit < value < limit:
            raise BadValue(f"{quoted(cell)} ist zu groß.")
        if value.quantize(step) != value:
            if not _is_calculated(cell, value, places, is_money=is_money):
                raise BadValue(
                    f"{quoted(cell)} hat mehr als {places} Nachkommastellen."
                    if places
                    else f"{quoted(cell)} ist keine ganze Zahl."
                )
            value = rounded(value, places) if is_money else trimmed(rounded(value, places))
        if minimum is not None and value < minimum:
            raise BadValue(f"{quoted(cell)} ist kleiner als {german.number(minimum)}.")
        if maximum is not None and value > maximum:
            raise BadValue(f"{quoted(cell)} ist größer als {german.number(maximum)}.")
        return value

    column = Column(key, label, synonyms, "number", parse, units=tuple(units), **common)
    return column


def _is_calculated(cell: Cell, value: Decimal, places: int, *, is_money: bool) -> bool:
    """Whether the surplus decimals come from a formula. Three that were typed may be thousands."""
    if not places:
        return abs(value - round(value)) < Decimal("1e-9")
    if is_money:
        return isinstance(cell, Decimal) or rounded(value, 3) != value
    return len(value.as_tuple().digits) >= _DIGITS_OF_A_FORMULA


def day(
    key: str,
    label: str,
    *synonyms: str,
    open_end: bool = False,
    words: Callable[[str], bool] | None = None,
    stamped: bool = False,
    **common: Unpack[_Common],
) -> Column:
    """With `open_end`, "unbefristet" and other systems' 31.12.9999 mean that there is none.

    A text that `words` accepts is kept as it is. With `stamped`, a day at 00:00 is a `Midnight`.
    """

    def parse(cell: Cell, style: str) -> object:
        if cell in _DASHES or (isinstance(cell, str) and _NO_DAY.fullmatch(cell)):
            return None
        if words and isinstance(cell, str) and words(cell):
            return cell
        if open_end and folded(shown(cell)) in _NO_END:
            return None
        value = parse_day(cell, style)
        if open_end and value.year in (2999, 9999):
            return None
        if not 1900 < value.year < 2200:
            raise BadValue(f"Das Jahr in {quoted(cell)} liegt nicht zwischen 1901 und 2199.")
        if stamped and is_at_midnight(cell):
            return Midnight(value.year, value.month, value.day)
        return value

    return Column(key, label, synonyms, "day", parse, **common)


def choice(
    key: str,
    label: str,
    *synonyms: str,
    choices: Mapping[Any, Sequence[str]],
    names: Sequence[str] = (),
    **common: Unpack[_Common],
) -> Column:
    """`choices` gives each value's other spellings, `names` the words that users see for them."""
    values = {
        folded(word): value for value, words in choices.items() for word in (str(value), *words)
    }
    named = dict(zip(choices, names or map(str, choices), strict=True))
    offered = german.listed(named.values(), "oder")

    def parse(cell: Cell, style: str) -> Any:
        if cell in _DASHES:
            return None
        try:
            return values[folded(shown(cell))]
        except KeyError:
            raise BadValue(f"{quoted(cell)} ist unbekannt. Möglich ist {offered}.") from None

    common.setdefault("hint", offered)
    return Column(key, label, synonyms, "text", parse, names=named, **common)


def flag(key: str, label: str, *synonyms: str, **common: Unpack[_Common]) -> Column:
    choices = {True: _YES, False: _NO}
    return choice(key, label, *synonyms, choices=choices, names=("ja", "nein"), **common)


def custom(
    key: str,
    label: str,
    *synonyms: str,
    parse: Callable[[str | date], Any],
    names: Mapping[Any, str] | None = None,
    **common: Unpack[_Common],
) -> Column:
    def parse_cell(cell: Cell, style: str) -> Any:
        return parse(cell if isinstance(cell, date) else shown(cell))

    return Column(key, label, synonyms, "text", parse_cell, names=names or {}, **common)
