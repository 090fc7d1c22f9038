"""The tariff file: YAML whose values are all read as text, so that no decimal becomes a float."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import yaml

from core import german
from core.tables import decode
from tariffs.engine import codec, validation
from tariffs.engine.records import (
    DAY,
    FLAG,
    NUMBER,
    Field,
    Invalid,
    Kind,
    Record,
    choice,
    several,
    text,
)
from tariffs.engine.series import FREQUENCIES
from tariffs.engine.terms import Component, Terms

MAX_BYTES = 500_000
_MAX_DEPTH = 10
_FORMAT = "1"


@dataclass(frozen=True, slots=True)
class SeriesEntry:
    code: str
    name: str
    frequency: str
    base_year: int | None = None
    unit: str = ""
    genesis_table: str = ""
    genesis_variable: str = ""
    source: str = ""


@dataclass(frozen=True, slots=True)
class StatedEntry:
    component: str
    valid_from: date
    values: dict[str, Decimal]


@dataclass(frozen=True, slots=True)
class PriceEntry:
    component: str
    valid_from: date
    figures: tuple[Decimal, ...] = ()
    reason: str = ""
    provisional: bool = False
    gross_figures: tuple[Decimal, ...] = ()
    """In place of `figures`, in a version of gross prices."""


@dataclass(frozen=True, slots=True)
class VersionEntry:
    valid_from: date
    needs_consent: bool = True
    note: str = ""
    day_count: str = "actual"
    components: tuple[Component, ...] = ()
    stated: tuple[StatedEntry, ...] = ()
    prices: tuple[PriceEntry, ...] = ()
    is_gross: bool = False

    @property
    def terms(self) -> Terms:
        return Terms(self.day_count, self.components, self.is_gross)


@dataclass(frozen=True, slots=True)
class TariffFile:
    code: str
    name: str
    network: str
    versions: tuple[VersionEntry, ...]
    series: tuple[SeriesEntry, ...] = ()
    note: str = ""


def _read_values(raw: object) -> dict[str, Decimal]:
    if not isinstance(raw, dict):
        raise Invalid("Hier werden Angaben der Form „Kürzel: Zahl“ erwartet.")
    return {codec.SYMBOL.read(symbol): NUMBER.read(value) for symbol, value in raw.items()}


def _check_version(version: VersionEntry) -> None:
    validation.check_terms(version.terms)
    for price in version.prices:
        place = (f"Preis {price.component} ab {german.day(price.valid_from)}",)
        component = version.terms.find(price.component)
        if bool(price.figures) == bool(price.gross_figures):
            raise Invalid("Nötig ist entweder „netto“ oder „brutto“.", place)
        if component and component.kind == "percent":
            continue
        if version.is_gross and price.figures:
            raise Invalid("Diese Version hat Bruttopreise; schreiben Sie „brutto“.", place)
        if price.gross_figures and not version.is_gross:
            raise Invalid("Für Bruttopreise braucht die Version „brutto: ja“.", place)


def _check_file(file: TariffFile) -> None:
    starts = [version.valid_from for version in file.versions]
    if starts != sorted(set(starts)):
        raise Invalid("Die Versionen müssen nach Datum geordnet sein, jedes Datum nur einmal.")


_FREQUENCY_WORDS = ("monat", "quartal", "jahr", "stichtag", "handelstag")
_FREQUENCY = choice(dict(zip(_FREQUENCY_WORDS, FREQUENCIES, strict=True)), FREQUENCIES)
_VALUES = Kind(_read_values, lambda values: {k: german.typed(v) for k, v in values.items()})
_SERIES = Record(
    SeriesEntry,
    "Reihe",
    Field("code", "code", "Code", codec.SERIES_CODE),
    Field("name", "name", "Bezeichnung", text(200)),
    Field("frequency", "takt", "Takt", _FREQUENCY),
    Field("base_year", "basisjahr", "Basisjahr", codec.YEAR),
    Field("unit", "einheit", "Einheit", text(40)),
    Field("genesis_table", "genesis_tabelle", "GENESIS-Tabelle", text(15, r"\d{5}-\d{4}")),
    Field("genesis_variable", "genesis_merkmal", "GENESIS-Merkmal", text(12, r"[A-Z0-9]+")),
    Field("source", "quelle", "Quelle", text(500)),
    most=200,
)
_STATED = Record(
    StatedEntry,
    "Angabe",
    Field("component", "bestandteil", "Bestandteil", codec.SYMBOL),
    Field("valid_from", "ab", "Datum", DAY),
    Field("values", "werte", "Werte", _VALUES),
    most=2000,
)
_PRICE = Record(
    PriceEntry,
    "Preis",
    Field("component", "bestandteil", "Bestandteil", codec.SYMBOL),
    Field("valid_from", "ab", "Datum", DAY),
    Field("figures", "netto", "Nettopreis", several(NUMBER, codec.ROW.most)),
    Field("gross_figures", "brutto", "Bruttopreis", several(NUMBER, codec.ROW.most)),
    Field("reason", "grund", "Grund", text(500)),
    Field("provisional", "vorlaeufig", "Vorläufig", FLAG),
    most=2000,
)
_VERSION = Record(
    VersionEntry,
    "Version",
    Field("valid_from", "gueltig_ab", "Gültig ab", DAY),
    Field("needs_consent", "zustimmung_noetig", "Zustimmung nötig", FLAG),
    Field("note", "anmerkung", "Anmerkung", text(200)),
    *codec.TERMS.fields,
    Field("stated", "angegebene_werte", "Angegebene Werte", _STATED),
    Field("prices", "preise", "Preise", _PRICE),
    check=_check_version,
)
_CODE_RULE = "Erlaubt sind Buchstaben ohne Umlaute, Ziffern, - und _."
_FILE = Record(
    TariffFile,
    "Tarif",
    Field("code", "tarif", "Kürzel des Tarifs", text(50, r"[-A-Za-z0-9_]+", _CODE_RULE)),
    Field("name", "name", "Name des Tarifs", text(200)),
    Field("network", "netz", "Netz", text(50)),
    Field("note", "anmerkung", "Anmerkung", text(2000)),
    Field("series", "reihen", "Reihen", _SERIES),
    Field("versions", "versionen", "Versionen", _VERSION),
    check=_check_file,
)


def read_file(data: bytes) -> TariffFile:
    if len(data) > MAX_BYTES:
        raise Invalid(f"Eine Tarifdatei darf höchstens {MAX_BYTES // 1000} kB groß sein.")
    content = _plain(decode(data))
    if not isinstance(content, dict) or "format" not in content:
        raise Invalid(f"Das ist keine Tarifdatei: Die Zeile „format: {_FORMAT}“ fehlt.")
    if content.pop("format") != _FORMAT:
        raise Invalid(f"Dieses Programm liest nur Tarifdateien mit „format: {_FORMAT}“.")
    return _FILE.read(content)


class _Dumper(yaml.SafeDumper):
    """Every value is read back as text, so none needs quotes for looking like a number."""

    yaml_implicit_resolvers: dict[Any, Any] = {}


def write_file(file: TariffFile) -> str:
    content = {"format": _FORMAT, **_FILE.write(file)}
    return yaml.dump(content, Dumper=_Dumper, allow_unicode=True, sort_keys=False, width=100)


def _plain(source: str) -> object:
    """Builds lists, dicts and text from the parser's events; tags and aliases never take effect."""
    stack: list[list[Any]] = [[]]
    try:
        for event in yaml.parse(source, Loader=yaml.BaseLoader):
            line = f"Zeile {event.start_mark.line + 1 if event.start_mark else 1}"
            if isinstance(event, yaml.AliasEvent) or getattr(event, "tag", None):
                raise Invalid("Verweise (*) und Typangaben (!) sind nicht erlaubt.", (line,))
            if isinstance(event, yaml.ScalarEvent):
                stack[-1].append(event.value)
            elif isinstance(event, yaml.CollectionStartEvent):
                if len(stack) > _MAX_DEPTH:
                    raise Invalid("Die Datei ist zu tief verschachtelt.", (line,))
                stack.append([])
            elif isinstance(event, yaml.CollectionEndEvent):
                items = stack.pop()
                is_mapping = isinstance(event, yaml.MappingEndEvent)
                stack[-1].append(_mapping(items, line) if is_mapping else items)
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        raise Invalid(
            "Die Datei ist kein gültiges YAML. Prüfen Sie Einrückung (keine Tabulatoren), "
            "Doppelpunkte und Anführungszeichen.",
            (f"Zeile {mark.line + 1}",) if mark else (),
        ) from None
    if len(stack[0]) > 1:
        raise Invalid("Eine Datei darf nur einen Tarif enthalten.")
    return stack[0][0] if stack[0] else None


def _mapping(items: list[Any], line: str) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key, str):
            raise Invalid("Vor einem Doppelpunkt muss ein Name stehen.", (f"Vor {line}",))
        if key in result:
            raise Invalid(f"„{key[:40]}“ steht zweimal im selben Abschnitt.", (f"Vor {line}",))
        result[key] = value
    return result
