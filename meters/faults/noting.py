"""Turns error reports and unmoved registers into faults, as readings come in."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date, timedelta

from django.db.models import F, Max, Min

from core.periods import DAY, Period
from meters import plausibility, providers, queries
from meters.models import Installation, MeterFault, Reading
from meters.readings.books import Book
from meters.telegrams.status import spoils_measuring

DUE_VALUE = "Stichtagswert des Zählers"
_ONE_FAULT = timedelta(days=35)
"""Reports that are no further apart belong together, since many meters are read once a month."""
_LOOKED_BACK = timedelta(days=400)


def note_errors(reports: Collection[tuple[int, date, str]]) -> None:
    """Takes the meter's key, the day and the report. The same ones again change nothing."""
    if not reports:
        return
    rows = Installation.objects.filter(meter__in={meter for meter, *_ in reports}).order_by("pk")
    installations = defaultdict(list)
    for locked in rows.select_for_update():
        installations[locked.meter_id].append(locked)
    known = _faults_of(row.pk for own in installations.values() for row in own)
    changed = {}
    for meter, day, report in sorted(reports):
        row = next((row for row in installations[meter] if day in row.days), None)
        if row is None:
            continue
        alike = [fault for fault in known[row.pk] if fault.report == report]
        if any(fault.ignored or day in fault.days for fault in alike):
            continue
        near = (f for f in alike if f.first_day - _ONE_FAULT <= day <= f.last_day + _ONE_FAULT)
        if fault := next((fault for fault in near if not fault.closed_at), None):
            fault.first_day, fault.last_day = min(fault.first_day, day), max(fault.last_day, day)
            changed[fault.pk] = fault
        else:
            settled = (fault.last_day + DAY for fault in alike if fault.last_day < day)
            first, holds = max([_unheard_since(row, day), *settled]), spoils_measuring(report)
            known[row.pk].append(
                row.faults.create(first_day=first, last_day=day, report=report, holds=holds)
            )
    MeterFault.objects.bulk_update(changed.values(), ["first_day", "last_day"], batch_size=200)
    explained = [
        fault.pk
        for own in known.values()
        for fault in own
        if not (fault.report or fault.closed_at) and _is_explained(fault.days, own)
    ]
    if explained:
        MeterFault.objects.filter(pk__in=explained).delete()


def _is_explained(standstill: Period, faults: Iterable[MeterFault]) -> bool:
    errors = (fault for fault in faults if fault.report and fault.holds)
    return any(fault.days.overlap(standstill) == standstill for fault in errors)


def _unheard_since(installation: Installation, day: date) -> date:
    """The error began after the reading before. A stored value says nothing about that."""
    earlier = installation.readings.filter(queries.REAL, day__lt=day).exclude(note=DUE_VALUE)
    last = earlier.order_by("-day").values_list("day", flat=True).first()
    return last + DAY if last else installation.first_day


def note_standstills(books: Mapping[int, Book], since: date) -> None:
    """For installations that have got a reading `since` that day which equals its neighbour.

    One that staff have accepted in a reading's review, or that an error explains, needs no fault.
    """
    if not books:
        return
    read = Reading.objects.filter(
        queries.REAL, installation__in=books, day__gte=since - _LOOKED_BACK
    )
    unmoved = read.values_list("installation", "value", "carry").annotate(
        first=Min("day"), last=Max("day"), looked_at=Max("doubt")
    )
    spans = [
        (pk, Period(first + DAY, last), bool(looked_at))
        for pk, _, _, first, last, looked_at in unmoved.filter(last__gt=F("first"), last__gte=since)
        if plausibility.is_too_long_still(first, last) and _is_supplied(books[pk], first, last)
    ]
    known = _faults_of(pk for pk, *_ in spans) if spans else {}
    for pk, days, looked_at in spans:
        standstills = (fault for fault in known[pk] if not fault.report)
        if own := next((fault for fault in standstills if fault.days.overlap(days)), None):
            own.first_day, own.last_day = (
                min(own.first_day, days.first),
                max(own.last_day, days.last),
            )
            own.save(update_fields=["first_day", "last_day"])
        elif not (looked_at or _is_explained(days, known[pk])):
            MeterFault.objects.create(installation_id=pk, first_day=days.first, last_day=days.last)


def _is_supplied(book: Book, first: date, last: date) -> bool:
    return all(providers.supply_on(book.supplies, day) for day in (first + DAY, last))


def _faults_of(installation_ids: Iterable[int]) -> dict[int, list[MeterFault]]:
    found = defaultdict(list)
    for fault in MeterFault.objects.filter(installation__in=set(installation_ids)):
        found[fault.installation_id].append(fault)
    return found
