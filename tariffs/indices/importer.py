import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

from django.urls import reverse

from core import german, tables
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.periods import months_later
from core.rights import Right
from core.tables.cells import Month, folded
from core.tables.units import unit_named
from tariffs.engine import codec
from tariffs.engine.series import parse_period, period_name
from tariffs.genesis.reader import MAX_VALUES, IndexValue, is_genesis, read_genesis
from tariffs.indices.storing import store_values
from tariffs.models import Series, SeriesValue


class _Period(tuple[str, date]):
    """A frequency and a first day, which the preview prints in words."""

    def __str__(self) -> str:
        return period_name(*self)


def _period(cell: str | date) -> _Period:
    if isinstance(cell, Month):
        return _Period(("monthly", date(cell.year, cell.month, 1)))
    try:
        return _Period(parse_period(str(cell)))
    except Refused as refusal:
        try:
            return _Period(parse_period(str(tables.parse_day(cell))))
        except Refused:
            raise tables.BadValue(refusal.message) from None


def _code(cell: str | date) -> str:
    try:
        return str(codec.SERIES_CODE.read(str(cell)))
    except Refused as refusal:
        raise tables.BadValue(refusal.message) from None


def _base_year(cell: str | date) -> int:
    found = re.fullmatch(r"((?:19|20)[0-9]{2})(?: ?= ?100)?", str(cell))
    if not found:
        raise tables.BadValue(f"„{str(cell)[:40]}“ ist kein Basisjahr wie 2021.")
    return int(found[1])


class IndexImporter(Importer):
    key = "indexwerte"
    title = "Indexwerte"
    description = (
        "Eine Tabelle aus GENESIS, so wie Sie sie heruntergeladen haben (CSV, Flat-CSV, XLSX oder "
        "ZIP), oder eine eigene mit den Spalten Reihe, Zeitraum und Wert."
    )
    right = Right.SHARED_PRICES
    order = 40
    columns = (
        tables.custom(
            "series", "Reihe", "Index", "Indexreihe", "Code", "Serie", "series",
            parse=_code, required=True, example="GP-X008",
        ),
        tables.custom(
            "period", "Zeitraum", "Monat", "Periode", "Datum", "Gültig ab", "period",
            parse=_period, required=True, example="2025-03",
            hint="2025-03, 2025-Q1, 2025, ein Handelstag oder der Tag, ab dem er gilt",
        ),
        tables.number(
            "value", "Wert", "Indexwert", "value", also=("Indexstand", "Preis", "Notierung"),
            any_unit=True, required=True, example="117,4",
        ),
        tables.custom(
            "base_year", "Basisjahr", "Basis", parse=_base_year, hint="Leer: das der Reihe"
        ),
    )  # fmt: skip
    records = (Series, SeriesValue)

    def is_table(self, path: Path) -> bool:
        return not is_genesis(path)

    def load(self, run: Run) -> None:
        values = _table_values(run) if run.is_table else list(_genesis_values(run))
        stored = store_values(values, source=run.filename, actor=run.actor)
        run.journal.claim(
            Series.objects.filter(pk__in=[series.pk for series in stored.created]),
            SeriesValue.objects.filter(source=run.filename[:200]),
        )
        if run.updates and stored.recorded.revised:
            _list_revisions(run, values)
        for fault in stored.faults:
            run.reject(fault.row, fault.message)
        for note in list(stored.notes)[-20:]:
            run.note(note)
        recorded = stored.recorded
        run.created, run.unchanged = recorded.new + recorded.revised, recorded.unchanged
        if recorded.revised:
            run.report("revised", "Davon geänderte Werte", recorded.revised)
            run.note("Die früheren Werte bleiben erhalten. Freigegebene Preise ändern sich nicht.")
            run.link("Preisprüfung", reverse("tariffs:check"))
        run.link("Indexreihen", reverse("tariffs:series-list"))


def _table_values(run: Run) -> list[IndexValue]:
    values = []
    known = {series.code.casefold(): series for series in Series.objects.all()}
    for count, row in enumerate(run.rows()):
        if count == MAX_VALUES:
            raise Refused(f"Die Tabelle hat mehr als {german.number(MAX_VALUES)} Indexwerte.")
        code = row["series"]
        if code.casefold() not in known:
            code = code.rstrip(".") or code
        series, unit = known.get(code.casefold()), run.table.unit("value")
        if series and _contradicts(unit, series.unit):
            message = f"Die Spalte ist in {unit}, die Reihe {series.code} in {series.unit}."
            run.reject(row.number, message, "value")
            continue
        frequency, start = row["period"]
        values.append(
            IndexValue(row.number, code, frequency, start, row["value"], row["base_year"])
        )
    heading = folded(run.table.heading("period"))
    if "gueltig" in heading:
        return values
    months = (
        _monthly_series(values, is_named="monat" in heading or bool(run.table.sheet_names))
        - known.keys()
    )
    return [replace(v, frequency="monthly") if v.code.casefold() in months else v for v in values]


def _contradicts(heading_unit: str, series_unit: str) -> bool:
    """Whether "ct/kWh" meets "EUR/MWh". What one of them does not say contradicts nothing."""
    parts = zip(heading_unit.split("/"), map(unit_named, series_unit.split("/")), strict=False)
    return any(given and stored and given != stored for given, stored in parts)


def _monthly_series(values: list[IndexValue], *, is_named: bool) -> set[str]:
    """Excel turns 2025-03 into the month's first day. Dates that are all such are months. In a
    text file, the heading must say so or two must follow each other: a levy keeps its days."""
    days = defaultdict(set)
    for value in values:
        days[value.code.casefold()].add(value.start if value.frequency == "dated" else None)
    return {
        code
        for code, starts in days.items()
        if all(start and start.day == 1 for start in starts)
        and (is_named or any(start and months_later(start, 1) in starts for start in starts))
    }


def _list_revisions(run: Run, values: list[IndexValue]) -> None:
    rows = {(value.code.casefold(), value.start): value.row for value in values}
    stored = SeriesValue.objects.filter(start__in={value.start for value in values})
    before: dict[tuple[int, int, date], SeriesValue] = {}
    for new in stored.select_related("series").order_by("revision"):
        key = (new.series_id, new.base_year, new.start)
        if key in before and not run.journal.is_older(new):
            row = rows.get((new.series.code.casefold(), new.start)) or 0
            period = period_name(new.series.frequency, new.start)
            run.changed(row, new.series.code, period, before[key].value, new.value)
        before[key] = new


def _genesis_values(run: Run) -> Iterator[IndexValue]:
    options = run.options
    download = read_genesis(
        run.path, run.filename, numbers=options.numbers, encoding=options.encoding
    )
    for fault in download.faults:
        run.reject(fault.row, fault.message)
    if download.missing:
        periods = german.counted(download.missing, "Zeitraum", "Zeiträume")
        run.note(f"Für {periods} nennt die Tabelle keinen Wert; sie bleiben offen.")
    return iter(download.values)
