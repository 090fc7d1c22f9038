"""Stores a table's readings and installations, and with --update corrects those that differ."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction

from core import german
from core.errors import Refused
from core.imports.importer import UPDATE_HINT, Run
from core.periods import DAY, Period
from meters import providers, queries, units
from meters.installations.intake import Fitting, take_fittings
from meters.installations.operations import correct_installation
from meters.models import Installation, Meter, Reading
from meters.outcomes import Outcome, Taken
from meters.readings.intake import DayTaken, Entry, NotInstalled, take_readings
from meters.readings.numbers import find_meters
from meters.readings.operations import correct_reading

RECORDS = (Meter, Installation, Reading)


class Invoiced(Refused):
    def __init__(self, invoices: Sequence[providers.Billed], field: str | None) -> None:
        numbers = german.listed(invoice.number for invoice in invoices)
        super().__init__(
            f"Auf dem bisherigen Wert beruht schon eine Rechnung. Stornieren Sie zuerst {numbers}.",
            field=field,
        )


def store_readings(run: Run, entries: Sequence[Entry], rows: Sequence[int]) -> list[Outcome]:
    """An outcome for each entry. `rows` has the number of each one's row."""
    if not entries:
        return []
    found = find_meters({entry.number for entry in entries}, run.visible(Meter.objects.all()))
    meters = {number: pk for number, pk in found.items() if isinstance(pk, int)}
    days = [entry.day for entry in entries]
    scope = Reading.objects.filter(
        installation__meter__in=set(meters.values()), day__range=(min(days), max(days))
    )
    run.journal.keep(scope.exclude(queries.REAL))
    run.journal.claim(scope)
    outcomes = take_readings(entries, actor=run.actor, today=run.today)
    early = [
        at for at, outcome in enumerate(outcomes) if isinstance(outcome, NotInstalled | DayTaken)
    ]
    fitted = Installation.objects.filter(meter__in={meters[entries[at].number] for at in early})
    by_start = {(row.meter_id, row.first_day - DAY): row for row in fitted.select_related("meter")}
    for at in early:
        entry, meter = entries[at], meters[entries[at].number]
        try:
            if opened := by_start.get((meter, entry.day)):
                outcomes[at] = _take_opening(run, rows[at], entry, opened)
            elif isinstance(taken := outcomes[at], DayTaken):
                if not run.updates:
                    raise DayTaken(f"{taken.message} {UPDATE_HINT}")
                outcomes[at] = _correct_reading(run, rows[at], entry, meter) or taken
        except Refused as refusal:
            outcomes[at] = Refused(refusal.message, field="value")
    return outcomes


def _in_unit(entry: Entry, meter: Meter) -> Decimal:
    return units.convert(entry.value, entry.unit or meter.unit, meter.unit)


def _take_opening(run: Run, row: int, entry: Entry, stored: Installation) -> Taken:
    """The reading at the end of the day before a meter's first is the one that it starts from."""
    if (value := _in_unit(entry, stored.meter)) == stored.opening_value:
        return Taken.UNCHANGED
    if not run.updates:
        raise DayTaken(
            f"Zähler {stored.meter.number} beginnt am {german.day(stored.first_day)} mit dem Stand "
            f"{units.shown(stored.opening_value, stored.meter.unit)}. {UPDATE_HINT}"
        )
    _correct_installation(run, row, stored, opening_value=value)
    return Taken.REPLACED


@transaction.atomic
def _correct_reading(run: Run, row: int, entry: Entry, meter_id: int) -> Taken | None:
    scope = Reading.objects.filter(queries.REAL, installation__meter=meter_id, day=entry.day)
    reading = scope.select_related("installation__meter").first()
    if reading is None or not run.journal.is_older(reading):
        return None
    run.journal.keep(scope)
    meter, old = reading.installation.meter, reading.shown
    value = _in_unit(entry, meter)
    if invoices := correct_reading(
        reading,
        day=entry.day,
        value=value,
        reason=f"Import aus „{run.filename}“",
        actor=run.actor,
        today=run.today,
        overflow=entry.overflow,
    ):
        raise Invoiced(invoices, "value")
    what = f"Stand am {german.day(entry.day)}"
    run.changed(row, f"Zähler {meter.number}", what, old, units.shown(value, meter.unit))
    return Taken.REPLACED


_ENDS = {
    "installed_on": "Einbau",
    "opening_value": "Einbaustand",
    "removed_on": "Ausbau",
    "closing_value": "Ausbaustand",
}


@transaction.atomic
def _correct_installation(run: Run, row: int, stored: Installation, **given: Any) -> bool:
    old = {name: getattr(stored, name) for name in _ENDS}
    new = old | {name: value for name, value in given.items() if value is not None}
    if not (names := [name for name in _ENDS if old[name] not in (None, new[name])]):
        return False
    run.journal.keep(Installation.objects.filter(supply_point=stored.supply_point_id))
    reason = f"Import aus „{run.filename}“"
    if invoices := correct_installation(
        stored, **new, reason=reason, actor=run.actor, today=run.today
    ):
        raise Invoiced(invoices, names[0])
    for name in names:
        run.changed(row, f"Zähler {stored.meter.number}", _ENDS[name], old[name], new[name])
    return True


_PLATE = {"number": "Zählernummer", "unit": "Einheit", "size": "Größe"}


def correct_meter(run: Run, row: int, meter: Meter, **given: object) -> bool:
    """Corrects what a bill takes from the meter itself. Its readings keep their digits."""
    names = [n for n, value in given.items() if value and getattr(meter, n) not in (None, value)]
    if not names:
        return False
    for fitted in meter.installations.all():
        if invoices := providers.invoices(fitted.supply_point_id, fitted.days):
            raise Invoiced(invoices, names[0])
    if "unit" in names and (given["unit"] == units.WATER) != meter.is_water:
        raise Refused("Aus einem Wärmezähler wird kein Wasserzähler, noch umgekehrt.", field="unit")
    run.journal.keep(Meter.objects.filter(pk=meter.pk))
    for name in names:
        run.changed(row, f"Zähler {meter.number}", _PLATE[name], getattr(meter, name), given[name])
        setattr(meter, name, given[name])
    meter._history_user = run.actor  # type: ignore[attr-defined]
    meter.save(update_fields=names)
    return True


def store_fittings(run: Run, fittings: Sequence[Fitting], rows: Sequence[int]) -> list[Outcome]:
    """An outcome for each fitting. `rows` has the number of each one's row."""
    places = Installation.objects.filter(supply_point__in={f.supply_point_id for f in fittings})
    meters = Meter.objects.filter(number__in={fitting.number for fitting in fittings})
    run.journal.keep(places, meters)
    run.journal.claim(places, meters)
    corrected = _correct_fittings(run, fittings, rows) if run.updates else {}
    good = [at for at in range(len(fittings)) if not isinstance(corrected.get(at), Refused)]
    taken = take_fittings([fittings[at] for at in good], actor=run.actor, today=run.today)
    outcomes = dict(zip(good, taken, strict=True))
    for at, outcome in corrected.items():
        if not isinstance(outcomes.get(at), Refused):
            outcomes[at] = outcome
    return [outcomes[at] for at in range(len(fittings))]


def _correct_fittings(
    run: Run, fittings: Sequence[Fitting], rows: Sequence[int]
) -> dict[int, Outcome]:
    stored: dict[tuple[int, str], list[Installation]] = {}
    places = Installation.objects.filter(supply_point__in={f.supply_point_id for f in fittings})
    for row in places.select_related("meter"):
        stored.setdefault((row.supply_point_id, row.meter.number), []).append(row)
    outcomes: dict[int, Outcome] = {}
    for at, fitting in enumerate(fittings):
        days = Period.open_ended(
            fitting.installed_on,
            max(fitting.removed_on, fitting.installed_on) if fitting.removed_on else None,
        )
        same = [
            row
            for row in stored.get((fitting.supply_point_id, fitting.number), ())
            if run.journal.is_older(row)
            and row.days.first <= days.last
            and days.first < row.days.last
        ]
        if len(same) != 1:
            continue
        try:
            with run.savepoint():
                plate = correct_meter(
                    run, rows[at], same[0].meter, unit=fitting.unit, size=fitting.size
                )
                ends = {name: getattr(fitting, name) for name in _ENDS}
                if _correct_installation(run, rows[at], same[0], **ends) or plate:
                    outcomes[at] = Taken.REPLACED
        except Refused as refusal:
            outcomes[at] = refusal
    return outcomes
