"""The one way in for readings, from a form, a table or a gateway."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from core import german
from core.access import visible
from core.errors import Refused
from core.models import Actor
from core.periods import Period
from meters import units
from meters.faults.noting import note_standstills
from meters.ledger import Falling, Overtaking, check_value
from meters.models import Installation, Meter, Reading
from meters.outcomes import Outcome, Taken
from meters.readings import storing
from meters.readings.books import ACCEPTED, DOUBTFUL, REJECTED, Book, Row, open_books
from meters.readings.numbers import find_meters
from meters.registers import ESTIMATED, REMOTE, STAFF, Point
from meters.telegrams.values import Conditions, Measured

_EARLIEST = date(1950, 1, 1)


class NotInstalled(Refused):
    pass


class DayTaken(Refused):
    """The day has another value already."""


@dataclass(frozen=True, slots=True)
class Entry:
    number: str
    day: date
    value: Decimal
    kind: str = STAFF
    unit: str | None = None
    """Of `value`, where it may differ from the meter's."""
    overflow: bool = False
    """Confirms that a value below the one before means an overflow."""
    note: str = ""
    checked: bool = False
    """Staff have seen the doubts about it."""
    sent: Measured | None = None
    """Set for a gateway's value. Nobody is there to ask, so a falling one waits for review."""
    conditions: Conditions = field(default_factory=Conditions)
    only_if_sound: bool = False
    """Refuse it where it would otherwise wait for review."""


@transaction.atomic
def take_readings(
    entries: Sequence[Entry], *, actor: Actor, today: date, meters: QuerySet[Meter] | None = None
) -> list[Outcome]:
    """An outcome for each entry, in their order. `meters` narrows down whose readings count."""
    if not entries:
        return []
    scope = visible(Meter.objects.all() if meters is None else meters, actor)
    found = find_meters({entry.number for entry in entries}, scope)
    days = [min(max(entry.day, _EARLIEST), today) for entry in entries]
    books = defaultdict(list)
    for book in open_books(
        Installation.objects.filter(meter__in=[pk for pk in found.values() if isinstance(pk, int)]),
        Period(min(days), max(days)),
    ):
        books[book.meter_id].append(book)
    changes = Changes()
    outcomes: dict[int, Outcome] = {}
    for index in sorted(range(len(entries)), key=days.__getitem__):
        entry = entries[index]
        meter = found[entry.number]
        if isinstance(meter, Refused):
            outcomes[index] = meter
            continue
        try:
            outcomes[index] = changes.take(_book_for(entry, books[meter], today), entry)
        except Refused as refusal:
            outcomes[index] = refusal.with_traceback(None)
    changes.save()
    return [outcomes[index] for index in range(len(entries))]


def check_day(day: date, today: date, *, field: str = "day") -> None:
    if day > today:
        raise Refused(f"Der {german.day(day)} liegt in der Zukunft.", field=field)
    if day < _EARLIEST:
        raise Refused(f"Das Jahr {day.year} kann nicht stimmen.", field=field)


def _book_for(entry: Entry, books: Sequence[Book], today: date) -> Book:
    check_day(entry.day, today)
    for book in books:
        if book.installed_on <= entry.day <= (book.removed_on or date.max):
            return book
    message = f"Zähler {entry.number} war am {german.day(entry.day)} nicht eingebaut"
    if books:
        last = books[-1]
        removal = f", Ausbau am {german.day(last.removed_on)}" if last.removed_on else ""
        message += f" (Einbau am {german.day(last.installed_on)}{removal})"
    raise NotInstalled(f"{message}.", field="day")


@dataclass
class Changes:
    """Judges entries one by one, and writes them together."""

    _new: dict[tuple[int, date, str], Row] = field(default_factory=dict)
    _obsolete: list[int] = field(default_factory=list)
    _unmoved: dict[int, Book] = field(default_factory=dict)

    def take(self, book: Book, entry: Entry) -> Taken:
        unit = book.ledger.unit
        value = units.convert(entry.value, entry.unit, unit) if entry.unit else entry.value
        check_value(value, None if entry.sent else book.ledger.digits)
        if _is_known(book, entry, value):
            return Taken.UNCHANGED
        carry, doubt = _judge(book, entry, value)
        if doubt and entry.only_if_sound:
            raise Refused(doubt, field="value")
        row = _row(book, entry, value, carry, doubt)
        replaced = self._drop(book, entry.day, DOUBTFUL)
        if not doubt:
            replaced |= self._drop(book, entry.day, ACCEPTED)
            if entry.kind != ESTIMATED:
                book.ledger.add(row.point)
                if not entry.checked and _is_unmoved(book, row.point):
                    self._unmoved[book.id] = book
        book.rows[row.day, row.state] = self._new[book.id, row.day, row.state] = row
        return Taken.DOUBTFUL if doubt else Taken.REPLACED if replaced else Taken.CREATED

    def save(self) -> None:
        Reading.objects.filter(pk__in=self._obsolete).delete()
        storing.insert([self._new[key] for key in sorted(self._new)])
        days = (day for pk, day, _ in self._new if pk in self._unmoved)
        note_standstills(self._unmoved, min(days, default=date.max))

    def _drop(self, book: Book, day: date, state: str) -> bool:
        row = book.rows.pop((day, state), None)
        if row is not None and row.id is not None:
            self._obsolete.append(row.id)
        elif row is not None:
            del self._new[book.id, day, state]
        return row is not None


def _is_unmoved(book: Book, point: Point) -> bool:
    if not book.supplies or book.ledger.unit == units.WATER:
        return False
    return any(other and other.total == point.total for other in book.ledger.neighbours(point.day))


def _is_known(book: Book, entry: Entry, value: Decimal) -> bool:
    """Whether the entry tells nothing new. Raises if it contradicts what its day has."""
    day, points = entry.day, book.ledger.points
    if day < book.first_day or day == book.removed_on:
        name, end = (
            ("Einbaustand", points[0]) if day < book.first_day else ("Ausbaustand", points[-1])
        )
        if entry.sent or value == end.value:
            return True
        raise DayTaken(
            f"Am {german.day(day)} gilt für Zähler {book.ledger.number} der {name} "
            f"({units.shown(end.value, book.ledger.unit)}).",
            field="value",
        )
    for state in (ACCEPTED, DOUBTFUL, REJECTED):
        row = book.rows.get((day, state))
        if row is None or (row.kind == ESTIMATED and (entry.kind, value) != (row.kind, row.value)):
            continue
        if entry.sent:
            if row.measured_at is None or entry.sent.at is None:
                if state == ACCEPTED:
                    return True
            elif entry.sent.at <= row.measured_at:
                return True
        elif row.value == value:
            if state == ACCEPTED or not (entry.checked or entry.overflow):
                return True
        elif state == ACCEPTED or (state == DOUBTFUL and row.id is None):
            raise DayTaken(
                f"Zähler {book.ledger.number} hat am {german.day(day)} schon einen anderen Stand "
                f"({units.shown(row.value, book.ledger.unit)}). "
                "Korrigieren Sie ihn auf der Seite des Zählers, falls er falsch ist.",
                field="value",
            )
    return False


def _judge(book: Book, entry: Entry, value: Decimal) -> tuple[Decimal, str]:
    """The overflows to add to the value, and the doubt about it."""
    try:
        carry = book.ledger.carry_for(entry.day, value, overflow=entry.overflow)
    except (Falling, Overtaking) as cause:
        if entry.sent is None:
            raise
        return Decimal(0), cause.message
    earlier = book.rows.get((entry.day, ACCEPTED))
    if earlier and earlier.kind == REMOTE and value + carry < earlier.value + earlier.carry:
        shown = units.shown(earlier.value, book.ledger.unit)
        return carry, f"Der Stand ist niedriger als früher am selben Tag ({shown})."
    if entry.checked or entry.kind == ESTIMATED:
        return carry, ""
    return carry, book.doubt(Point(entry.day, value, carry, entry.kind))


def _row(book: Book, entry: Entry, value: Decimal, carry: Decimal, doubt: str) -> Row:
    state = DOUBTFUL if doubt else ACCEPTED
    row = Row(None, book.id, entry.day, value, int(carry), entry.kind, state, doubt, entry.note)
    if entry.sent is None:
        converted = entry.unit and entry.unit != book.ledger.unit
        return (
            row._replace(raw_value=f"{entry.value:f}", raw_unit=entry.unit or "")
            if converted
            else row
        )
    seen = entry.conditions
    if earlier := book.rows.get((entry.day, state)):
        peaks = (earlier.power_kw, earlier.flow_temperature, earlier.return_temperature)
        seen = seen.after(Conditions(earlier.volume, *peaks))
    return row._replace(
        measured_at=entry.sent.at,
        raw_value=entry.sent.raw_value,
        raw_unit=entry.sent.raw_unit,
        volume=seen.volume,
        power_kw=seen.power_kw,
        flow_temperature=seen.flow_temperature,
        return_temperature=seen.return_temperature,
    )
