"""A rate that changes by date: VAT or the Basiszinssatz."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import assert_never

from core import german
from core.errors import Refused
from core.periods import Period


class Vat(StrEnum):
    """Which dated rate a price bears."""

    HEAT = "heat"
    STANDARD = "standard"
    REDUCED = "reduced"
    NONE = "none"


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


_NO_VAT = Rates("Keine Umsatzsteuer", ((date.min, Decimal(0)),))


@dataclass(frozen=True, slots=True)
class VatRates:
    heat: Rates
    standard: Rates
    reduced: Rates

    def of(self, vat: Vat) -> Rates:
        match vat:
            case Vat.HEAT:
                return self.heat
            case Vat.STANDARD:
                return self.standard
            case Vat.REDUCED:
                return self.reduced
            case Vat.NONE:
                return _NO_VAT
            case _:
                assert_never(vat)

    @property
    def changes(self) -> set[date]:
        return {day for vat in Vat for day, _ in self.of(vat).rows} - {date.min}


def half_year_start(day: date) -> date:
    return date(day.year, 1 if day.month < 7 else 7, 1)
