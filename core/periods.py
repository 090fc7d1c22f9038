"""Stretches of whole days. Both the first and the last day belong to a period."""

from __future__ import annotations

import calendar
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

DAY = timedelta(days=1)


@dataclass(frozen=True, order=True, slots=True)
class Period:
    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise ValueError(f"A period cannot end ({self.last}) before it starts ({self.first}).")

    @classmethod
    def year(cls, year: int) -> Period:
        return cls(date(year, 1, 1), date(year, 12, 31))

    @classmethod
    def month(cls, year: int, month: int) -> Period:
        return cls(date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1]))

    @classmethod
    def open_ended(cls, first: date | None, last: date | None) -> Period:
        return cls(first or date.min, last or date.max)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        return f"{self.first:%d.%m.%Y} bis {self.last:%d.%m.%Y}"

    def overlap(self, other: Period) -> Period | None:
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Period(first, last) if first <= last else None

    def split(self, starts: Iterable[date]) -> list[Period]:
        """A new part begins on each of `starts`; days outside the period are ignored."""
        firsts = [self.first, *sorted({day for day in starts if self.first < day <= self.last})]
        lasts = [*(day - DAY for day in firsts[1:]), self.last]
        return [Period(first, last) for first, last in zip(firsts, lasts, strict=True)]

    def months(self) -> Iterator[Period]:
        """The period cut at each month's end."""
        first = self.first
        while (last := month_end(first)) < self.last:
            yield Period(first, last)
            first = last + DAY
        yield Period(first, self.last)


@lru_cache(maxsize=4096)
def months_later(start: date, months: int, *, day: int | None = None) -> date:
    """The same day of the month, or `day`; in a shorter month its last day.

    Remembered, since a run asks the same question for every contract.
    """
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return date(year, month + 1, min(day or start.day, calendar.monthrange(year, month + 1)[1]))


def month_end(day: date) -> date:
    return Period.month(day.year, day.month).last
