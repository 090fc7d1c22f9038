"""The fields of a tariff's terms: their words in a file, their labels and what they accept."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from core.media import Medium
from tariffs.engine import terms, validation
from tariffs.engine.formula import MAX_LENGTH, parse
from tariffs.engine.quantities import Quantity
from tariffs.engine.records import (
    AMOUNT,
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
    whole,
)
from tariffs.engine.series import CODE_PATTERN
from tariffs.engine.terms import Component, Input, Row, SubFormula, TemperatureStep, Terms


def _read_formula(raw: object) -> str:
    formula: str = text(MAX_LENGTH).read(raw)
    parse(formula)
    return " ".join(formula.split())


def _read_day_of_year(raw: object) -> tuple[int, int]:
    value = text(30).read(raw)
    match = re.fullmatch(r"(\d\d?)\.(\d\d?)\.?", value)
    try:
        # No leap year, since an adjustment date has to exist in every year.
        day = date(2001, int(match[2]), int(match[1])) if match else None
    except ValueError:
        day = None
    if day is None:
        raise Invalid(f"„{value}“ ist kein Tag im Jahr wie 01.04.")
    return day.month, day.day


SYMBOL = text(
    20,
    r"(?!(?:x|(?i:min|max))$)[A-Za-zÄÖÜäöüß][A-Za-zÄÖÜäöüß0-9_]*",
    "Ein Kürzel beginnt mit einem Buchstaben, besteht aus Buchstaben, Ziffern und _ "
    "und heißt nicht x, min oder max.",
)
SERIES_CODE = text(80, CODE_PATTERN, "Erlaubt sind Buchstaben, Ziffern und - _ . + /")
YEAR = whole(1900, 2200)
_FORMULA = Kind(_read_formula)
_PLACES = several(whole(0, 8), 3, ";,")
_OFFSET = whole(-120, 24)
_DATES = several(Kind(_read_day_of_year, lambda day: f"{day[1]:02}.{day[0]:02}."), 12, ";,")
_ADJUSTS = Kind(lambda raw: tuple(sorted(set(_DATES.read(raw)))), _DATES.write)
_UNIT = choice(
    {code.replace("/month", "/Monat"): code for code in terms.UNITS},
    {
        code: f"{unit.printed}, einmalig" if unit.kind == "once" else unit.printed
        for code, unit in terms.UNITS.items()
    },
)
_ROUNDING_HELP = "Nachkommastellen. Leer: nicht runden."


def _words(labels: Mapping[Any, str], words: str) -> Kind:
    return choice(dict(zip(words.split(), labels, strict=True)), labels)


INPUT = Record(
    Input,
    "Index",
    Field("symbol", "kuerzel", "Kürzel", SYMBOL),
    Field("label", "name", "Bezeichnung", text(120)),
    Field("series", "reihe", "Reihe", SERIES_CODE),
    Field("role", "art", "Art", _words(terms.ROLES, "brennstoff kosten markt")),
    Field(
        "window", "fenster", "Wert", _words(terms.WINDOWS, "mittel gewichtet monat stand zuletzt")
    ),
    Field("first", "von", "Von Monat", _OFFSET),
    Field("last", "bis", "Bis Monat", _OFFSET),
    Field("anchor", "gezaehlt_ab", "Monat 0 ist der", _words(terms.ANCHORS, "monat jahr")),
    Field("base", "basis", "Basiswert", NUMBER),
    Field("base_year", "basisjahr", "Basisjahr (= 100)", YEAR),
    Field("rounding", "rundung", "Nachkommastellen", _PLACES),
    Field("weights", "gewichte", "Gewichte je Monat", several(AMOUNT, 145), "Etwa 170; 150; 130"),
    Field("weight_series", "gewichtsreihe", "Oder Reihe der Gewichte", SERIES_CODE),
    Field("since", "ab", "Gilt erst ab", DAY, "Löst dann die Größe mit gleichem Kürzel ab."),
    check=validation.check_input,
)
SUB_FORMULA = Record(
    SubFormula,
    "Teilformel",
    Field("symbol", "kuerzel", "Kürzel", SYMBOL),
    Field("formula", "formel", "Formel", _FORMULA),
    Field("base", "basis", "Basiswert", NUMBER),
    Field("rounding", "rundung", "Nachkommastellen", _PLACES),
    most=12,
)
ROW = Record(
    Row,
    "Preisstufe",
    Field("label", "name", "Eigene Bezeichnung", text(100)),
    Field("at_least", "von", "Von (m³/h)", AMOUNT),
    Field("up_to", "bis", "Bis einschließlich", AMOUNT),
    Field("building_types", "gebaeudearten", "Gebäudearten", several(text(60), 12, ";,")),
    Field("base", "basispreis", "Basispreis", NUMBER),
    Field("unit", "einheit", "Abweichende Einheit", _UNIT),
)
TEMPERATURE_STEP = Record(
    TemperatureStep,
    "Rücklaufstufe",
    Field("up_to", "bis", "Bis einschließlich °C", AMOUNT),
    Field("factor", "faktor", "Faktor", AMOUNT),
    most=20,
)
_MEASURE = _words(
    {quantity: f"{quantity.label} in {quantity.unit}" for quantity in Quantity},
    "leistung verbrauch volllaststunden flaeche wohneinheiten volumenstrom ruecklauf",
)
_MEDIUM = _words(
    {medium: medium.label for medium in Medium if medium is not Medium.WATER},
    "waerme kaelte warmwasser kaltwasser heizwasser",
)
COMPONENT = Record(
    Component,
    "Bestandteil",
    Field("code", "kuerzel", "Kürzel", SYMBOL, "Etwa AP, GP oder MP."),
    Field("label", "name", "Bezeichnung", text(100), "So steht sie auf der Rechnung."),
    Field("unit", "einheit", "Einheit", _UNIT),
    Field("base", "basispreis", "Basispreis", NUMBER, "Bei einer Staffel je Preisstufe."),
    Field("formula", "formel", "Formel", _FORMULA),
    Field(
        "formula_unit", "formel_einheit", "Die Formel rechnet in", _UNIT,
        "Nur wenn sie in €/MWh rechnet und in ct/kWh abgerechnet wird, oder umgekehrt.",
    ),
    Field(
        "adjusts", "anpassung", "Anpassungstermine", _ADJUSTS,
        "Etwa „01.01.; 01.07.“. Leer: Ein Preis gilt, bis Sie einen neuen freigeben.",
    ),
    Field("term_rounding", "rundung_glieder", "Rundung der Glieder", _PLACES, _ROUNDING_HELP),
    Field(
        "factor_rounding", "rundung_faktor", "Rundung des Faktors",
        _PLACES, "„5; 4“ rundet erst auf fünf Stellen, dann auf vier.",
    ),
    Field(
        "price_rounding", "rundung_preis", "Rundung des Preises",
        _PLACES, _ROUNDING_HELP,
    ),
    Field("sub_formulas", "teilformeln", "Teilformeln", SUB_FORMULA),
    Field("inputs", "eingangsgroessen", "Indizes", INPUT),
    Field(
        "rows_by", "staffel", "Staffel",
        _words(terms.ROW_CHOICES, "keine zonen stufen gebaeudeart zaehlergroesse"),
    ),
    Field(
        "rows_measure", "staffel_nach", "Gestaffelt nach", _MEASURE,
        "Was die Grenzen messen. Leer: die berechnete Menge, sonst die Leistung.",
    ),
    Field("rows", "zeilen", "Preisstufen", ROW),
    Field("capacity", "leistung", "Leistung", _words(terms.CAPACITIES, "heizung warmwasser beide")),
    Field("minimum_kw", "mindestleistung", "Mindestleistung in kW", AMOUNT),
    Field(
        "started_unit", "je_angefangene", "Je angefangene Einheit von", AMOUNT,
        "Der Preis gilt je Einheit dieser Größe; auch die Grenzen zählen dann Einheiten.",
    ),
    Field(
        "spread", "spreizung", "Spreizung in K", AMOUNT,
        "Nennt der Vertrag keinen Volumenstrom, gilt kW × 860 ÷ Spreizung in l/h.",
    ),
    Field(
        "medium", "medium", "Medium", _MEDIUM,
        "Außer bei Wärme fällt der Preis nur an, solange ein solcher Zähler eingebaut ist.",
    ),
    Field("vat", "ust", "Umsatzsteuer", _words(terms.VATS, "waerme regel ermaessigt keine")),
    Field(
        "applies_to", "auf", "Gilt auf", several(SYMBOL, 40, ";,"),
        "Für einen Prozentsatz oder Höchstpreis: Kürzel früherer Bestandteile, etwa „AP; GP“.",
    ),
    Field("is_cap", "hoechstpreis", "Höchstpreis je kWh", FLAG),
    Field("per_meter", "je_zaehler", "Je Zähler berechnen", FLAG),
    Field("minimum_kwh", "mindestabnahme", "Mindestabnahme in kWh im Jahr", AMOUNT),
    Field("minimum_hours", "mindeststunden", "Oder in Vollbenutzungsstunden", AMOUNT),
    Field(
        "temperature_factor", "ruecklauf_faktor", "Faktor für den Rücklauf", _FORMULA,
        "T ist die Rücklauftemperatur, etwa max(1; 70 / (110 − T)).",
    ),
    Field(
        "temperature_surcharge", "ruecklauf_zuschlag", "Zuschlag für den Rücklauf", _FORMULA,
        "In der Einheit des Preises, etwa 0,05 × max(0; T − 55).",
    ),
    Field("temperature_steps", "ruecklauf_stufen", "Rücklaufstufen", TEMPERATURE_STEP),
    Field("default_temperature", "ruecklauf_standard", "Rücklauf ohne Angabe in °C", AMOUNT),
    Field("highest_temperature", "ruecklauf_hoechstens", "Warnen über °C", AMOUNT),
    Field("levy", "umlage", "Steuer, Abgabe oder Umlage", FLAG),
    Field("valid_from", "gueltig_ab", "Berechnet ab", DAY),
    Field("valid_until", "gueltig_bis", "Berechnet bis einschließlich", DAY),
    Field("individual", "je_vertrag", "Basispreis wird je Vertrag vereinbart", FLAG),
    Field("due_days", "faellig_nach_tagen", "Einmalbetrag fällig nach Tagen", whole(0, 365)),
    Field("note", "anmerkung", "Anmerkung", text(1000)),
    check=validation.check_component,
)  # fmt: skip
TERMS = Record(
    Terms,
    "Tarif",
    Field(
        "day_count", "tageszaehlung", "Tageszählung", _words(terms.DAY_COUNTS, "taggenau 365 30")
    ),
    Field("is_gross", "brutto", "Preise enthalten die Umsatzsteuer", FLAG),
    Field("components", "bestandteile", "Bestandteile", COMPONENT),
    check=validation.check_terms,
)
