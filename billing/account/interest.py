"""Simple interest on a changing amount, at the Basiszinssatz plus a margin."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.money import ZERO, cents
from core.periods import DAY, Period
from tariffs.engine.rates import Rates

Change = tuple[date, Decimal]
"""The amount changes by so much at the end of this day."""


@dataclass(frozen=True, slots=True)
class Stretch:
    days: Period
    principal: Decimal
    percent: Decimal

    @property
    def year_days(self) -> int:
        return Period.year(self.days.first.year).days

    @property
    def exact(self) -> Fraction:
        share = Fraction(self.days.days, self.year_days)
        return Fraction(self.principal) * Fraction(self.percent) / 100 * share


def stretches(
    changes: Sequence[Change], through: date, rates: Rates, margin: Decimal = ZERO
) -> list[Stretch]:
    """Split at each change of amount, rate and year. A negative rate counts as none."""
    if not changes or (first := min(day for day, _ in changes) + DAY) > through:
        return []
    new_years = (date(year, 1, 1) for year in range(first.year, through.year + 1))
    found = []
    for days in Period(first, through).split([*(day + DAY for day, _ in changes), *new_years]):
        principal = sum((amount for day, amount in changes if day < days.first), ZERO)
        if principal > 0:
            for part, rate in rates.stretches(days):
                found.append(Stretch(part, principal, max(rate + margin, ZERO)))
    return found


def total(parts: Sequence[Stretch]) -> Decimal:
    """Rounded once."""
    return cents(sum((part.exact for part in parts), Fraction()))


def on_late_payment(
    amount: Decimal,
    due: date,
    payments: Sequence[Change],
    *,
    through: date,
    rates: Rates,
    consumer: bool,
) -> list[Stretch]:
    """From the day after the due date through the day of payment (BGB § 288 (1), (2))."""
    changes = [(due, amount), *((max(day, due), -paid) for day, paid in payments)]
    return stretches(changes, through, rates, Decimal(5 if consumer else 9))
