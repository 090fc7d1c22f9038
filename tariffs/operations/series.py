"""Records index values, and links a series to a new base year or a successor."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.money import rounded, trimmed
from tariffs import queries
from tariffs.engine.evaluation import figure
from tariffs.engine.series import base_name, mean_over, period_name
from tariffs.models import Series, SeriesLink, SeriesValue
from tariffs.models.series import NO_BASE

_FACTOR_PLACES = 10


@dataclass(frozen=True, slots=True)
class NewValue:
    series: Series
    start: date
    value: Decimal | None
    """None withdraws the value."""
    base_year: int | None = None
    """None is the series' own."""


@dataclass(frozen=True, slots=True)
class Recorded:
    new: int
    revised: int
    unchanged: int


@transaction.atomic
def record_values(
    values: Sequence[NewValue], *, source: str, actor: Actor, invented: bool = False
) -> Recorded:
    """A value that differs from the stored one becomes its next revision."""
    ids = {one.series.pk for one in values}
    list(Series.objects.filter(pk__in=ids).order_by("pk").select_for_update())
    stored = {
        (row.series_id, row.base_year, row.start): row
        for row in SeriesValue.objects.filter(series__in=ids).order_by("revision")
    }
    rows: list[SeriesValue] = []
    changes: dict[Series, list[str]] = defaultdict(list)
    for one in values:
        key = (one.series.pk, one.base_year or one.series.base_year or NO_BASE, one.start)
        old = stored.get(key)
        if one.value == (old.value if old else None) and not (old and old.invented > invented):
            continue
        stored[key] = SeriesValue(
            series=one.series,
            base_year=key[1],
            start=one.start,
            revision=old.revision + 1 if old else 1,
            value=one.value,
            source=source[:200],
            invented=invented,
        )
        rows.append(stored[key])
        changes[one.series].append(period_name(one.series.frequency, one.start))
    SeriesValue.objects.bulk_create(rows, batch_size=500)
    audit.record_many(
        actor,
        (
            (
                series,
                f"Erfasst: {names[0] if len(names) == 1 else f'{len(names)} Werte'} ({source})",
            )
            for series, names in changes.items()
        ),
    )
    revised = sum(row.revision > 1 for row in rows)
    return Recorded(len(rows) - revised, revised, len(values) - len(rows))


def overlap_factor(
    old: tuple[Series, int | None], new: tuple[Series, int | None], first: date, last: date
) -> tuple[Decimal, str]:
    """The factor that makes both series' means over these months equal, and how it came about."""
    library = queries.load_library([old[0].code, new[0].code])
    before, after = (mean_over(library[s.code], year, first, last) for s, year in (old, new))
    if not (before and after):
        raise Refused("Aus einem Mittelwert von 0 lässt sich kein Faktor bilden.")
    note = (
        f"Mittel {german.month(first)} bis {german.month(last)}: "
        f"{figure(before)} (alt) geteilt durch {figure(after)} (neu)"
    )
    return trimmed(rounded(Fraction(before) / after, _FACTOR_PLACES)), note


@transaction.atomic
def link_series(
    old: tuple[Series, int | None],
    new: tuple[Series, int | None],
    *,
    factor: Decimal,
    since: date,
    note: str,
    actor: Actor,
) -> SeriesLink:
    """Clauses keep their base values; the new figures are converted to them."""
    start, target = ((series.pk, year or NO_BASE) for series, year in (old, new))
    list(Series.objects.filter(pk__in=[start[0], target[0]]).order_by("pk").select_for_update())
    if (old[0].frequency == "trading") != (new[0].frequency == "trading"):
        raise Refused("Werte je Handelstag lassen sich nur mit ebensolchen verketten.")
    if factor <= 0:
        raise Refused("Der Faktor muss größer als 0 sein.", field="factor")
    links = {
        (link.series_id, link.base_year): (link.successor_id, link.successor_base_year)
        for link in SeriesLink.objects.all()
    }
    if start in links:
        raise Refused(f"{old[0].code} ({base_name(old[1])}) ist schon verkettet.")
    end = target
    while end in links:
        end = links[end]
    if end == start:
        raise Refused("Die Reihe würde mit sich selbst fortgeführt.")
    link = SeriesLink.objects.create(
        series=old[0],
        base_year=start[1],
        successor=new[0],
        successor_base_year=target[1],
        factor=factor,
        since=since,
        note=note,
    )
    if old[0] == new[0] and (new[1] or NO_BASE) > (old[0].base_year or NO_BASE):
        old[0].base_year = new[1]
        old[0].save()
    audit.record(actor, old[0], f"Verkettet: {link}, Faktor {german.number(factor)}. {note}")
    return link


@transaction.atomic
def remove_link(link: SeriesLink, *, actor: Actor) -> None:
    audit.record(actor, link.series, f"Verkettung aufgehoben: {link}")
    link.delete()
