"""Readings: one in each row, or several side by side."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from django.urls import reverse

from core import german
from core.access import Right
from core.errors import Refused
from core.imports.importer import Importer, Run, Switch
from core.imports.lookups import without_zeros
from core.models import Actor
from core.periods import DAY, Period, months_later
from core.tables import Row, Table
from core.tables.cells import Midnight, folded
from core.tables.questions import Question, Unanswered, ValueQuestion
from meters import units
from meters.gateways import importing as gateway_files
from meters.models import Installation, Meter
from meters.outcomes import Outcome, Taken
from meters.readings.intake import Entry, NotInstalled
from meters.readings.numbers import NoSuchMeter, find_meters
from meters.table_imports import across
from meters.table_imports.across import Kind, When
from meters.table_imports.fittings import CONFIRM_OVERFLOW
from meters.table_imports.reading_columns import COLUMNS, DUE_DAY_HEADINGS
from meters.table_imports.storing import RECORDS, store_readings

_CONFIRM_DOUBTFUL = Switch(
    "confirm_doubtful",
    "Auffällige Stände dieser Tabelle sind geprüft und richtig",
    "accept a table's doubtful values as checked, also those that already wait for review",
)
_MOST_NAMED = 20
_NO_YEAR = "Zu welchem Jahr gehören die Stände, deren Überschriften keines nennen?"


def _by_meter(row: Row) -> tuple[str, int]:
    return without_zeros(row["number"]), row["day"].toordinal() if row["day"] else 0


class ReadingImporter(Importer):
    key = "zaehlerstaende"
    title = "Zählerstände"
    description = (
        "Eine Zeile je Zählerstand in beliebiger Reihenfolge, oder mehrere Stände nebeneinander. "
        "Ein Stand gilt zum Ende seines Tages. Auch Dateien von Gateways werden erkannt: "
        "JSON-Zeilen von wmbusmeters, XML von libmbus und Berichte von Elvaco."
    )
    right = Right.METERS
    order = 30
    columns = COLUMNS
    records = RECORDS
    switches = (CONFIRM_OVERFLOW, _CONFIRM_DOUBTFUL, gateway_files.READ_TODAY)

    def is_table(self, path: Path) -> bool:
        return not gateway_files.recognises(path)

    def questions(self, table: Table, *, actor: Actor, today: date) -> Iterator[Question]:
        sheet = _Sheet(table)
        rows = [row for row in table.sample if row["number"] and sheet.lacks_year(row)]
        if rows and not _open_years({row["number"] for row in rows}):
            yield ValueQuestion(table.column("year"), _NO_YEAR)

    def load(self, run: Run) -> None:
        if not run.is_table:
            gateway_files.load(run)
            return
        loader = _Loader(run)
        for chunk in run.sorted_chunks(_by_meter, 500 if run.table.has(across.KEY) else 4000):
            loader.take(chunk)
        if replaced := loader.counts[Taken.REPLACED] - run.change_count:
            count = german.counted(replaced, "Stand ersetzt", "Stände ersetzen")
            run.note(f"{count} eine Schätzung oder einen ungeprüften Stand.")
        if doubtful := loader.counts[Taken.DOUBTFUL]:
            note_doubtful(run, doubtful)
        run.link("Zu den Zählern", reverse("meters:meters"))


def note_doubtful(run: Run, doubtful: int) -> None:
    count = german.counted(doubtful, "Stand ist", "Stände sind")
    run.note(f"{count} auffällig. Auffällige Stände werden erst nach Prüfung abgerechnet.")
    run.report("in_review", "Davon zu prüfen", doubtful)
    run.link("Auffällige Stände prüfen", reverse("meters:review"))


def _open_years(numbers: set[str]) -> dict[str, Period]:
    found = find_meters(numbers, Meter.objects.all())
    meters = {number: pk for number, pk in found.items() if isinstance(pk, int)}
    fitted = Installation.objects.filter(meter__in=meters.values()).order_by("first_day")
    places = dict(fitted.values_list("meter_id", "supply_point_id"))
    years = {
        pk: y for source in across.open_years for pk, y in source(set(places.values())).items()
    }
    return {number: years[places[pk]] for number, pk in meters.items() if places.get(pk) in years}


class _Cell(NamedTuple):
    key: str
    when: When | None
    day: date
    value: Decimal | None


class _Sheet:
    """Dates the values of a row."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.whens = across.variants(table)
        self.value_key = self._value_key()
        if self.value_key:  # Beside the row's own reading, "alt" is only there to compare with.
            self.whens = [when for when in self.whens if not (when.is_old or when.is_new)]
        months = [when.month for when in self.whens if when.kind is Kind.MONTH]
        self._first_month = months[0] if months != sorted(months) else 1
        self._title_year = table.layout.title_year

    def _value_key(self) -> str:
        table = self.table
        if not table.has("due_value"):
            return "value" if table.has("value") else ""
        is_due_day = not table.has("day") or DUE_DAY_HEADINGS.search(folded(table.heading("day")))
        if not table.has("value"):
            return "due_value"
        return "due_value" if is_due_day and not table.headings_of("value")[0].mapped else "value"

    def named_year(self, row: Row) -> Period | None:
        """The twelve months that end in the year which the row or the sheet's title names."""
        if not (year := row["year"] or self._title_year):
            return None
        first = date(year - (self._first_month > 1), self._first_month, 1)
        return Period(first, months_later(first, 12) - DAY)

    def lacks_year(self, row: Row) -> bool:
        return self.named_year(row) is None and any(
            when.needs_year and not when.is_old and not (when.is_new and row["day"])
            for when in self.whens
        )

    def cells(self, row: Row, day: date | None, open_year: Period | None) -> Iterator[_Cell]:
        if self.value_key:
            if day is None and row[self.value_key] is not None:
                raise Unanswered("Die Angabe fehlt.", field="day")
            yield _Cell(self.value_key, None, day or date.min, row[self.value_key])
        if not self.whens:
            return
        year = self.named_year(row) or open_year
        if year and open_year and year.last.year == open_year.last.year:
            has_months = any(when.kind is Kind.MONTH for when in self.whens)
            year = year if has_months else open_year
        for when, value in (row[across.KEY] or {}).items():
            if when not in self.whens:
                continue
            if when.is_old:
                # In a later year or a monthly list, nothing tells when the old value was read.
                if (
                    open_year
                    and year == open_year
                    and abs((day or year.last) - year.last).days < 28
                ):
                    yield _Cell(across.KEY, when, year.first - DAY, value)
            elif dated := day if when.is_new and day else when.within(year):
                yield _Cell(across.KEY, when, dated, value)
            else:
                raise Unanswered(_NO_YEAR, field="year")


class _Loader:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.sheet = _Sheet(run.table)
        self.counts: Counter[Taken] = Counter()

    def take(self, rows: list[Row]) -> None:
        """A row is never half saved: once some of its cells are refused, the others go too."""
        run = self.run
        years = _open_years({row["number"] for row in rows}) if self.sheet.whens else {}
        found: list[tuple[Row, _Cell, Entry]] = []
        for row in rows:
            try:
                found += self._entries(row, years.get(row["number"]))
            except Refused as refusal:
                run.refuse(row.number, refusal)
        while found:
            with run.savepoint() as step:
                entries, numbers = [one[2] for one in found], [one[0].number for one in found]
                results = list(zip(found, store_readings(run, entries, numbers), strict=True))
                bad = {one[0].number for one, outcome in results if _is_error(*one, outcome)}
                step.undo = bool(bad and self.sheet.whens)
            self._count(
                [pair for pair in results if not step.undo or pair[0][0].number in bad], bad
            )
            found = [one for one in found if step.undo and one[0].number not in bad]

    def _entries(self, row: Row, year: Period | None) -> list[tuple[Row, _Cell, Entry]]:
        run, table = self.run, self.run.table
        day = row["day"]
        if (
            isinstance(day, Midnight)
            and (day := across.reading_day(day, table, "day")) != row["day"]
        ):
            run.note("Ein Stand um 00:00 Uhr gilt für das Ende des Tages davor.")
        entries: list[tuple[Row, _Cell, Entry]] = []
        unread: list[_Cell] = []
        for cell in self.sheet.cells(row, day, year):
            # In a row of readings, 0 is what a formula makes of a month that is not read yet.
            if cell.value is None or (
                cell.when and not cell.value and entries and entries[-1][2].value
            ):
                unread += [cell] if cell.day <= run.today else []
                continue
            if cell.when and cell.when.needs_year and cell.when.kind is Kind.MONTH:
                run.note(f"Die Monate gehören zum Jahr {cell.day.year}.")
            entries.append((row, cell, self._entry(row, cell, cell.value)))
        if unread and not run.has_skipped(row.number):
            names = german.listed(f"„{table.heading(c.key, c.when)}“" for c in unread)
            run.skip(row.number, f"Zähler {row['number']} ist nicht abgelesen: {names} ist leer.")
        return entries

    def _entry(self, row: Row, cell: _Cell, value: Decimal) -> Entry:
        run, unit = self.run, self.run.table.unit(cell.key, row, cell.when)
        if unit and row["unit"] and unit != row["unit"]:
            raise Refused(
                f"Der Stand ist in {unit} angegeben, nicht in {row['unit']}.", field="unit"
            )
        overflow = row["overflow"]
        return Entry(
            number=row["number"],
            day=cell.day,
            value=value,
            kind=row["kind"] or "staff",
            unit=unit or row["unit"] or run.table.preset("unit"),
            overflow=CONFIRM_OVERFLOW.name in run.switches if overflow is None else overflow,
            note=row["note"] or "",
            checked=_CONFIRM_DOUBTFUL.name in run.switches,
        )

    def _count(
        self, results: list[tuple[tuple[Row, _Cell, Entry], Outcome]], bad: set[int]
    ) -> None:
        run = self.run
        adds: dict[int, bool] = {}
        said = set()
        for (row, cell, entry), outcome in results:
            if isinstance(outcome, Refused):
                if (row.number, outcome.message) in said:
                    continue
                said.add((row.number, outcome.message))
                is_own = outcome.field == "value" or (cell.when and outcome.field != "number")
                column = run.table.heading(cell.key, cell.when) if is_own else outcome.field
                if _is_error(row, cell, entry, outcome):
                    run.reject(row.number, outcome.message, column)
                else:
                    run.skip(row.number, outcome.message, column)
            elif row.number not in bad:
                adds[row.number] = adds.get(row.number, False) or outcome is not Taken.UNCHANGED
                self.counts[outcome] += 1
                if outcome is Taken.DOUBTFUL and self.counts[outcome] <= _MOST_NAMED:
                    run.note(
                        f"Zeile {row.number}: Der Stand des Zählers {row['number']} vom "
                        f"{german.day(entry.day)} wartet auf Prüfung."
                    )
        run.created += sum(adds.values())
        run.unchanged += len(adds) - sum(adds.values())


def _is_error(row: Row, cell: _Cell, entry: Entry, outcome: Outcome) -> bool:
    """A reading service also lists the house's water meters, and a wide sheet the years before a
    meter went in. Those are left out."""
    if not isinstance(outcome, Refused):
        return False
    if isinstance(outcome, NoSuchMeter):
        return not (row["is_water"] or (row["is_water"] is not None and entry.unit == units.WATER))
    return not (cell.when and isinstance(outcome, NotInstalled))
