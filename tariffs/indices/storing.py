"""Finds or creates the series for imported values, and records them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from core import german
from core.models import Actor
from tariffs.engine.series import FREQUENCIES, base_name, fits, period_name
from tariffs.genesis.figures import Fault, shortened
from tariffs.genesis.reader import IndexValue
from tariffs.models import Series
from tariffs.operations.series import NewValue, Recorded, record_values

_SUFFIXES = {"monthly": "MONAT", "quarterly": "QUARTAL", "annual": "JAHR"}
_QUOTES_A_MONTH = 10


@dataclass(slots=True)
class Stored:
    recorded: Recorded = field(default_factory=lambda: Recorded(0, 0, 0))
    created: list[Series] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)
    """A set that keeps its order."""


@transaction.atomic
def store_values(values: Iterable[IndexValue], *, source: str, actor: Actor) -> Stored:
    known = {series.code.casefold(): series for series in Series.objects.all()}
    stored = Stored()
    found: dict[tuple[int, int | None, date], list[tuple[int, NewValue]]] = {}
    for one in values:
        series = _series_for(one, known, stored)
        # Excel turns 2025-03 into the month's first day.
        as_month = (one.frequency, series.frequency, one.start.day) == ("dated", "monthly", 1)
        if not (fits(series.frequency, (one.frequency, one.start)) or as_month):
            period = period_name(one.frequency, one.start)
            message = f"Die Reihe {series.code} wird {FREQUENCIES[series.frequency]} geführt"
            stored.faults.append(Fault(one.row, f"{message}; „{period}“ passt nicht dazu."))
            continue
        base_year = one.base_year or series.base_year
        if series.base_year and base_year != series.base_year:
            stored.notes[
                f"{series.code}: Die Werte stehen auf der Basis {base_name(base_year)}, die Reihe "
                f"auf {base_name(series.base_year)}. Eine Klausel auf der einen Basis nutzt die "
                "Werte der anderen erst, wenn Sie die Reihe verketten."
            ] = None
        value = NewValue(series, one.start, one.value, base_year)
        found.setdefault((series.pk, base_year, one.start), []).append((one.row, value))
    accepted = []
    for (row, first), *repeats in found.values():
        if other := next((pair for pair in repeats if pair[1].value != first.value), None):
            period = period_name(first.series.frequency, first.start)
            message = f"{first.series.code} hat für {period} in Zeile {row} einen anderen Wert."
            stored.faults.append(Fault(other[0], message))
        else:
            accepted += [first] * (1 + len(repeats))
    stored.recorded = record_values(accepted, source=source, actor=actor)
    _note_quotes(accepted, stored)
    if stored.created:
        names = [f"{one.code} ({FREQUENCIES[one.frequency]})" for one in stored.created[:5]]
        more = len(stored.created) - len(names)
        names += [f"{german.number(more)} weitere"] if more else []
        stored.notes[f"Neue Reihen: {german.listed(names)}."] = None
    return stored


def _note_quotes(values: Iterable[NewValue], stored: Stored) -> None:
    dated = {(one.series.code, one.start) for one in values if one.series.frequency == "dated"}
    per_month = Counter((code, start.year, start.month) for code, start in dated)
    for code in sorted({key[0] for key, count in per_month.items() if count >= _QUOTES_A_MONTH}):
        stored.notes[
            f"{code} hat fast täglich einen Wert. Sind es Börsenpreise, stellen Sie den Takt der "
            f"Reihe auf „{FREQUENCIES['trading']}“; sonst zählen im Mittel auch Tage ohne Handel."
        ] = None


def _series_for(one: IndexValue, known: dict[str, Series], stored: Stored) -> Series:
    code, topic = one.code, one.topic
    if topic and (taken := known.get(code.casefold())):
        # The office uses one code for a product in every statistic and at every frequency.
        other_statistic = not taken.genesis_table.startswith(topic.statistic)
        if taken.genesis_table and other_statistic:
            code = shortened(f"{topic.statistic}-{code}")
            taken = known.get(code.casefold())
        if taken and taken.frequency != one.frequency:
            code = shortened(f"{code}-{_SUFFIXES[one.frequency]}")
        if code != one.code:
            stored.notes[
                f"{one.code} gibt es schon aus einer anderen Statistik oder in anderem Takt. "
                f"Die Werte stehen deshalb in {code}."
            ] = None
    if code.casefold() not in known:
        series = Series(code=code, name=code, frequency=one.frequency, base_year=one.base_year)
        if topic:
            series.name, series.unit = topic.name or code, topic.unit[:40]
            series.genesis_table = one.table
            series.genesis_variable = topic.variable[:12] if code == topic.subject else ""
        series.save()
        known[code.casefold()] = series
        stored.created.append(series)
    return known[code.casefold()]
