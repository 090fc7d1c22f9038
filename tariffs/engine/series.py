"""Index values, and the value that an input takes from them for an adjustment date."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from core import german
from core.errors import Refused
from core.money import Exact
from core.periods import DAY, Period, month_end
from tariffs.engine.evaluation import figure, outcome, round_in_turn
from tariffs.engine.terms import Input

FREQUENCIES = {
    "monthly": "monatlich",
    "quarterly": "vierteljährlich",
    "annual": "jährlich",
    "dated": "gültig ab einem Datum",
    "trading": "je Handelstag",
}
BY_DAY = ("dated", "trading")
_LONGEST_GAP = 5
"""Calendar days in a row without a quote: Easter and Christmas close an exchange that long."""
CODE_PATTERN = r"[A-Za-z0-9ÄÖÜäöüß][A-Za-z0-9ÄÖÜäöüß_.+/ -]{0,79}"


class MissingValues(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Link:
    """A value on `base_year` is the successor's value on `successor_base_year` times `factor`."""

    base_year: int | None
    successor: str
    successor_base_year: int | None
    factor: Decimal
    since: date


@dataclass(frozen=True, slots=True)
class SeriesData:
    code: str
    frequency: str
    values: Mapping[int | None, Mapping[date, Decimal]] = field(default_factory=dict)
    """By base year, then by the period's first day."""
    links: tuple[Link, ...] = ()
    invented: frozenset[date] = frozenset()
    today: date = date.max
    """From this day on, a value by the day may still change or be added."""


Library = Mapping[str, SeriesData]


@dataclass(frozen=True, slots=True)
class Observation:
    period: str
    value: Exact
    source: str = ""
    """Says how a linked value was converted."""
    invented: bool = False
    runs_on: bool = False
    """It holds until a later value replaces it."""


@dataclass(frozen=True, slots=True)
class Resolved:
    value: Exact
    window: str
    details: tuple[str, ...] = ()
    invented: bool = False


def period_start(frequency: str, day: date) -> date:
    if frequency in BY_DAY:
        return day
    months = {"monthly": 1, "quarterly": 3, "annual": 12}[frequency]
    return date(day.year, day.month - (day.month - 1) % months, 1)


def period_name(frequency: str, start: date) -> str:
    return {
        "monthly": german.month(start),
        "quarterly": f"{(start.month + 2) // 3}. Quartal {start.year}",
        "annual": str(start.year),
        "dated": f"ab {german.day(start)}",
        "trading": german.day(start),
    }[frequency]


_MONTH_NUMBERS = {name[:3].lower(): n for n, name in enumerate(german.MONTHS, 1)} | {
    "mrz": 3, "mar": 3, "may": 5, "oct": 10, "dec": 12,
}  # fmt: skip
_YEAR, _MONTH = r"(?P<year>\d{4})", r"(?P<month>\d\d?)"
_PERIODS = (
    ("annual", _YEAR),
    ("monthly", rf"{_YEAR}[-/]{_MONTH}"),
    ("monthly", rf"{_MONTH}[-/.]{_YEAR}"),
    ("monthly", r"(?P<name>[a-zä]{3})[a-z]*\.?[ -]?(?P<year>(?:\d\d)?\d\d)"),
    ("quarterly", rf"{_YEAR}[-/ ]?q(?P<quarter>[1-4])"),
    ("quarterly", rf"q(?P<quarter>[1-4])[-/ ]{_YEAR}"),
    ("quarterly", rf"(?P<quarter>[1-4])\. ?quartal {_YEAR}"),
    ("dated", rf"{_YEAR}-{_MONTH}-(?P<day>\d\d?)(?:[t ]00:00(?::00)?)?"),
    ("dated", rf"(?:ab )?(?P<day>\d\d?)\.{_MONTH}\.{_YEAR}(?: 00:00(?::00)?)?"),
)


def parse_period(text: str) -> tuple[str, date]:
    """The frequency and first day of `2025-03`, `2025-Q1`, `2025` or a date."""
    for frequency, pattern in _PERIODS:
        if match := re.fullmatch(pattern, " ".join(text.lower().split()), re.ASCII):
            parts = match.groupdict()
            month = int(parts.get("month", 1))
            if "quarter" in parts:
                month = int(parts["quarter"]) * 3 - 2
            elif "name" in parts:
                month = _MONTH_NUMBERS.get(parts["name"], 0)
            year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
            try:
                start = date(year, month, int(parts.get("day", 1)))
            except ValueError:
                break
            if 1900 <= start.year <= 2200:
                return frequency, start
    raise Refused(
        f"„{text[:40]}“ ist kein Zeitraum. Möglich sind 2025-03, 2025-Q1, 2025 oder ein Datum."
    )


def fits(frequency: str, period: tuple[str, date]) -> bool:
    """Whether a series of that frequency can hold a value for what `parse_period` has read."""
    return period[0] == ("dated" if frequency in BY_DAY else frequency)


def base_name(base_year: int | None) -> str:
    return f"{base_year} = 100" if base_year else "ohne Basisjahr"


def window_months(one: Input, adjustment: date) -> list[date]:
    anchor = adjustment.year * 12 + (adjustment.month - 1 if one.anchor == "month" else 0)
    last = one.last if one.window in ("mean", "weighted") else one.first
    return [date(n // 12, n % 12 + 1, 1) for n in range(anchor + one.first, anchor + last + 1)]


def window_text(one: Input, adjustment: date, day: date) -> str:
    months = window_months(one, adjustment)
    if one.window == "latest":
        return f"zuletzt veröffentlichter Wert am {german.day(day)}"
    if one.window == "in_force":
        return f"Stand {german.day(_key_date(one, adjustment, day))}"
    if len(months) == 1:
        return german.month(months[0])
    if one.window == "mean" and len(months) == 12 and months[0].month == 1:
        return f"Jahr {months[0].year}"
    kind = "Mittel" if one.window == "mean" else "gewichtetes Mittel"
    return f"{kind} {german.month(months[0])} bis {german.month(months[-1])}"


def _key_date(one: Input, adjustment: date, day: date) -> date:
    return day if (one.first, one.anchor) == (0, "month") else window_months(one, adjustment)[0]


def resolve(one: Input, library: Library, adjustment: date, day: date) -> Resolved:
    """Windows count from the scheduled `adjustment`; the price itself starts on `day`."""
    if one.series not in library:
        raise MissingValues(f"Die Reihe {one.series} gibt es nicht.")
    reader = _Reader(library, library[one.series], one.base_year)
    months = window_months(one, adjustment)
    days = Period(months[0], month_end(months[-1]))
    weights: Sequence[Exact] = [1]
    if one.window == "latest":
        found = [reader.latest(day)]
    elif one.window == "in_force":
        found = reader.all([_key_date(one, adjustment, day)])
    elif reader.series.frequency == "trading":
        found, counts = reader.quotes_by_month(days)
        weights = _weights(one, library, days) if one.window == "weighted" else counts
    elif one.window == "mean" and reader.series.frequency == "dated":
        # Every month weighs the same; a change within one counts by its days.
        parts = days.split(reader.starts())
        found = reader.all([part.first for part in parts])
        weights = [
            sum(Fraction(month.days, month_end(month.first).day) for month in part.months())
            for part in parts
        ]
    else:
        found = reader.all(months)
        weights = _weights(one, library, days)
    if one.window not in ("latest", "in_force") and any(o.runs_on for o in found):
        reader.require_past(days)
    total = sum((Fraction(weight) for weight in weights), Fraction(0))
    if not total:
        raise MissingValues(f"Die Gewichte für {one.symbol} ergeben zusammen 0.")
    pairs = list(zip(found, weights, strict=True))
    mean = sum((Fraction(o.value) * Fraction(w) for o, w in pairs), Fraction(0)) / total
    single = len(set(found)) == 1
    value = round_in_turn(found[0].value if single else mean, one.rounding)
    if len(set(weights)) > 1 and not single:
        details = [f"{_described(o)}, Gewicht {figure(w)}" for o, w in pairs]
    else:
        details = [_described(o) for o in dict.fromkeys(found)]
    if not single:
        details.append(f"Mittel: {outcome(mean, value)}")
    window = window_text(one, adjustment, day)
    return Resolved(value, window, tuple(details), any(o.invented for o in found))


def mean_over(series: SeriesData, base_year: int | None, first: date, last: date) -> Fraction:
    """Of the series' own values for the months from `first` to `last`, without any link."""
    reader, days = _Reader({}, replace(series, links=()), base_year), Period(first, last)
    if series.frequency == "trading":
        found = list(reader.quotes(days).values())
    else:
        found = reader.all([month.first for month in days.months()])
    return _mean(found)


def _mean(found: Sequence[Observation]) -> Fraction:
    return sum((Fraction(one.value) for one in found), Fraction(0)) / len(found)


def _described(found: Observation) -> str:
    return f"{found.period}: {figure(found.value)}{found.source}"


def _weights(one: Input, library: Library, days: Period) -> Sequence[Exact]:
    months = [month.first for month in days.months()]
    if not one.weight_series:
        return one.weights or [1] * len(months)
    if one.weight_series not in library:
        raise MissingValues(f"Die Reihe {one.weight_series} gibt es nicht.")
    reader = _Reader(library, library[one.weight_series], None)
    by_day = reader.series.frequency == "trading"
    found = reader.quotes_by_month(days)[0] if by_day else reader.all(months)
    if any(o.runs_on for o in found):
        reader.require_past(days)
    return [o.value for o in found]


class _Reader:
    """A series on one base year, continued through its links."""

    def __init__(
        self, library: Library, series: SeriesData, base_year: int | None, depth: int = 0
    ) -> None:
        known = set(series.values) | {link.base_year for link in series.links}
        if base_year is None and len(known) == 1:
            (base_year,) = known
        self.series, self.base_year = series, base_year
        self.values = series.values.get(base_year, {})
        self.link = next((link for link in series.links if link.base_year == base_year), None)
        self.successor = None
        if self.link and self.link.successor in library and depth < 20:
            following = library[self.link.successor]
            self.successor = _Reader(library, following, self.link.successor_base_year, depth + 1)

    def starts(self) -> list[date]:
        if not (self.link and self.successor):
            return sorted(self.values)
        return sorted({*self.values, *self.successor.starts()})

    def at(self, day: date) -> Observation | None:
        frequency = self.series.frequency
        start = period_start(frequency, day)
        if frequency == "dated":
            start = max((known for known in self.values if known <= day), default=day)
        if self.link and self.successor and (day >= self.link.since or start not in self.values):
            new = self.successor.at(day)
            if new is None:
                return None
            source = (
                f" ({figure(new.value)} aus {self.link.successor}, "
                f"{base_name(self.link.successor_base_year)}, × {figure(self.link.factor)})"
            )
            value = Fraction(new.value) * Fraction(self.link.factor)
            return Observation(new.period, value, source, new.invented, new.runs_on)
        if start not in self.values:
            return None
        name = period_name(frequency, start)
        is_invented = start in self.series.invented
        return Observation(name, self.values[start], "", is_invented, frequency == "dated")

    def require_past(self, days: Period) -> None:
        if days.last >= self.series.today:
            raise MissingValues(
                f"Der Zeitraum für die Reihe {self.series.code} läuft noch bis zum "
                f"{german.day(days.last)}."
            )

    def quotes(self, days: Period) -> dict[date, Observation]:
        """Of every trading day in a window that has ended and has no long gap."""
        self.require_past(days)
        found = {day: quote for day in self.starts() if day in days and (quote := self.at(day))}
        for before, after in pairwise([days.first - DAY, *found, days.last + DAY]):
            if (after - before).days - 1 > _LONGEST_GAP:
                raise MissingValues(
                    f"In der Reihe {self.series.code} fehlen die Werte vom "
                    f"{Period(before + DAY, after - DAY)}. Ohne Wert bleiben dürfen höchstens "
                    f"{_LONGEST_GAP} Tage in Folge."
                )
        return found

    def quotes_by_month(self, days: Period) -> tuple[list[Observation], list[int]]:
        """Each month's mean, and its number of trading days."""
        quotes, means, counts = self.quotes(days), [], []
        for month in days.months():
            own = [quote for day, quote in quotes.items() if day in month]
            linked = ", verkettet" if any(quote.source for quote in own) else ""
            source = f" (Mittel aus {len(own)} Handelstagen{linked})"
            is_invented = any(quote.invented for quote in own)
            means.append(Observation(german.month(month.first), _mean(own), source, is_invented))
            counts.append(len(own))
        return means, counts

    def quote_on(self, day: date) -> Observation:
        """That day's quote or, where it has passed without trading, the last one before."""
        for back in range(_LONGEST_GAP + 1 if day < self.series.today else 1):
            if quote := self.at(day - DAY * back):
                return quote
        raise MissingValues(
            f"In der Reihe {self.series.code} fehlt der Wert vom {german.day(day)}."
        )

    def all(self, days: Sequence[date]) -> list[Observation]:
        if self.series.frequency == "trading":
            return [self.quote_on(day) for day in days]
        found = {day: self.at(day) for day in days}
        if missing := [day for day, observation in found.items() if observation is None]:
            raise MissingValues(self._gap(missing))
        return [observation for observation in found.values() if observation]

    def latest(self, day: date) -> Observation:
        """A month's figure appears after its end, so the running period does not count."""
        if self.series.frequency == "trading":
            return self.quote_on(day - DAY)
        limit = day + DAY if self.series.frequency == "dated" else day
        limit = period_start(self.series.frequency, limit)
        own = [start for start in self.starts() if start < limit]
        others = [s for values in self.series.values.values() for s in values if s < limit]
        if not own and not others:
            raise MissingValues(
                f"Die Reihe {self.series.code} hat keinen Wert vor dem {german.day(day)}."
            )
        return self.all([max(own + others)])[0]

    def _gap(self, days: list[date]) -> str:
        if self.link and self.successor:
            return self.successor._gap(days)
        code, frequency = self.series.code, self.series.frequency
        if frequency == "dated" and (self.values or not self.series.values):
            return f"Die Reihe {code} hat keinen Wert, der am {german.day(days[0])} gilt."
        starts = list(dict.fromkeys(period_start(frequency, day) for day in days))
        named = german.listed(period_name(frequency, start) for start in starts)
        for base_year, values in self.series.values.items():
            if base_year != self.base_year and (
                frequency == "dated" or all(start in values for start in starts)
            ):
                return (
                    f"Die Reihe {code} hat für {named} nur Werte auf anderer Basis "
                    f"({base_name(base_year)} statt {base_name(self.base_year)}). Basisjahre "
                    "werden nicht gemischt: Verketten Sie die Reihe."
                )
        verb = "fehlt der Wert" if len(starts) == 1 else "fehlen die Werte"
        return f"In der Reihe {code} {verb} für {named}."
