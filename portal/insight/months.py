"""A customer's use month by month. What is not known is None, never zero."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.disclosures.facts import NetworkFacts
from billing.disclosures.weather import weather_factor, whole
from core.money import rounded
from core.periods import Period, month_end
from meters.consumption import Metering, Unmeasured, measure
from meters.seasons import Profile


@dataclass(frozen=True, slots=True)
class Month:
    days: Period
    """Less than the month where supply began or ended in it."""
    kwh: int
    adjusted_kwh: int | None
    """In average weather."""
    is_measured: bool
    """Otherwise it is shared out between two readings, or estimated."""

    @property
    def is_whole(self) -> bool:
        return self.days.first.day == 1 and self.days.last == month_end(self.days.last)


@dataclass(frozen=True, slots=True)
class Comparison:
    first: date
    now: Month | None
    before: Month | None
    adjusted: bool

    @property
    def kwh(self) -> int | None:
        return self._figure(self.now)

    @property
    def kwh_before(self) -> int | None:
        return self._figure(self.before)

    @property
    def is_fair(self) -> bool:
        both_whole = all(month and month.is_whole for month in (self.now, self.before))
        return both_whole and None not in (self.kwh, self.kwh_before)

    @property
    def change(self) -> Decimal | None:
        return change_in_percent(self.kwh or 0, self.kwh_before or 0) if self.is_fair else None

    def _figure(self, month: Month | None) -> int | None:
        if month is None:
            return None
        return month.adjusted_kwh if self.adjusted else month.kwh


def change_in_percent(now: int, before: int) -> Decimal | None:
    return rounded(Fraction(now - before, before) * 100, 0) if before > 0 else None


def months_of(
    days: Period, metering: Metering, profile: Profile, network: NetworkFacts
) -> dict[date, Month]:
    """By the first of the month. `days` are days of the customer's own supply."""
    months = {}
    for part in days.months():
        try:
            used = measure(metering, part, profile=profile)
        except Unmeasured:
            continue
        factor = weather_factor(network, part, profile)
        registers = [register for meter in used.meters for register in meter.registers]
        is_derived = any(one.estimated or one.kind == "interpolated" for one in registers)
        months[part.first.replace(day=1)] = Month(
            days=part,
            kwh=int(used.total),
            adjusted_kwh=None if factor is None else whole(Fraction(used.total) * factor),
            is_measured=not (is_derived or used.assessed),
        )
    return months


def compared(months: dict[date, Month], year: int, *, adjusted: bool) -> list[Comparison]:
    firsts = [date(year, month, 1) for month in range(1, 13)]
    return [
        Comparison(first, months.get(first), months.get(first.replace(year=year - 1)), adjusted)
        for first in firsts
    ]
