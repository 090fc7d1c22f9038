"""Readings, one per row."""

from collections import Counter
from pathlib import Path

from django.urls import reverse

from core import german, tables
from core.access import Right
from core.errors import Refused
from core.imports.importer import Importer, Run, Switch
from core.imports.lookups import without_zeros
from core.tables import Row
from meters.gateways import importing as gateway_files
from meters.outcomes import Taken
from meters.readings.intake import Entry, take_readings
from meters.table_imports.columns import NUMBER_SYNONYMS, UNIT_SPELLINGS
from meters.table_imports.fittings import CONFIRM_OVERFLOW

_KINDS = {
    "staff": ("Mitarbeiter", "Ablesung", "abgelesen", "Ableser", "Versorger"),
    "customer": ("Kunde", "Selbstablesung", "Kundenablesung", "Karte"),
    "remote": ("Fernablesung", "Fernauslesung", "fernabgelesen", "Funk", "fern"),
    "estimated": ("geschätzt", "Schätzung"),
}
_CONFIRM_DOUBTFUL = Switch(
    "confirm_doubtful",
    "Auffällige Stände dieser Tabelle sind geprüft und richtig",
    "accept a table's doubtful values as checked, also those that already wait for review",
)
_MOST_NAMED = 20


def _by_meter(row: Row) -> tuple[str, int]:
    return without_zeros(row["number"]), row["day"].toordinal()


class ReadingImporter(Importer):
    key = "zaehlerstaende"
    title = "Zählerstände"
    description = (
        "Eine Zeile je Zählerstand, in beliebiger Reihenfolge. "
        "Ein Stand gilt zum Ende seines Tages. Auch Dateien von Gateways werden erkannt: "
        "JSON-Zeilen von wmbusmeters, XML von libmbus und Berichte von Elvaco."
    )
    right = Right.METERS
    order = 30
    columns = (
        tables.identifier(
            "number", "Zählernummer", *NUMBER_SYNONYMS, required=True, example="00410001"
        ),
        tables.day(
            "day", "Datum", "Ablesedatum", "Ablesetag", "Abgelesen am", "Stichtag", "Tag", "Date",
            "Zeitpunkt", required=True, example="31.12.2025",
        ),
        tables.number(
            "value", "Stand", "Zählerstand", "Ablesewert", "Ablesestand", "Messwert", "Wert",
            "Reading", minimum=0, units=tuple(UNIT_SPELLINGS), required=True, example="12480",
            hint="Wie auf dem Zähler",
        ),
        tables.choice(
            "unit", "Einheit", "Maßeinheit", choices=UNIT_SPELLINGS,
            hint="Nur nötig, wenn der Stand nicht in der Einheit des Zählers angegeben ist",
        ),
        tables.choice(
            "kind", "Ableseart", "Art der Ablesung", choices=_KINDS,
            names=[spellings[0] for spellings in _KINDS.values()],
        ),
        tables.flag("overflow", "Überlauf", hint="„ja“ bestätigt einen fallenden Stand"),
        tables.text("note", "Bemerkung", "Notiz", "Kommentar"),
    )  # fmt: skip
    switches = (CONFIRM_OVERFLOW, _CONFIRM_DOUBTFUL, gateway_files.READ_TODAY)

    def is_table(self, path: Path) -> bool:
        return not gateway_files.recognises(path)

    def load(self, run: Run) -> None:
        if not run.is_table:
            gateway_files.load(run)
            return
        counts: Counter[Taken] = Counter()
        overflow = CONFIRM_OVERFLOW.name in run.switches
        unit = run.table.unit("value") or None
        for chunk in run.sorted_chunks(_by_meter, 4000):
            entries = [
                Entry(
                    number=row["number"],
                    day=row["day"],
                    value=row["value"],
                    kind=row["kind"] or "staff",
                    unit=row["unit"] or unit,
                    overflow=overflow if row["overflow"] is None else row["overflow"],
                    note=row["note"] or "",
                    checked=_CONFIRM_DOUBTFUL.name in run.switches,
                )
                for row in chunk
            ]
            outcomes = take_readings(entries, actor=run.actor, today=run.today)
            for row, outcome in zip(chunk, outcomes, strict=True):
                if isinstance(outcome, Refused):
                    run.reject(row.number, outcome.message, outcome.field)
                else:
                    counts[outcome] += 1
                    if outcome is Taken.DOUBTFUL and counts[outcome] <= _MOST_NAMED:
                        run.note(
                            f"Zeile {row.number}: Der Stand des Zählers {row['number']} vom "
                            f"{german.day(row['day'])} wartet auf Prüfung."
                        )
        run.unchanged = counts.pop(Taken.UNCHANGED, 0)
        run.created = counts.total()
        if replaced := counts[Taken.REPLACED]:
            count = german.counted(replaced, "Stand ersetzt", "Stände ersetzen")
            run.note(f"{count} eine Schätzung oder einen ungeprüften Stand.")
        if doubtful := counts[Taken.DOUBTFUL]:
            count = german.counted(doubtful, "Stand ist", "Stände sind")
            run.note(f"{count} auffällig. Auffällige Stände werden erst nach Prüfung abgerechnet.")
            run.report("in_review", "Davon zu prüfen", doubtful)
            run.link("Auffällige Stände prüfen", reverse("meters:review"))
        run.link("Zu den Zählern", reverse("meters:meters"))
