"""Meters with their installations, one per row."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from django.urls import reverse

from core import german, tables
from core.access import Right
from core.errors import Refused
from core.imports.importer import Importer, Run, Switch
from core.imports.lookups import by_number, without_zeros
from core.models import Actor
from core.tables import Row, Table
from core.tables.questions import MissingColumn, Question, Unanswered
from meters.installations.intake import Fitting
from meters.models import Meter
from meters.outcomes import Taken
from meters.table_imports.columns import (
    SUPPLY_POINT_SYNONYMS,
    SUPPLY_POINT_WORDS,
    check_marking,
    fitting_values,
    meter_columns,
)
from meters.table_imports.storing import RECORDS, store_fittings
from networks.models import SupplyPoint

CONFIRM_OVERFLOW = Switch(
    "confirm_overflow",
    "Fallende Stände sind Überläufe des Zählwerks",
    "take falling values as overflows of the register",
)


def stored_numbers(run: Run, rows: Iterable[Row]) -> dict[str, str]:
    """So that a number which lost its zeros in a spreadsheet does not become a second meter."""
    numbers = (row["number"] for row in rows if row["number"])
    meters = by_number(run.visible(Meter.objects.only("number")), numbers)
    return {given: meter.number for given, meter in meters.items()}


def main_points(run: Run, rows: Iterable[Row]) -> dict[str, int]:
    """The supply points that the column „Abzug von“ names."""
    numbers = [row["deducted_from"] for row in rows if row["deducted_from"]]
    points = by_number(run.visible(SupplyPoint.objects.only("number")), numbers) if numbers else {}
    return {given: point.pk for given, point in points.items()}


def unit_of(table: Table, row: Row) -> str:
    """The unit that the row's meter counts in, or ""."""
    return str(row["unit"] or table.preset("unit") or table.unit("opening_value", row))


def fitting_of(
    run: Run, row: Row, supply_point_id: int, numbers: Mapping[str, str], mains: Mapping[str, int]
) -> Fitting:
    if not (counts_in := unit_of(run.table, row)):
        raise Unanswered(f"Zu Zähler {row['number']} fehlt die Einheit.", field="unit")
    for key in ("opening_value", "closing_value"):
        unit = run.table.unit(key, row)
        if unit and row[key] and unit != counts_in:
            raise Refused(f"Die Spalte ist in {unit}, der Zähler zählt {counts_in}.", field=key)
    check_marking(row.values, run.today)
    values = fitting_values(row.values | {"unit": counts_in})
    values["number"] = numbers.get(row["number"], row["number"])
    if (main := values.pop("deducted_from", None)) and main not in mains:
        raise Refused(f"Die Abnahmestelle „{main}“ ist unbekannt.", field="deducted_from")
    return Fitting(
        supply_point_id=supply_point_id,
        overflow=CONFIRM_OVERFLOW.name in run.switches,
        deducted_from_id=mains.get(main),
        **values,
    )


def _by_supply_point(row: Row) -> tuple[str, int]:
    return without_zeros(row["supply_point_id"]), row["installed_on"].toordinal()


class MeterImporter(Importer):
    key = "zaehler"
    title = "Zähler"
    description = (
        "Eine Zeile je Einbau eines Zählers, mit Einbaustand und gegebenenfalls dem Ausbau. "
        "Die Abnahmestellen müssen schon angelegt sein, etwa durch den Import der Verträge."
    )
    right = Right.METERS
    order = 20
    columns = (
        tables.identifier(
            "supply_point_id",
            "Abnahmestelle",
            *SUPPLY_POINT_SYNONYMS,
            also=SUPPLY_POINT_WORDS,
            required=True,
            example="A-1001",
        ),
        *meter_columns(required=True),
    )
    switches = (CONFIRM_OVERFLOW,)
    records = RECORDS

    def questions(self, table: Table, *, actor: Actor, today: date) -> Iterator[Question]:
        lacking = [row for row in table.sample if not unit_of(table, row)]
        if lacking and table.has("opening_value") and not table.has("unit"):
            yield MissingColumn(table.column("unit"), "Es fehlt die Spalte „Einheit“.")

    def load(self, run: Run) -> None:
        completed = 0
        for chunk in run.sorted_chunks(_by_supply_point, 500):
            fittings = self._fittings(run, chunk)
            outcomes = store_fittings(run, list(fittings.values()), list(fittings))
            for number, outcome in zip(fittings, outcomes, strict=True):
                if isinstance(outcome, Refused):
                    run.reject(number, outcome.message, outcome.field)
                elif outcome is Taken.UNCHANGED:
                    run.unchanged += 1
                else:
                    run.created += 1
                    completed += outcome is Taken.REPLACED
        if completed and not run.change_count:
            count = german.counted(completed, "Zeile ergänzt", "Zeilen ergänzen")
            run.note(f"{count} einen schon erfassten Zähler.")
        run.link("Zu den Zählern", reverse("meters:meters"))
        run.link("Zählerstände importieren", reverse("core:import-upload", args=["zaehlerstaende"]))

    def _fittings(self, run: Run, chunk: list[Row]) -> dict[int, Fitting]:
        numbers = (row["supply_point_id"] for row in chunk)
        points = by_number(run.visible(SupplyPoint.objects.only("number")), numbers)
        meter_numbers, mains = stored_numbers(run, chunk), main_points(run, chunk)
        fittings = {}
        for row in chunk:
            try:
                if (number := row["supply_point_id"]) not in points:
                    raise Refused(
                        f"Die Abnahmestelle „{number}“ ist unbekannt. "
                        "Bitte importieren Sie zuerst die Verträge oder legen Sie sie an.",
                        field="supply_point_id",
                    )
                point = points[number].pk
                fittings[row.number] = fitting_of(run, row, point, meter_numbers, mains)
            except Refused as refusal:
                run.refuse(row.number, refusal)
        return fittings
