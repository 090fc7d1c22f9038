"""The shapes of price that the editor offers, and the fields that each one needs.

A shape only chooses what is shown and what is filled in. A new one is an entry in `SHAPES`.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone

from core import german, typed
from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.quantities import Quantity
from tariffs.engine.records import DAY, Field, Kind, Record
from tariffs.engine.terms import UNITS, Component, Unit

Values = dict[str, str]
"""What is typed, by attribute. A choice is the word that a tariff file uses."""
UNCHOSEN = "?"
"""For a choice that the clerk has to make, although a file may leave it out."""


def respelled(field: Field, text: str, unit: str = "") -> str:
    """A number or day as a tariff file spells it. What is neither stays, and is refused there."""
    with suppress(Refused):
        if field.kind is DAY:
            return typed.day(text, timezone.localdate()).isoformat()
        if isinstance(field.kind, Kind) and field.kind.write is german.typed:
            return german.typed(typed.number(text, typed.Expected(unit or field.label)))
    return text


def kind_of(record: Record[Any], attribute: str) -> Kind:
    kind = next(one.kind for one in record.fields if one.attribute == attribute)
    assert isinstance(kind, Kind)
    return kind


_UNIT = kind_of(codec.COMPONENT, "unit")
UNIT_WORDS: Mapping[str, Unit] = {_UNIT.write(code): unit for code, unit in UNITS.items()}


@dataclass(frozen=True, slots=True)
class Shape:
    key: str
    group: str
    title: str
    example: str
    code: str
    label: str
    units: tuple[str, ...]
    """Those to choose from; the first is chosen."""
    rules: Mapping[str, str] = field(default_factory=dict)
    """The values that make a component this shape."""
    fields: tuple[str, ...] = ()
    """Shown beside name, unit and price. What else applies folds away."""
    usual: Mapping[str, str] = field(default_factory=dict)
    """Further values to start with."""

    def fits(self, values: Values) -> bool:
        follows = all(values.get(name) == word for name, word in self.rules.items())
        return follows and values.get("unit") in self.units


def _units(kind: str, *per: str) -> tuple[str, ...]:
    return tuple(
        word
        for wanted in per or (None,)
        for word, unit in UNIT_WORDS.items()
        if unit.kind == kind and wanted in (None, unit.per)
    )


_USE, _STANDING, _OTHER = "Nach Verbrauch", "Unabhängig vom Verbrauch", "Weitere Preise"
_ENERGY, _PER_KW, _FLAT = _units("energy"), _units("fixed", "kW"), _units("fixed", "")
_PER_FLOW, _FIXED = (
    _units("fixed", "l/h", "m³/h"),
    _units("fixed", "kW", "", "m²", "WE", "l/h", "m³/h"),
)
_WORK, _BASIC, _METER = ("AP", "Arbeitspreis"), ("GP", "Grundpreis"), ("MP", "Messpreis")
_ZONES, _STEPS = {"rows_by": "zonen"}, {"rows_by": "stufen"}
_BY_USE = {"rows_measure": "verbrauch"}

SHAPES = (
    Shape("arbeit", _USE, "Arbeitspreis", "9,50 ct/kWh", *_WORK, _ENERGY),
    Shape(
        "arbeit-zonen", _USE, "Arbeitspreis in Zonen",
        "die ersten 10.000 kWh zu 12 ct, jede weitere zu 10 ct",
        *_WORK, _ENERGY, _ZONES, ("rows_measure",), _BY_USE,
    ),
    Shape(
        "arbeit-stufen", _USE, "Arbeitspreis in Stufen",
        "bis 10.000 kWh alle zu 12 ct, darüber alle zu 10 ct",
        *_WORK, _ENERGY, _STEPS, ("rows_measure",), _BY_USE,
    ),
    Shape(
        "umlage", _USE, "Umlage oder CO₂-Preis", "0,45 ct/kWh ab einem Tag",
        "EP", "Emissionspreis", _ENERGY, {"levy": "ja"}, ("valid_from", "valid_until"),
    ),
    Shape(
        "wasser", _USE, "Wasser je m³", "Warmwasser 9,50 €/m³, Kaltwasser 2,60 €/m³",
        "WP", "Wasserpreis", _units("water"), {}, ("medium", "vat"), {"medium": UNCHOSEN},
    ),
    Shape(
        "kaelte", _USE, "Kälte", "6,40 ct/kWh am Kältezähler",
        "KP", "Arbeitspreis Kälte", _ENERGY, {"medium": "kaelte"}, ("vat",), {"vat": "regel"},
    ),
    Shape("pauschal", _STANDING, "Pauschaler Grundpreis", "30,00 € im Monat", *_BASIC, _FLAT),
    Shape(
        "leistung", _STANDING, "Grundpreis je kW", "42,00 €/kW im Jahr",
        *_BASIC, _PER_KW, {}, ("minimum_kw",),
    ),
    Shape(
        "flaeche", _STANDING, "Grundpreis je m² oder Wohneinheit", "3,95 €/m² im Jahr",
        *_BASIC, _units("fixed", "m²", "WE"),
    ),
    Shape(
        "volumenstrom", _STANDING, "Grundpreis nach Volumenstrom", "3,20 € je l/h im Jahr",
        *_BASIC, _PER_FLOW, {}, ("spread",),
    ),
    Shape(
        "zonen", _STANDING, "Grundpreis in Zonen",
        "die ersten 15 kW zu 50 €, jedes weitere zu 35 €",
        *_BASIC, _FIXED, _ZONES,
    ),
    Shape(
        "stufen", _STANDING, "Grundpreis in Stufen", "bis 20 kW alle zu 40 €, darüber alle zu 35 €",
        *_BASIC, _FIXED, _STEPS, ("rows_measure",),
    ),
    Shape(
        "gebaeude", _STANDING, "Grundpreis nach Gebäudeart", "Reihenhaus 600 €, übrige 900 €",
        *_BASIC, _FLAT + _PER_KW, {"rows_by": "gebaeudeart"},
    ),
    Shape(
        "je-vertrag", _STANDING, "Grundpreis je Vertrag",
        "jeder Vertrag nennt seinen Basispreis, die Formel gilt für alle",
        *_BASIC, _FIXED, {"individual": "ja"}, (), {"base": "100,00"},
    ),
    Shape(
        "zaehler", _STANDING, "Messpreis je Zähler", "96,00 € im Jahr",
        *_METER, _FLAT, {"per_meter": "ja"}, ("medium",),
    ),
    Shape(
        "groesse", _STANDING, "Messpreis nach Zählergröße", "bis 2,5 m³/h 96 €, darüber 180 €",
        *_METER, _FLAT, {"per_meter": "ja", "rows_by": "zaehlergroesse"}, ("medium",),
    ),
    Shape(
        "prozent", _OTHER, "Rabatt oder Aufschlag in Prozent", "−4 % auf Arbeits- und Grundpreis",
        "RB", "Rabatt", _units("percent"), {}, ("applies_to",),
    ),
    Shape(
        "hoechstpreis", _OTHER, "Höchstpreis", "im Mittel höchstens 28 ct/kWh",
        "HP", "Höchstpreis", _ENERGY, {"is_cap": "ja"}, ("applies_to",),
    ),
    Shape(
        "einmalig", _OTHER, "Einmaliger Preis", "Baukostenzuschuss, Hausanschluss",
        "BKZ", "Baukostenzuschuss", _units("once"), {}, ("individual", "due_days"),
    ),
)  # fmt: skip
ANY = Shape("frei", _OTHER, "Anderer Preis", "", "", "", tuple(UNIT_WORDS), {}, ("rows_by",))


def named(key: str) -> Shape | None:
    return next((shape for shape in (*SHAPES, ANY) if shape.key == key), None)


def shape_of(values: Values) -> Shape:
    """The most particular one that fits."""
    fitting = (shape for shape in SHAPES if shape.fits(values))
    return max(fitting, key=lambda shape: len(shape.rules), default=ANY)


def outline(values: Values, rows: Sequence[Values]) -> Component | None:
    """A component of what is chosen so far, to ask for its units and quantities."""
    chosen = ("unit", "rows_by", "rows_measure", "started_unit", "is_cap")
    raw: dict[str, object] = {"kuerzel": "P", "name": "Preis"}
    raw |= {f.key: values.get(f.attribute) for f in codec.COMPONENT.fields if f.attribute in chosen}
    raw["zeilen"] = [{"einheit": row.get("unit")} for row in rows]
    try:
        return codec.COMPONENT.read(raw, trusted=True)
    except Refused:
        return None


def _is_relative(one: Component) -> bool:
    return one.is_cap or one.kind == "percent"


def _is_charged(one: Component) -> bool:
    return one.kind != "once" and not _is_relative(one)


def _is_on_heat(one: Component) -> bool:
    return _is_charged(one) and one.kind != "water"


def _uses_capacity(one: Component) -> bool:
    return bool(one.quantities & {Quantity.CAPACITY, Quantity.FULL_LOAD_HOURS})


_APPLIES: Mapping[str, Callable[[Component], object]] = {
    "base": lambda one: one.rows_by == "none",
    "formula_unit": lambda one: one.kind == "energy",
    "rows_measure": lambda one: one.measure,
    "capacity": lambda one: one.kind == "fixed" or _uses_capacity(one),
    "minimum_kw": _uses_capacity,
    "started_unit": lambda one: one.charged,
    "spread": lambda one: Quantity.FLOW in one.quantities,
    "medium": _is_charged,
    "vat": _is_charged,
    "applies_to": _is_relative,
    "is_cap": lambda one: one.kind == "energy",
    "per_meter": lambda one: one.kind == "fixed" and not one.charged,
    "minimum_kwh": lambda one: one.kind == "energy" and not one.is_cap,
    "minimum_hours": lambda one: one.kind == "energy" and not one.is_cap,
    "temperature_factor": _is_on_heat,
    "temperature_surcharge": _is_on_heat,
    "temperature_steps": _is_on_heat,
    "default_temperature": _is_on_heat,
    "highest_temperature": _is_on_heat,
    "levy": _is_charged,
    "individual": lambda one: one.rows_by == "none",
    "due_days": lambda one: one.kind == "once",
}


def applies(attribute: str, one: Component | None) -> bool:
    """Whether the field can matter to a price of this outline."""
    return one is None or attribute not in _APPLIES or bool(_APPLIES[attribute](one))
