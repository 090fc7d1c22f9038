"""The sample customer of the trial calculation."""

from collections.abc import Mapping
from datetime import date

from core import german
from tariffs.engine.records import AMOUNT, DAY, Field, Record, text, whole
from tariffs.engine.terms import Terms
from tariffs.engine.trial import Sample
from tariffs.forms.editor.shapes import Values, respelled

SAMPLE = Record(
    Sample,
    "Proberechnung",
    Field("kwh", "kwh", "Wärme im Jahr, kWh", AMOUNT),
    Field("capacity_kw", "capacity_kw", "Leistung in kW", AMOUNT),
    Field("day", "day", "Stichtag", DAY),
    Field("heated_area", "heated_area", "Fläche in m²", AMOUNT),
    Field("dwellings", "dwellings", "Wohneinheiten", whole(1, 9999)),
    Field("flow", "flow", "Volumenstrom, l/h", AMOUNT),
    Field("cooling", "cooling", "Kälte im Jahr, kWh", AMOUNT),
    Field("water", "water", "Je Wasserzähler, m³", AMOUNT),
    Field("return_temperature", "return_temperature", "Rücklauf in °C", AMOUNT),
    Field("meter_size", "meter_size", "Zählergröße, m³/h", AMOUNT),
    Field("building_type", "building_type", "Gebäudeart", text(60)),
)
PREFIX = "sample-"
_USUAL = {
    "kwh": "18000", "capacity_kw": "15", "heated_area": "140", "dwellings": "1", "flow": "400",
    "cooling": "3000", "water": "30", "meter_size": "1,5",
}  # fmt: skip


def usual(terms: Terms, day: date) -> Values:
    """A detached house that the tariff has a row for."""
    values = {**_USUAL, "day": german.day(day)}
    for component in terms.components:
        row = component.price_rows[0]
        if row.building_types:
            values["building_type"] = row.building_types[0]
        if component.rows_by == "meter_size" and row.up_to:
            values["meter_size"] = AMOUNT.write(row.up_to)
    return values


def typed(data: Mapping[str, str]) -> Values:
    values = {}
    for field in SAMPLE.fields:
        text = data.get(PREFIX + field.attribute, _USUAL.get(field.attribute, ""))
        values[field.attribute] = respelled(field, text)
    return values
