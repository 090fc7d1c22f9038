"""A rate that changes by date: VAT or the Basiszinssatz."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core import german
from core.errors import Refused
from core.periods import Period


class MissingRate(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Rates:
    name: str
    rows: tuple[tuple[date, Decimal], ...]
    """Each rate with its first day, oldest first."""
    half_yearly: bool = False
    """It is set anew each 1 January and 1 July and never runs on (BGB § 247 (1))."""

    def on(self, day: date) -> Decimal:
        index = bisect_right(self.rows, day, key=lambda row: row[0]) - 1
        due = half_year_start(day) if self.half_yearly else None
        if index < 0 or (due and self.rows[index][0] < due):
            raise MissingRate(
                f"{self.name}: Für den {german.day(due or day)} ist kein Wert eingetragen."
            )
        return self.rows[index][1]

    def stretches(self, period: Period) -> list[tuple[Period, Decimal]]:
        starts = [day for day, _ in self.rows]
        if self.half_yearly:
            starts += [half_year_start(month.first) for month in period.months()]
        result: list[tuple[Period, Decimal]] = []
        for part in period.split(starts):
            rate = self.on(part.first)
            if result and result[-1][1] == rate:
                part = Period(result.pop()[0].first, part.last)
            result.append((part, rate))
        return result


def half_year_start(day: date) -> date:
    return date(day.year, 1 if day.month < 7 else 7, 1)
