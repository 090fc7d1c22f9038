"""How a year's heat is spread over its days (AVBFernwärmeV § 24 (3))."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from core.media import Medium
from core.money import Exact
from core.periods import DAY, Period

_SUMMER_DAYS = (30, 31, 31)
_MOST_REMEMBERED = 1000


@dataclass(frozen=True, slots=True)
class Profile:
    months: tuple[Fraction, ...]
    """Each month's share of the heating; they add up to 1."""
    flat: Fraction = Fraction(0)
    """The share of the year's use that is the same every day, such as hot water."""
    _positions: dict[date, Fraction] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )
    _shares: dict[Period, Fraction] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def __post_init__(self) -> None:
        if len(self.months) != 12 or sum(self.months) != 1 or min(self.months) < 0:
            raise ValueError("A profile needs twelve shares that add up to 1.")
        if not 0 <= self.flat <= 1:
            raise ValueError("The flat share lies between 0 and 1.")

    @classmethod
    def per_mille(
        cls, months: Sequence[Exact], *, even_summer: bool = False, flat_percent: Exact = 0
    ) -> "Profile":
        """With `even_summer`, June to August share their sum evenly over their 92 days."""
        shares = [Fraction(weight) / 1000 for weight in months]
        if even_summer:
            summer = sum(shares[5:8], Fraction(0))
            shares[5:8] = [summer * days / sum(_SUMMER_DAYS) for days in _SUMMER_DAYS]
        return cls(tuple(shares), Fraction(flat_percent) / 100)

    def position(self, day: date) -> Fraction:
        """Years of use up to the end of `day`. Only differences mean something."""
        known = self._positions.get(day)
        if known is None:
            month = Fraction(day.day, calendar.monthrange(day.year, day.month)[1])
            heating = sum(self.months[: day.month - 1]) + self.months[day.month - 1] * month
            even = Fraction(day.timetuple().tm_yday, 365 + calendar.isleap(day.year))
            known = self._positions[day] = day.year + heating * (1 - self.flat) + even * self.flat
        return known

    def share(self, period: Period) -> Fraction:
        """The part of a year's use that falls on these days."""
        if (known := self._shares.get(period)) is None:
            if len(self._shares) > _MOST_REMEMBERED:
                self._shares.clear()
            known = self.position(period.last) - self.position(period.first - DAY)
            self._shares[period] = known
        return known

    def progress(self, start: date, day: date, end: date) -> Fraction:
        """How much of the use between the ends of `start` and `end` is done at the end of `day`."""
        origin = self.position(start)
        whole = self.position(end) - origin
        if not whole:
            # A profile may give these months nothing, and yet the meter has moved.
            return Fraction((day - start).days, (end - start).days)
        return (self.position(day) - origin) / whole


DEFAULT_PER_MILLE = (170, 150, 130, 80, 40, 14, 13, 13, 30, 80, 120, 160)
DEFAULT = Profile.per_mille(DEFAULT_PER_MILLE, even_summer=True)
EVEN = Profile(DEFAULT.months, flat=Fraction(1))


def profile_for(medium: Medium, heating: Profile) -> Profile:
    """Only heat follows the heating season."""
    return heating if medium is Medium.HEAT else EVEN
