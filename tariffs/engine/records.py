"""Reads dataclasses from nested text and writes them back, by a table of their fields.

A tariff file, the stored tariff and the editor's forms all pass through the same tables, so they
accept the same values and refuse them in the same words.
"""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypeVar

from core import german
from core.errors import Refused

T = TypeVar("T")
Path = tuple[str | int, ...]


class Invalid(Refused):
    """`places` names the spot for people; `path` holds the attributes and indexes leading to it."""

    def __init__(self, cause: str, places: tuple[str, ...] = (), path: Path = ()) -> None:
        super().__init__(f"{', '.join(places)}: {cause}" if places else cause)
        self.cause, self.places, self.path = cause, places, path

    @classmethod
    def within(cls, error: Refused, place: str, *path: str | int) -> Invalid:
        if isinstance(error, Invalid):
            return cls(error.cause, (place, *error.places), (*path, *error.path))
        return cls(error.message, (place,), path)


@dataclass(frozen=True, slots=True)
class Kind:
    read: Callable[[Any], Any]
    write: Callable[[Any], Any] = str
    choices: Mapping[str, str] | None = None
    """Labels by the word that a file uses."""


def _scalar(raw: object) -> str:
    if not isinstance(raw, str):
        raise Invalid("Hier gehört ein einzelner Wert hin, keine Liste.")
    if re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]", raw):
        raise Invalid("Der Text enthält Steuerzeichen.")
    return raw.strip()


def text(longest: int, pattern: str = "", rule: str = "") -> Kind:
    def read(raw: object) -> str:
        value = _scalar(raw)
        if len(value) > longest:
            raise Invalid(f"Erlaubt sind höchstens {longest} Zeichen.")
        if pattern and not re.fullmatch(pattern, value):
            raise Invalid(f"„{value}“ geht nicht. {rule}")
        return value

    return Kind(read)


def read_number(raw: object) -> Decimal:
    value = _scalar(raw).replace("−", "-")
    grouped = r"-?[1-9]\d{0,2}(\.\d{3})+"
    if re.fullmatch(grouped, value):
        raise Invalid(
            f"„{value[:30]}“ ist nicht eindeutig. Schreiben Sie die Zahl mit Dezimalkomma oder "
            "ohne Tausenderpunkt."
        )
    if re.fullmatch(rf"{grouped},\d+", value):
        value = value.replace(".", "")
    if not re.fullmatch(r"-?\d{1,9}([.,]\d{1,10})?", value, re.ASCII):
        raise Invalid(f"„{value[:30]}“ ist keine Zahl mit höchstens 9 Stellen vor dem Komma.")
    return Decimal(value.replace(",", "."))


def _read_amount(raw: object) -> Decimal:
    if (value := read_number(raw)) < 0:
        raise Invalid("Der Wert darf nicht negativ sein.")
    return value


def whole(lowest: int, highest: int) -> Kind:
    def read(raw: object) -> int:
        value = _scalar(raw).replace("−", "-")
        if not re.fullmatch(r"[-+]?[0-9]{1,6}", value) or not lowest <= int(value) <= highest:
            raise Invalid(f"„{value[:30]}“ ist keine ganze Zahl von {lowest} bis {highest}.")
        return int(value)

    return Kind(read)


def _read_day(raw: object) -> date:
    value = _scalar(raw)
    try:
        if match := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", value):
            day = date(*map(int, reversed(match.groups())))
        else:
            day = date.fromisoformat(value)
    except ValueError:
        raise Invalid(f"„{value[:30]}“ ist kein Datum wie 01.04.2025.") from None
    if not 1950 <= day.year <= 2150:
        raise Invalid(f"Das Jahr {day.year} liegt nicht zwischen 1950 und 2150.")
    return day


def choice(words: Mapping[str, Any], labels: Mapping[Any, str]) -> Kind:
    """`words` maps what a file says to the value that the code uses."""
    folded = {word.casefold(): value for word, value in words.items()}
    written = {value: word for word, value in words.items()}

    def read(raw: object) -> Any:
        word = _scalar(raw)
        if word.casefold() not in folded:
            raise Invalid(f"„{word[:30]}“ gibt es nicht. Möglich: {german.listed(words, 'oder')}.")
        return folded[word.casefold()]

    return Kind(read, written.__getitem__, {word: labels[value] for word, value in words.items()})


def several(kind: Kind, most: int, separators: str = ";") -> Kind:
    """A list, or its items on one line."""

    def read(raw: object) -> tuple[Any, ...]:
        items = raw if isinstance(raw, list) else re.split(f"[{separators}]", _scalar(raw))
        if len(items) > most:
            raise Invalid(f"Erlaubt sind höchstens {most} Werte.")
        return tuple(kind.read(item) for item in items if _scalar(item))

    return Kind(read, lambda values: "; ".join(map(kind.write, values)))


NUMBER = Kind(read_number, german.typed)
AMOUNT = Kind(_read_amount, german.typed)
DAY = Kind(_read_day, date.isoformat)
FLAG = choice({"ja": True, "nein": False}, {True: "ja", False: "nein"})


@dataclass(frozen=True, slots=True)
class Field:
    attribute: str
    key: str
    label: str
    kind: Kind | Record[Any]
    """A `Record` stands for a list of them."""
    help: str = ""


class Record(Generic[T]):
    def __init__(
        self,
        cls: type[T],
        noun: str,
        *fields: Field,
        most: int = 40,
        check: Callable[[T], None] | None = None,
    ) -> None:
        self.cls, self.noun, self.fields, self.most, self.check = cls, noun, fields, most, check
        self.defaults = {
            one.name: one.default
            for one in dataclasses.fields(cls)  # type: ignore[arg-type]
            if one.default is not dataclasses.MISSING
        }

    def read(self, raw: object, *, trusted: bool = False) -> T:
        """What is `trusted` was checked when it was stored, and stays readable if rules tighten."""
        if not isinstance(raw, dict):
            raise Invalid("Hier werden Angaben der Form „Name: Wert“ erwartet.")
        keys = [field.key for field in self.fields]
        for key in raw:
            if key not in keys:
                raise Invalid(f"Die Angabe „{key[:40]}“ gibt es nicht. Möglich: {', '.join(keys)}.")
        values = {}
        for field in self.fields:
            given = raw.get(field.key, "")
            if isinstance(field.kind, Record) and given:
                values[field.attribute] = field.kind._read_list(given, field, trusted)
                continue
            try:
                if given and isinstance(field.kind, Kind) and str(given).strip():
                    values[field.attribute] = field.kind.read(given)
                elif field.attribute not in self.defaults:
                    raise Invalid("Die Angabe fehlt.")
            except Refused as error:
                raise Invalid.within(error, field.label, field.attribute) from None
        result = self.cls(**values)
        if self.check and not trusted:
            self.check(result)
        return result

    def _read_list(self, raw: object, field: Field, trusted: bool) -> tuple[T, ...]:
        if not isinstance(raw, list) or len(raw) > self.most:
            cause = f"Hier wird eine Liste mit höchstens {self.most} Einträgen erwartet."
            raise Invalid(cause, (field.label,))
        items = []
        for index, item in enumerate(raw):
            try:
                items.append(self.read(item, trusted=trusted))
            except Refused as error:
                name = item.get(self.fields[0].key) if isinstance(item, dict) else None
                place = f"{self.noun} {name[:40] if name and isinstance(name, str) else index + 1}"
                raise Invalid.within(error, place, field.attribute, index) from None
        return tuple(items)

    def write(self, value: T, *, complete: bool = False) -> dict[str, Any]:
        """Leaves out what is at its default, unless `complete`."""
        written: dict[str, Any] = {}
        for field in self.fields:
            item = getattr(value, field.attribute)
            if item is None or item in ("", ()):
                continue
            if not complete and item == self.defaults.get(field.attribute):
                continue
            if isinstance(field.kind, Record):
                written[field.key] = [field.kind.write(one, complete=complete) for one in item]
            else:
                written[field.key] = field.kind.write(item)
        return written
