"""From the database to the plain values that `meters.consumption` works on, in bulk."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q

from core.periods import DAY, Period
from meters import deductions, plausibility, queries, seasons
from meters.consumption import Assessed, Metering, Unclear
from meters.faults.queries import holding
from meters.models import AssessedUse, Installation, Reading, SeasonalProfile
from meters.registers import InstalledMeter, Point

_Points = dict[int, list[Point]]


def load_profiles() -> dict[int | None, seasons.Profile]:
    """The key None holds the default."""
    return {None: seasons.DEFAULT, **{row.pk: row.profile for row in SeasonalProfile.objects.all()}}


def points_with_other_media(supply_point_ids: Iterable[int]) -> set[int]:
    """Those at which more than heat is or was metered."""
    rows = Installation.objects.filter(~queries.measures_heat(), supply_point__in=supply_point_ids)
    return set(rows.values_list("supply_point", flat=True))


def load_meters(
    supply_point_ids: Iterable[int], period: Period, starts: Iterable[date] | None = None
) -> dict[int, Metering]:
    """Enough to measure any days within `period`.

    `starts` promises that parts begin only on these days. A meter that was read on the eve of
    each then loads those readings alone, however many it has in between.
    """
    ids = list(supply_point_ids)
    window = Period(period.first - DAY, period.last)
    rows = list(
        Installation.objects.filter(Q(supply_point__in=ids) | Q(deducted_from__in=ids))
        .select_related("meter")
        .annotate(
            before=queries.last_real(before=window.first),
            after=queries.first_real(after=window.last),
            has_faults=Exists(holding().filter(installation=OuterRef("pk"))),
        )
    )
    current = [row for row in rows if row.days.overlap(period)]
    points: _Points = defaultdict(list)
    cuts = frozenset(part.last for part in window.split([period.first, *(starts or ())]))
    exact = set() if starts is None else _load_cuts(current, cuts, points)
    around = [row for row in current if row.pk not in exact]
    current_ids = [row.pk for row in current]
    _load(
        points, installation__in=[row.pk for row in around], day__range=(window.first, window.last)
    )
    _load(points, pk__in=[pk for row in current for pk in (row.before, row.after) if pk])
    _load(points, queries.ACCEPTED, installation__in=current_ids, kind=Reading.Kind.ESTIMATED)
    in_review, unclear = defaultdict(list), _faults([row.pk for row in current if row.has_faults])
    standing: dict[tuple[int, int], str] = {}  # one sentence a meter and year is enough
    waiting = queries.in_review().filter(installation__in=current_ids)
    for pk, day, doubt in waiting.order_by("day").values_list("installation", "day", "doubt"):
        in_review[pk].append(day)
        if doubt.endswith(plausibility.STANDSTILL):
            text = f"{doubt} Der Stand wartet auf Prüfung."
            unclear[pk].append(Unclear(Period(day, day), standing.setdefault((pk, day.year), text)))

    meters, sub_meters, assessments = defaultdict(list), defaultdict(list), defaultdict(list)
    doubts: defaultdict[int | None, list[Unclear]] = defaultdict(list)
    for row in rows:
        meter = _installed(
            row, points[row.pk], in_review[row.pk], cuts if row.pk in exact else None
        )
        meters[row.supply_point_id].append(meter)
        if row.deducted_from_id:
            sub_meters[row.deducted_from_id].append(meter)
        for one in unclear.get(row.pk, ()):
            named = replace(one, message=f"Zähler {meter.number}: {one.message}")
            for place in (row.supply_point_id, row.deducted_from_id):
                doubts[place].append(named)
    behind = {row.supply_point_id for row in rows if row.deducted_from_id}
    for item in AssessedUse.objects.filter(supply_point__in={*ids, *behind}):
        assessments[item.supply_point_id].append(Assessed(item.days, item.kwh, item.reason))
    sub_points = _sub_points(behind, assessments) if behind else {}
    found = {
        pk: Metering(
            pk,
            tuple(meters[pk]),
            tuple(assessments[pk]),
            tuple(sub_meters[pk]),
            unclear=tuple(doubts[pk]),
        )
        for pk in ids
    }
    for pk in found.keys() & sub_points.keys():
        found[pk] = replace(
            found[pk],
            sub_assessments=tuple(deductions.assessed_behind(sub_points[pk])),
            unclear=(*doubts[pk], *deductions.unclear_behind(sub_points[pk])),
        )
    return found


def _faults(installation_ids: Collection[int]) -> defaultdict[int, list[Unclear]]:
    found = defaultdict(list)
    for fault in holding().filter(installation__in=installation_ids):
        text = (
            f"{fault.finding} ({fault.days}). Fehlt Verbrauch, hilft ein Ersatzwert; erledigen Sie "
            "dann die Zählerstörung."
        )
        found[fault.installation_id].append(Unclear(fault.days, text))
    return found


def _sub_points(
    ids: Collection[int], assessments: Mapping[int, list[Assessed]]
) -> dict[int, list[deductions.SubPoint]]:
    """By the supply point of the main meter."""
    by_place, found = defaultdict(list), defaultdict(list)
    heat = Installation.objects.filter(queries.measures_heat(), supply_point__in=ids)
    for row in heat.select_related("meter", "supply_point"):
        by_place[row.supply_point].append(row)
    for place, rows in by_place.items():
        meters = tuple(_installed(row, [], [], None) for row in rows)
        metering = Metering(place.pk, meters, tuple(assessments.get(place.pk, ())))
        for main in {row.deducted_from_id for row in rows if row.deducted_from_id}:
            deducted = frozenset(row.pk for row in rows if row.deducted_from_id == main)
            found[main].append(deductions.SubPoint(place.number, metering, deducted))
    return found


def _load_cuts(rows: Collection[Installation], cuts: frozenset[date], points: _Points) -> set[int]:
    """Returns the installations that have a real reading on every cut."""
    _load(points, installation__in=[row.pk for row in rows], day__in=sorted(cuts))
    exact = set()
    for row in rows:
        read = {point.day for point in points[row.pk]}
        missing = (
            cut for cut in cuts - read if row.first_day <= cut < (row.removed_on or date.max)
        )
        if not any(missing):
            exact.add(row.pk)
    return exact


def _load(points: _Points, which: Q = queries.REAL, **filters: object) -> None:
    found = Reading.objects.filter(which, **filters)
    for pk, day, value, carry, kind, note in found.values_list(
        "installation", "day", "value", "carry", "kind", "note"
    ):
        points[pk].append(Point(day, value, Decimal(carry), kind, note))


def _installed(
    row: Installation, points: list[Point], in_review: list[date], loaded: frozenset[date] | None
) -> InstalledMeter:
    ends = (row.first_day, row.opening_value, row.removed_on, row.closing_value, row.closing_carry)
    return InstalledMeter(
        id=row.pk,
        meter_id=row.meter_id,
        number=row.meter.number,
        unit=row.meter.unit,
        days=row.days,
        points=tuple(queries.bounded(points, *ends)),
        size=row.meter.size,
        remote=row.meter.remote_readable,
        replaces_id=row.replaces_id,
        in_review=tuple(in_review),
        loaded_days=loaded,
        stated_medium=row.meter.medium,
    )
