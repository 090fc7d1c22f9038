import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from django.urls import reverse

from core import german, tables
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.rights import Right
from tariffs.engine import codec
from tariffs.engine.series import parse_period, period_name
from tariffs.genesis.reader import MAX_VALUES, IndexValue, is_genesis, read_genesis
from tariffs.indices.storing import store_values


class _Period(tuple[str, date]):
    """A frequency and a first day, which the preview prints in words."""

    def __str__(self) -> str:
        return period_name(*self)


def _period(cell: str | date) -> _Period:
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
        tables.number("value", "Wert", "Indexwert", "value", required=True, example="117,4"),
        tables.custom(
            "base_year", "Basisjahr", "Basis", parse=_base_year, hint="Leer: das der Reihe"
        ),
    )  # fmt: skip

    def is_table(self, path: Path) -> bool:
        return not is_genesis(path)

    def load(self, run: Run) -> None:
        values = _table_values(run) if run.is_table else _genesis_values(run)
        stored = store_values(values, source=run.filename, actor=run.actor)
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


def _table_values(run: Run) -> Iterator[IndexValue]:
    for count, row in enumerate(run.rows()):
        if count == MAX_VALUES:
            raise Refused(f"Die Tabelle hat mehr als {german.number(MAX_VALUES)} Indexwerte.")
        frequency, start = row["period"]
        yield IndexValue(
            row.number, row["series"], frequency, start, row["value"], row["base_year"]
        )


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
