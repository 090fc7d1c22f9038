"""What a contract sheet leaves open, found from its first rows so that all is asked at once."""

from collections.abc import Hashable, Iterator
from datetime import date

from core import german
from core.imports.lookups import by_number
from core.models import Actor
from core.periods import DAY
from core.tables import Row, Table
from core.tables.questions import MissingColumn, ValueQuestion
from meters import units
from meters.models import Meter
from meters.table_imports import across
from networks.models import SupplyPoint
from workflows.takeover import addresses, dating
from workflows.takeover.columns import ALL_PAID
from workflows.takeover.sheet import Tariffs, billed_until_of, served_postcodes, split_sample

_MOST_HOUSES = 25


class Questions:
    """One that is `required` is about a column which the file lacks altogether. Where only some
    cells are empty, each row says so when it is imported."""

    def __init__(self, table: Table, *, actor: Actor, today: date) -> None:
        self._table, self._today = table, today
        self._tariffs = Tariffs(actor)
        self._rows = split_sample(table)

    def __iter__(self) -> Iterator[ValueQuestion]:
        if self._rows:
            yield from self._tariff()
            yield from self._towns()
            yield from self._period()
            yield from self._meters()
            yield from self._money()

    def _lacks(self, *keys: str) -> bool:
        return not any(self._table.has(key) or self._table.preset(key) is not None for key in keys)

    def _ask(
        self, key: str, text: str, suggestion: str = "", *, required: bool = True
    ) -> ValueQuestion:
        return ValueQuestion(self._table.column(key), text, suggestion, required=required)

    def _tariff(self) -> Iterator[ValueQuestion]:
        if self._lacks("tariff") and len(tariffs := self._tariffs.all) != 1:
            names = tuple((tariff.code, tariff.name) for tariff in tariffs)
            codes = ", ".join(code for code, _ in names[:8])
            text = (
                f"Welcher Tarif gilt? Es gibt {codes}."
                if names
                else "Bitte legen Sie zuerst einen Tarif an."
            )
            yield MissingColumn(self._table.column("tariff"), text, choices=names)

    def _towns(self) -> Iterator[ValueQuestion]:
        seats = {(t.network.supplier.postcode, t.network.supplier.city) for t in self._tariffs.all}
        seat = seats.pop() if len(seats) == 1 else ("", "")
        for key, suggestion in zip(("postcode", "city"), seat, strict=True):
            if any(row["street"] and not row[key] for row in self._rows):
                text = "Gilt für alle Zeilen, die keinen Ort nennen."
                label = self._table.column(key).label
                is_absent = self._lacks(key) and not any(row[key] for row in self._rows)
                yield self._ask(
                    key, f"Die Angabe „{label}“ fehlt. {text}", suggestion, required=is_absent
                )
        rows = [row for row in self._rows if addresses.lacks_town(row.values, set())]
        if rows:
            served = served_postcodes(self._tariffs, self._rows)
            rows = [row for row in rows if addresses.lacks_town(row.values, served)]
            numbers = {row.number: row["supply_point"] or row["contract"] for row in rows}
            stored = by_number(SupplyPoint.objects.only("number"), filter(None, numbers.values()))
            rows = [row for row in rows if numbers[row.number] not in stored]
        if rows:
            text = (
                f"In welchem Ort liegt das Haus in Zeile {rows[0].number}? "
                f"Der Kunde wohnt in {rows[0]['city']}. Die Antwort gilt für alle Häuser ohne Ort."
            )
            is_absent = self._lacks("supply_postcode", "supply_city", "supply_place")
            for key, suggestion in zip(("supply_postcode", "supply_city"), seat, strict=True):
                yield self._ask(key, text, suggestion, required=is_absent)

    def _likely_billed_until(self) -> date | None:
        """The sheet's last year is the one to bill, so that its amounts can be compared."""
        table = self._table
        days = sorted({day for when in across.variants(table) if (day := when.within(None))})
        days = [day - DAY if day.day == 1 else day for day in days if day <= self._today]
        if days:
            year_before = [day for day in days if (days[-1] - day).days >= 360]
            return year_before[-1] if year_before else days[0] if len(days) == 1 else None
        if len(read_on := {row["read_on"] for row in self._rows if row["last_value"]}) == 1:
            return across.reading_day(day, table, "read_on") if (day := read_on.pop()) else None
        year = table.layout.title_year
        return date(year - 1, 12, 31) if year and year <= self._today.year else None

    def _period(self) -> Iterator[ValueQuestion]:
        table, likely = self._table, self._likely_billed_until()
        if self._lacks("billed_until"):
            needed = any(
                row["takeover_value"] is not None
                or dating.needs_billed_until(row, dating.filled(row))
                for row in self._rows
            )
            text = dating.NOT_BILLED_UNTIL + (
                " Soll es das Jahr dieser Tabelle abrechnen oder nachrechnen, nennen Sie den "
                "letzten Tag des Jahres davor."
                if needed
                else " Ohne Angabe rechnet es ab Lieferbeginn."
            )
            # A proposal is filled in only where an empty field is no answer.
            proposal = german.day(likely) if likely else ""
            text += f" Die Tabelle legt den {proposal} nahe." if proposal and not needed else ""
            yield self._ask("billed_until", text, proposal if needed else "", required=needed)
        for row in self._rows if self._lacks("billing_start_month") else ():
            until = billed_until_of(row, table) or likely
            if until and dating.needs_first_month(row, until, dating.filled(row)):
                month = german.MONTHS[(until + DAY).month - 1]
                yield self._ask("billing_start_month", dating.NO_FIRST_MONTH, month)
                break
        if self._lacks("read_on", "opening_value", "takeover_value", across.KEY) and any(
            row["last_value"] is not None for row in self._rows
        ):
            yield self._ask("read_on", dating.NO_READING_DAY)

    def _names_unit(self, row: Row) -> bool | None:
        """None for a row without a reading."""
        slots: list[tuple[str, Hashable]] = [
            (key, None)
            for key in ("opening_value", "takeover_value", "last_value")
            if row[key] is not None
        ]
        slots += [(across.KEY, when) for when in dating.filled(row)]
        return any(self._table.unit(key, row, when) for key, when in slots) if slots else None

    def _meters(self) -> Iterator[ValueQuestion]:
        table = self._table
        if self._lacks("unit") and (
            rows := [r for r in self._rows if self._names_unit(r) is False]
        ):
            stored = by_number(
                Meter.objects.only("number"), filter(None, (r["number"] for r in rows))
            )
            if any(row["number"] not in stored for row in rows):
                text = "In welcher Einheit zählen die Zähler?"
                yield self._ask("unit", text, _likely_unit(table, rows))
        likely = self._likely_billed_until()
        new = [
            row for row in self._rows if _lacks_opening(row, billed_until_of(row, table) or likely)
        ]
        for row in (
            new[:_MOST_HOUSES] if table.has(across.KEY) or table.has("takeover_value") else ()
        ):
            text = (
                f"{row['name'] or row['firm']} wird seit dem {german.day(row['supply_start'])} "
                "beliefert. Welchen Stand hatte der Zähler da? Ohne ihn entsteht keine Rechnung."
            )
            yield ValueQuestion(table.column("opening_value"), text, required=False, row=row.number)

    def _money(self) -> Iterator[ValueQuestion]:
        if self._lacks("instalments_paid") and not self._lacks(
            "instalment", "quarterly_instalment"
        ):
            text = (
                "Wurden die Abschläge des ersten Abrechnungsjahres gezahlt? Die erste Rechnung "
                "zieht sie ab. Einzelne Ausnahmen tragen Sie danach am Vertrag ein."
            )
            choices = ((ALL_PAID, "Ja, alle fälligen"), ("0", "Nein, keine"))
            column = self._table.column("instalments_paid")
            yield ValueQuestion(column, text, choices=choices, required=False)
        if self._lacks("mandate_signed_on") and any(r["mandate"] and r["iban"] for r in self._rows):
            yield self._ask("mandate_signed_on", "Wann wurden die Lastschriftmandate erteilt?")


def _likely_unit(table: Table, rows: list[Row]) -> str:
    """The unit in which the last two readings give the consumption that the sheet states."""
    for row in rows:
        values = sorted(dating.filled(row).values())
        for year, amount in (row["use"] or {}).items():
            stated = table.unit("use", row, year)
            if values[1:] and amount and stated in units.KWH_PER:
                for unit in ("kWh", "MWh", "GJ"):
                    measured = units.convert(values[-1] - values[-2], unit, stated)
                    if abs(measured - amount) < amount / 100:
                        return unit
    return ""


def _lacks_opening(row: Row, billed_until: date | None) -> bool:
    """Whether it is a house that was connected since, and its meter's first reading is unknown."""
    start, cells = row["supply_start"], dating.filled(row)
    if not (start and billed_until and start > billed_until and (row["number"] or cells)):
        return False
    if row["opening_value"] is not None or row["takeover_value"] is not None:
        return False
    return not any(
        when.is_old
        or (when.day and (start - DAY <= when.day <= start or (when.day < start and not value)))
        for when, value in cells.items()
    )
