"""Gives each reading of a contract's row its day."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core import german
from core.errors import Refused
from core.periods import DAY, Period, months_later
from core.tables import Row, Table
from core.tables.questions import Unanswered
from meters.table_imports import across
from meters.table_imports.across import Kind, When

NOT_BILLED_UNTIL = (
    "Bis zu welchem Tag hat das bisherige System abgerechnet? Ab dem Tag danach rechnet heatcrm."
)
NO_FIRST_MONTH = "Mit welchem Monat beginnt das Abrechnungsjahr?"
NO_READING_DAY = "An welchem Tag wurde der Zählerstand abgelesen?"


class Read(NamedTuple):
    day: date
    value: Decimal
    unit: str
    heading: str


def billing_year(day: date, start_month: int) -> Period:
    first = date(day.year - (day.month < start_month), start_month, 1)
    return Period(first, months_later(first, 12) - DAY)


@dataclass(frozen=True)
class Opening:
    """Where the previous system left off for one contract."""

    first: date
    """The first day that is billed here."""
    year: Period
    """The billing year in which that day lies."""
    is_new: bool
    """The house was connected after the sheet's last bill."""


def opening_of(row: Row, billed_until: date | None) -> Opening:
    start = row["supply_start"]
    first = max(start, billed_until + DAY) if billed_until else start
    is_new = billed_until is not None and start > billed_until + DAY
    return Opening(first, billing_year(first, row["billing_start_month"] or 1), is_new)


def stands_alone(row: Row, billed_until: date | None) -> bool:
    """Whether "Anfangsstand" and "Endstand" are those of the meter's installation and removal."""
    opening = filled(row).get(When(Kind.OPENING))
    has_both = opening is not None and row["takeover_value"] not in (None, opening)
    return bool(row["installed_on"] or row["removed_on"] or has_both or not billed_until)


def needs_billed_until(row: Row, cells: dict[When, Decimal]) -> bool:
    """Whether the readings cannot be placed, or would leave the years before them unmeasured."""
    is_bound = row["installed_on"] or row["removed_on"]
    kinds = {when.kind for when in cells}
    if Kind.CLOSING in kinds and not is_bound:
        return True
    if any(when.needs_year and when.kind not in (Kind.OPENING, Kind.CLOSING) for when in cells):
        return True
    days = [day for when in cells if (day := when.within(None))]
    has_start = row["opening_value"] is not None or Kind.OPENING in kinds
    start = row["supply_start"]
    return bool(days) and not has_start and (start is None or min(days) > start)


def needs_first_month(row: Row, billed_until: date | None, cells: dict[When, Decimal]) -> bool:
    """A last bill in summer may have ended the year, or only a part of it."""
    if (
        billed_until is None
        or row["billing_start_month"]
        or (billed_until + DAY).timetuple().tm_yday == 1
    ):
        return False
    alone = stands_alone(row, billed_until)
    return any(
        not when.day and not when.is_old and not (when.kind is Kind.MONTH and when.year)
        and not (when.kind is Kind.CLOSING and alone)
        for when in cells
    )  # fmt: skip


def filled(row: Row) -> dict[When, Decimal]:
    return {when: value for when, value in (row[across.KEY] or {}).items() if value is not None}


def date_readings(row: Row, table: Table, billed_until: date | None, today: date) -> list[Read]:
    """In the order of their days. `billed_until` is the sheet's, also for a newer house."""
    cells = filled(row)
    if billed_until is None and needs_billed_until(row, cells):
        raise Unanswered(NOT_BILLED_UNTIL, field="billed_until")
    if needs_first_month(row, billed_until, cells):
        raise Unanswered(NO_FIRST_MONTH, field="billing_start_month")
    if stands_alone(row, billed_until):
        _take_as_ends(row, table, cells)
    opening = opening_of(row, billed_until)
    read_on = row["read_on"] and across.reading_day(row["read_on"], table, "read_on")
    year = (
        billing_year(billed_until + DAY, row["billing_start_month"] or 1) if billed_until else None
    )
    last = min((year or opening.year).last, row["supply_end"] or date.max)

    if year and not read_on and any(when.is_new for when in cells):
        _check_title(table, year)

    def day_of(when: When) -> date:
        if when.is_old:
            return opening.first - DAY
        day = (read_on or last) if when.is_new else when.within(year or opening.year)
        assert day
        return day

    days = {when: day_of(when) for when in row[across.KEY] or {} if when in cells or year}
    if billed_until and billed_until not in days.values() and billed_until + DAY in days.values():
        # A sheet that opens its year with "Stand 01.01." means the turn of the year by all such.
        turn = (billed_until + DAY).day
        days = {
            when: day - DAY * (bool(when.day) and day.day == turn) for when, day in days.items()
        }
    reads = [
        Read(days[when], value, table.unit(across.KEY, row, when), table.heading(across.KEY, when))
        for when, value in cells.items()
    ]
    reads = _within_supply(row, reads, opening)
    reads += _single_readings(row, table, billed_until, read_on, opening, last)
    reads = _without_fillers(row, sorted(reads), opening)
    _list_unread(row, table, days, {read.day for read in reads}, opening.first, today)
    return reads


def _check_title(table: Table, year: Period) -> None:
    if year.first.month == 1 and table.layout.title_year == year.first.year - 1:
        raise Refused(
            f"Die Tabelle gilt laut Titel für {year.first.year - 1}, ihr neuer Stand käme aber auf "
            f"den {german.day(year.last)}. Nennen Sie als „Abgerechnet bis“ den Tag des alten "
            "Stands, oder geben Sie den Überschriften ihr Datum.",
            field="billed_until",
        )


def _within_supply(row: Row, reads: list[Read], opening: Opening) -> list[Read]:
    """A leaver's only reading under a later day may be that of the move. It is not guessed."""
    end = row["supply_end"]
    if not end or end < opening.first or any(opening.first <= read.day <= end for read in reads):
        return reads
    for read in reads:
        if read.day > end + DAY:
            row["remarks"].append(
                f"„{read.heading}“ liegt nach dem Lieferende und bleibt weg. Bitte erfassen Sie "
                f"den Stand vom {german.day(end)}."
            )
    return [read for read in reads if read.day <= end + DAY]


def _take_as_ends(row: Row, table: Table, cells: dict[When, Decimal]) -> None:
    for kind, key in ((Kind.OPENING, "opening_value"), (Kind.CLOSING, "closing_value")):
        when = When(kind)
        (row[across.KEY] or {}).pop(when, None)
        if (value := cells.pop(when, None)) is not None and row[key] is None:
            row.values[key] = value
            row.units = (row.units or {}) | {(key, None): table.unit(across.KEY, row, when)}


def _single_readings(
    row: Row,
    table: Table,
    billed_until: date | None,
    read_on: date | None,
    opening: Opening,
    last: date,
) -> list[Read]:
    days: dict[str, date] = {}
    if row["takeover_value"] is not None:
        if billed_until is None:
            raise Unanswered("Zum Stand bei Übernahme fehlt sein Tag.", field="billed_until")
        days["takeover_value"] = opening.first - DAY
    if row["last_value"] is not None:
        is_beside_old = billed_until and any(when.is_old for when in across.variants(table))
        if read_on or is_beside_old:
            days["last_value"] = read_on or last
        elif row["opening_value"] is None and row["takeover_value"] is None:
            raise Unanswered(NO_READING_DAY, field="read_on")
        else:
            row["remarks"].append(f"„{table.heading('last_value')}“ hat kein Ablesedatum.")
    return [
        Read(day, row[key], table.unit(key, row), table.heading(key)) for key, day in days.items()
    ]


def _without_fillers(row: Row, reads: list[Read], opening: Opening) -> list[Read]:
    """Leaves out the zeros of months not read yet, and the years of an earlier meter."""
    kept: list[Read] = []
    for read in reads:
        before = kept[-1] if kept and kept[-1].unit == read.unit else None
        if before and before.day == read.day:
            if before.value != read.value:
                raise Refused(
                    f"„{before.heading}“ nennt für den {german.day(read.day)} einen anderen Stand.",
                    field=read.heading,
                )
            continue
        if before and read.value < before.value and read.day < opening.first:
            names = german.listed(f"„{earlier.heading}“" for earlier in kept)
            row["remarks"].append(f"{names}: Der Stand gehört wohl zu einem früheren Zähler.")
            kept = []
        elif before and before.value and not read.value:
            continue
        kept.append(read)
    if opening.is_new:
        # Whatever a meter showed before, the new customer has not used it. Only 0 says otherwise.
        early = [read for read in kept if read.day < opening.first - DAY]
        kept = kept[len(early) :]
        if early and not early[-1].value and not any(read.day < opening.first for read in kept):
            kept.insert(0, early[-1]._replace(day=opening.first - DAY))
        elif early and early[-1].value:
            row["remarks"].append(
                f"„{early[-1].heading}“ liegt vor dem Lieferbeginn und bleibt weg."
            )
    return kept


def _list_unread(
    row: Row, table: Table, days: dict[When, date], read: set[date], first: date, today: date
) -> None:
    last = min(today, row["supply_end"] or today, row["removed_on"] or today)
    since = max(first, row["installed_on"] or first)
    unread = [when for when, day in days.items() if day not in read and since <= day <= last]
    if unread and row["number"]:
        names = german.listed(f"„{table.heading(across.KEY, when)}“" for when in unread)
        row["remarks"].append(f"Zähler {row['number']} ist nicht abgelesen: {names} ist leer.")
