"""The columns that describe a meter and its installation, here and on a contract sheet."""

from collections.abc import Mapping
from typing import Any

from core import tables
from core.media import Medium
from core.tables import Column

NUMBER_SYNONYMS = (
    "Zähler", "Wärmezähler", "Wärmemengenzähler", "WMZ", "WMZ-Nummer", "Gerätenummer",
    "Seriennummer", "Zähler-ID", "Meter", "Meter number",
)  # fmt: skip
SUPPLY_POINT_SYNONYMS = (
    "Abnahmestellennummer", "Verbrauchsstelle", "Verbrauchsstellennummer", "Lieferstelle",
    "Lieferstellennummer", "Anschlussnummer", "Objektnummer",
)  # fmt: skip
UNIT_SPELLINGS = {
    "kWh": ("Kilowattstunde", "Kilowattstunden"),
    "MWh": ("Megawattstunde", "Megawattstunden"),
    "GJ": ("Gigajoule",),
    "m³": ("cbm", "Kubikmeter"),
}
_MEDIA = {
    Medium.HEAT: ("Fernwärme", "Nahwärme", "Heizung"),
    Medium.COOLING: ("Fernkälte", "Kühlung"),
    Medium.HOT_WATER: ("WW", "Trinkwarmwasser"),
    Medium.COLD_WATER: ("Trinkwasser", "Frischwasser"),
    Medium.HEATING_WATER: ("Nachspeisewasser", "Netzwasser"),
    Medium.WATER: (),
}


def meter_columns(*, required: bool) -> tuple[Column, ...]:
    """Each key is the name of an attribute of `Fitting`, but for `deducted_from`."""
    units = tuple(UNIT_SPELLINGS)
    return (
        tables.identifier(
            "number", "Zählernummer", *NUMBER_SYNONYMS, required=required, example="00410001"
        ),
        tables.number(
            "size", "Größe", "Zählergröße", "Nenndurchfluss", "qp", "Qn",
            places=2, minimum=0, maximum=100_000, units=["m³/h"], example="1,5",
            hint="Nenndurchfluss in m³/h",
        ),
        tables.choice(
            "unit", "Einheit", "Maßeinheit", "Zählereinheit",
            choices=UNIT_SPELLINGS, required=required, example="kWh",
        ),
        tables.day(
            "installed_on", "Einbau", "Einbaudatum", "Eingebaut am", "Einbau am",
            required=required, example="01.01.2025", hint="" if required else "Sonst Lieferbeginn",
        ),
        tables.number(
            "opening_value", "Einbaustand", "Anfangsstand", "Stand bei Einbau", "Startstand",
            minimum=0, units=units, required=required, example="0",
            hint="In der Einheit des Zählers",
        ),
        tables.day(
            "removed_on", "Ausbau", "Ausbaudatum", "Ausgebaut am", "Ausbau am", open_end=True,
            hint="Beim Zählerwechsel derselbe Tag wie der Einbau des neuen Zählers",
        ),
        tables.number(
            "closing_value", "Ausbaustand", "Endstand", "Stand bei Ausbau", "Schlussstand",
            minimum=0, units=units,
        ),
        tables.custom(
            "marking_year", "Eichjahr", "Kennzeichnungsjahr", "Eichung",
            parse=_marking_year, example="2024", hint="Auch wie auf dem Zähler: M24",
        ),
        tables.flag("remote_readable", "Fernablesbar", "Fernauslesbar", "Funk"),
        tables.text("manufacturer", "Hersteller", "Fabrikat", max_length=100),
        tables.text("model", "Zählertyp", "Modell", max_length=100),
        tables.number(
            "digits", "Vorkommastellen", "Stellen", places=0, minimum=1, maximum=9,
            hint="Für den Überlauf des Zählwerks",
        ),
        tables.identifier("radio_id", "Funkadresse", "Funk-ID", "Sekundäradresse"),
        tables.choice(
            "medium", "Medium", "Messmedium",
            choices={medium.value: (medium.label, *words) for medium, words in _MEDIA.items()},
            names=[medium.label for medium in _MEDIA], hint="Ohne Angabe Wärme, bei m³ Wasser",
        ),
        tables.identifier(
            "deducted_from", "Abzug von", "Unterzähler von",
            hint="Bei einem Unterzähler die Abnahmestelle des Hauptzählers",
        ),
    )  # fmt: skip


def _marking_year(cell: Any) -> int:
    digits = str(getattr(cell, "year", cell)).upper().removeprefix("DE-").removeprefix("M").strip()
    if digits.isascii() and digits.isdigit() and len(digits) in (2, 4):
        year = int(digits) + (2000 if len(digits) == 2 else 0)
        if 1970 <= year < 2100:
            return year
    raise tables.BadValue("Erwartet wird ein Jahr wie 2024 oder M24.")


def fitting_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """A row's meter columns as arguments of `Fitting`, `deducted_from` being a number."""
    given = {key: values[key] for key in _KEYS if values[key] is not None}
    if given.get("medium") == Medium.WATER and given.get("unit") == "m³":
        del given["medium"]
    if "digits" in given:
        given["digits"] = int(given["digits"])
    return given


_KEYS = tuple(column.key for column in meter_columns(required=False))
