from datetime import date
from decimal import Decimal

from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor
from meters import providers, queries
from meters.ledger import check_value
from meters.models import Installation, Reading
from meters.outcomes import Taken
from meters.readings.books import open_book
from meters.readings.intake import Changes, DayTaken, Entry, NotInstalled, check_day
from meters.registers import ESTIMATED, STAFF


class AlreadyDecided(Refused):
    def __init__(self) -> None:
        super().__init__("Dieser Stand wurde inzwischen geändert oder geprüft.")


@transaction.atomic
def record_reading(
    installation: Installation,
    *,
    day: date,
    value: Decimal,
    actor: Actor,
    today: date,
    kind: str = STAFF,
    overflow: bool = False,
    note: str = "",
    checked: bool = False,
) -> Reading:
    """A doubtful value is stored to wait for review, unless staff have `checked` it."""
    check_day(day, today)
    book = open_book(installation.pk, [day])
    _check_within(installation.meter.number, book.first_day, book.removed_on, day)
    changes = Changes()
    entry = Entry(book.ledger.number, day, value, kind, None, overflow, note, checked)
    taken = changes.take(book, entry)
    changes.save()
    reading = (
        installation.readings.filter(day=day, value=value).exclude(kind=ESTIMATED).earliest("state")
    )
    if reading.state == Reading.State.REJECTED:
        raise DayTaken("Dieser Stand wurde schon geprüft und verworfen.", field="value")
    if taken is not Taken.UNCHANGED:
        confirmed = ", Überlauf bestätigt" if overflow and reading.carry else ""
        _log(actor, reading, f"erfasst{confirmed}")
    return reading


@transaction.atomic
def correct_reading(
    reading: Reading,
    *,
    day: date,
    value: Decimal,
    reason: str,
    actor: Actor,
    today: date,
    kind: str | None = None,
    overflow: bool = False,
) -> list[providers.Billed]:
    """Returns the invoices that rest on the old or the new value. They stay as they are."""
    check_day(day, today)
    installation = reading.installation
    book = open_book(installation.pk, [day, reading.day])
    reading = _current(reading)
    _check_within(book.ledger.number, book.first_day, book.removed_on, day)
    check_value(value, book.ledger.digits)
    rivals = installation.readings.filter(queries.ACCEPTED, day=day).exclude(pk=reading.pk)
    if rivals.filter(queries.REAL).exists():
        raise DayTaken(f"Am {german.day(day)} gibt es schon einen Stand.", field="day")
    affected = queries.invoices_resting_on(reading)
    if reading.state == Reading.State.ACCEPTED:
        book.ledger.drop(reading.day)
    reading.carry = int(book.ledger.carry_for(day, value, overflow=overflow))
    rivals.delete()
    was = f"{reading.shown} vom {german.day(reading.day)}"
    if reading.kind == ESTIMATED:
        reading.note = reason if kind in (None, ESTIMATED) else ""
    elif value != reading.value:
        reading.measured_at = None  # A later telegram of that day must not undo the correction.
    reading.day, reading.value, reading.kind = day, value, kind or reading.kind
    reading.state, reading.doubt = Reading.State.ACCEPTED, ""
    reading.save()
    _log(actor, reading, f"korrigiert, vorher {was}. Grund: {reason}")
    return list(dict.fromkeys([*affected, *queries.invoices_resting_on(reading)]))


@transaction.atomic
def delete_reading(reading: Reading, *, reason: str, actor: Actor) -> list[providers.Billed]:
    """Returns the invoices that rest on it."""
    open_book(reading.installation_id, [reading.day])
    reading = _current(reading)
    affected = queries.invoices_resting_on(reading)
    _log(actor, reading, f"gelöscht. Grund: {reason}")
    reading.delete()
    return affected


@transaction.atomic
def accept_reading(reading: Reading, *, actor: Actor, overflow: bool = False) -> int:
    """Also releases the later readings that were doubtful only because this one was.

    Returns how many those were.
    """
    installation = reading.installation
    waiting = queries.in_review().filter(installation=installation, day__gte=reading.day)
    book = open_book(installation.pk, [reading.day, *waiting.values_list("day", flat=True)])
    reading = _in_review(reading)
    _check_within(book.ledger.number, book.first_day, book.removed_on, reading.day)
    released = []
    for row in waiting.order_by("day"):
        is_first = row.pk == reading.pk
        try:
            carry = book.ledger.carry_for(row.day, row.value, overflow=overflow and is_first)
        except Refused:
            if is_first:
                raise
            continue
        point = book.rows[row.day, row.state]._replace(carry=int(carry)).point
        if is_first or not book.doubt(point):
            book.ledger.add(point)
            row.carry, row.state = int(carry), Reading.State.ACCEPTED
            released.append(row)
    installation.readings.filter(queries.ACCEPTED, day__in=[r.day for r in released]).delete()
    Reading.objects.bulk_update(released, ["carry", "state"])
    _log(actor, reading, "als Überlauf bestätigt" if overflow else "geprüft und freigegeben")
    return len(released) - 1


@transaction.atomic
def reject_reading(reading: Reading, *, actor: Actor, and_later: bool = False) -> None:
    open_book(reading.installation_id, [reading.day])
    reading = _in_review(reading)
    own = reading.installation.readings
    last = date.max if and_later else reading.day
    waiting = own.filter(state=Reading.State.DOUBTFUL, day__range=(reading.day, last))
    own.filter(state=Reading.State.REJECTED, day__in=waiting.values("day")).delete()
    count = waiting.update(state=Reading.State.REJECTED)
    _log(actor, reading, "verworfen" + (f", mit {count - 1} späteren" if count > 1 else ""))


def _check_within(number: str, first_day: date, removed_on: date | None, day: date) -> None:
    if day < first_day:
        raise NotInstalled(
            f"Zähler {number} zählt hier erst ab dem {german.day(first_day)}; "
            "davor gilt sein Einbaustand.",
            field="day",
        )
    if removed_on and day >= removed_on:
        raise NotInstalled(
            f"Zähler {number} wurde am {german.day(removed_on)} ausgebaut; "
            "seitdem gilt sein Ausbaustand.",
            field="day",
        )


def _current(reading: Reading) -> Reading:
    current = Reading.objects.filter(pk=reading.pk, day=reading.day).first()
    if current is None:
        raise AlreadyDecided
    return current


def _in_review(reading: Reading) -> Reading:
    reading = _current(reading)
    if reading.state != Reading.State.DOUBTFUL:
        raise AlreadyDecided
    return reading


def _log(actor: Actor, reading: Reading, what: str) -> None:
    text = f"Stand {reading.shown} vom {german.day(reading.day)} {what}"
    audit.record(actor, reading.installation.meter, text)
