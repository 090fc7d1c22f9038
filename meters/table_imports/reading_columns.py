"""The columns of a table of readings."""

import re
from datetime import date

from core import tables
from core.tables.cells import LeftOut, folded
from core.tables.remarks import says_there_is_none
from meters.table_imports import across
from meters.table_imports.columns import NUMBER_SYNONYMS, NUMBER_WORDS, UNIT_SPELLINGS

_KINDS = {
    "staff": ("Mitarbeiter", "Ablesung", "abgelesen", "Ableser", "Versorger"),
    "customer": ("Kunde", "Selbstablesung", "Kundenablesung", "Karte"),
    "remote": ("Fernablesung", "Fernauslesung", "fernabgelesen", "Funk", "fern"),
    "estimated": ("geschätzt", "Schätzung"),
}
_NO_METERS = re.compile(r"e?hkve?|heizkostenverteiler|r[wa]?m|rauch\w*melder|(strom|gas)(zaehler)?")
_WATER = re.compile(r"[kw]?wz|[kw]w|\w*wasser\w*")
DUE_DAY_HEADINGS = re.compile(r"stichtag|abrechnungs")
READ_ON_WORDS = (
    "Datum der Ablesung", "Datum Ablesung", "Ablesung am", "Ablesung vom", "Ablesezeitpunkt",
    "Auslesedatum", "Ausgelesen am", "Auslesezeitpunkt", "Stand am", "Stand vom", "Ablesetermin",
    "Datum Zählerstand", "Letzte Ablesung am", "Datum letzte Ablesung",
)  # fmt: skip


def _is_water_meter(cell: str | date) -> bool:
    kind = folded(str(cell))
    if _NO_METERS.fullmatch(kind):
        raise LeftOut(f"Ein Gerät der Art „{cell}“ wird hier nicht abgerechnet.")
    return bool(_WATER.fullmatch(kind))


def _year(cell: str | date) -> int | None:
    found = re.fullmatch(r"(20[0-9]{2})", str(cell))
    return int(found[1]) if found else None


# fmt: off
COLUMNS = (
    tables.identifier(
        "number", "Zählernummer", *NUMBER_SYNONYMS, also=NUMBER_WORDS, required=True,
        example="00410001",
    ),
    tables.day(
        "day", "Datum", "Ablesedatum", "Ablesetag", "Abgelesen am", "Stichtag", "Tag", "Date",
        "Zeitpunkt", required=True, unless=(across.KEY,), stamped=True, example="31.12.2025",
        also=(
            *READ_ON_WORDS, "Zeitstempel", "Timestamp", "Datum Uhrzeit", "Datum Zeit",
            "Stichtagsdatum", "Messzeitpunkt",
        ),
        hint="Ein Stand um 00:00 Uhr gilt für den Tag davor",
    ),
    tables.number(
        "value", "Stand", "Zählerstand", "Ablesewert", "Ablesestand", "Messwert", "Wert",
        "Reading", minimum=0, units=tuple(UNIT_SPELLINGS), required=True,
        unless=(across.KEY, "due_value"), remarks=says_there_is_none, example="12480",
        also=("Zählerwert", "Abgelesener Stand", "Abgelesener Wert", "Energie", "Wärmeenergie"),
        hint="Wie auf dem Zähler",
    ),
    tables.number(
        "due_value", "Stichtagswert", minimum=0, units=tuple(UNIT_SPELLINGS), in_template=False,
        also=("Stichtagsstand", "Stand am Stichtag", "Stand Stichtag", "Wert am Stichtag",
              "Wert Stichtag", "Zählerstand Stichtag", "Zählerstand am Stichtag"),
        remarks=says_there_is_none, hint="Gilt statt „Stand“, wenn das Datum der Stichtag ist",
    ),
    across.COLUMN,
    tables.custom(
        "year", "Jahr", also=("Abrechnungsjahr",), parse=_year, in_template=False,
        hint="Für Stände nebeneinander, deren Überschriften kein Jahr nennen",
    ),
    tables.choice(
        "unit", "Einheit", "Maßeinheit", choices=UNIT_SPELLINGS, set_by_importer=True,
        hint="Nur nötig, wenn der Stand nicht in der Einheit des Zählers angegeben ist",
    ),
    tables.choice(
        "kind", "Ableseart", "Art der Ablesung", choices=_KINDS,
        names=[spellings[0] for spellings in _KINDS.values()],
    ),
    tables.flag("overflow", "Überlauf", hint="„ja“ bestätigt einen fallenden Stand"),
    tables.text("note", "Bemerkung", "Notiz", "Kommentar"),
    tables.custom(
        "is_water", "Geräteart", also=("Gerätetyp", "Zählerart", "Medium", "Sparte"),
        parse=_is_water_meter, in_template=False, names={True: "Wasser", False: "Wärme"},
        hint="Heizkostenverteiler und Wasserzähler, die nicht erfasst sind, werden ausgelassen",
    ),
)
# fmt: on
