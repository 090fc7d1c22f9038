"""The columns that describe a meter and its installation, here and on a contract sheet."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from core import tables
from core.errors import Refused
from core.media import Medium
from core.tables import Column, Doubt
from core.tables.wording import compounds
from meters import calibration

NUMBER_SYNONYMS = (
    "Zähler", "Wärmezähler", "Wärmemengenzähler", "WMZ", "WMZ-Nummer", "Gerätenummer",
    "Seriennummer", "Zähler-ID", "Meter", "Meter number",
)  # fmt: skip
NUMBER_WORDS = (
    *compounds(
        ("Wärmezähler", "Wärmemengenzähler", "Wärmemesser", "Messgerät", "Zähler", "WZ", "Z",
         "Fabrik", "Fabrikations", "Werk", "Serien", "Gerät", "Geräte", "WMZ"),
        ("Nr", "ID", "Seriennummer"),
    ),
    "S/N", "Serial", "Serial number", "Meter ID",
)  # fmt: skip
SUPPLY_POINT_WORDS = compounds(
    ("Abnahmestelle", "Abnahmestellen", "Verbrauchsstelle", "Lieferstelle", "Anschluss", "Objekt",
     "Hausanschluss", "Station", "Übergabestation", "Anlage", "Anlagen", "Liegenschaft",
     "Entnahmestelle", "Entnahmestellen"),
    ("Nr", "ID"),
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
    """Each key is the name of an attribute of `Fitting`, but for `deducted_from` and
    `calibrated_until`. They are not `required` on a contract sheet, where the row decides what
    "Anfangsstand" and "Endstand" mean."""
    units = tuple(UNIT_SPELLINGS)
    opening = ("Anfangsstand", "Startstand") if required else ()
    closing = ("Endstand", "Schlussstand") if required else ()
    return (
        tables.identifier(
            "number", "Zählernummer", *NUMBER_SYNONYMS, also=NUMBER_WORDS, required=required,
            example="00410001",
        ),
        tables.number(
            "size", "Größe", "Zählergröße", "Nenndurchfluss", "qp", "Qn",
            places=2, minimum=0, maximum=100_000, units=["m³/h"], example="1,5",
            hint="Nenndurchfluss in m³/h",
        ),
        tables.choice(
            "unit", "Einheit", "Maßeinheit", "Zählereinheit",
            choices=UNIT_SPELLINGS, required=required, example="kWh",
            unless=("opening_value",), set_by_importer=True, also=("Messeinheit",),
        ),
        tables.day(
            "installed_on", "Einbau", "Einbaudatum", "Eingebaut am", "Einbau am",
            also=("Zählereinbau", "Eingebaut", "Zähler seit", "Montagedatum", "Einbautag"),
            fillers=frozenset({"zaehler", "zaehlers", "wmz"}),
            required=required, example="01.01.2025", hint="" if required else "Sonst Lieferbeginn",
        ),
        tables.number(
            "opening_value", "Einbaustand", "Stand bei Einbau", *opening,
            also=("Zählerstand bei Einbau", "Stand Einbau", "Zählerstand Einbau", "Einbauwert"),
            set_by_importer=not required,
            minimum=0, units=units, required=required, example="0",
            hint="In der Einheit des Zählers",
        ),
        tables.day(
            "removed_on", "Ausbau", "Ausbaudatum", "Ausgebaut am", "Ausbau am", open_end=True,
            hint="Beim Zählerwechsel derselbe Tag wie der Einbau des neuen Zählers",
        ),
        tables.number(
            "closing_value", "Ausbaustand", "Stand bei Ausbau", *closing,
            also=("Zählerstand bei Ausbau", "Stand Ausbau", "Zählerstand Ausbau", "Ausbauwert"),
            minimum=0, units=units,
        ),
        tables.custom(
            "marking_year", "Eichjahr", "Kennzeichnungsjahr",
            doubt=Doubt(("Eichung", "Eichdatum", "Geeicht"), ("calibrated_until",)),
            also=("Geeicht am", "Letzte Eichung", "Jahr der Eichung", "Jahr Eichung"),
            parse=_year, example="2024", hint="Auch wie auf dem Zähler: M24",
        ),
        tables.custom(
            "calibrated_until", "Geeicht bis", parse=_year, in_template=False,
            also=(
                "Eichung bis", "Eichfrist", "Eichfrist bis", "Eichfristende", "Ende Eichfrist",
                "Eichgültigkeit", "Eichablauf", "Ablauf Eichung", "Ablauf Eichfrist",
                "Nächste Eichung", "Eichung fällig",
            ),
            hint="Das letzte Jahr der Eichfrist, statt des Eichjahrs",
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


def _year(cell: Any) -> int | None:
    if cell in ("-", "–"):
        return None
    text = str(getattr(cell, "year", cell)).upper().removeprefix("DE-").removeprefix("M").strip()
    text = re.sub(r"^([0-9]{4})[.,]0$", r"\1", text)
    found = re.fullmatch(r"(?:[0-9]{1,2}[./]){1,2}([0-9]{2,4})|([0-9]{4})(?:-[0-9]{2}){1,2}", text)
    digits = found[1] or found[2] if found else text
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
    if last_year := given.pop("calibrated_until", None):
        given.setdefault("marking_year", calibration.last_marking_year(last_year))
    return given


def check_marking(values: Mapping[str, Any], today: date) -> None:
    if (year := fitting_values(values).get("marking_year", 0)) > today.year:
        raise Refused(
            f"Das Eichjahr {year} liegt in der Zukunft. Das Ende der Eichfrist gehört in die "
            "Spalte „Geeicht bis“.",
            field="marking_year" if values["marking_year"] else "calibrated_until",
        )


_KEYS = tuple(column.key for column in meter_columns(required=False))
