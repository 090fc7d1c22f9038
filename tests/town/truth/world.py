"""Houses, who lives in them, their meters and their prices. All of it is invented."""

from calendar import isleap, monthrange
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction as F
from functools import cache

from tests.town.truth.calendar import DAY, days, month_of


def on(dated, day):
    """The value in force on a day, of values by their first days."""
    return dated[max(first for first in dated if first <= day)]


@dataclass(frozen=True)
class Profile:
    """The weights by which a contract spreads heat between two readings."""

    name: str
    per_mille: tuple
    flat_percent: int = 0
    even_summer: bool = False

    def weight(self, after, until):
        return _position(self, until) - _position(self, after)


STANDARD = Profile("", (170, 150, 130, 80, 40, 14, 13, 13, 30, 80, 120, 160), even_summer=True)


@cache
def _position(profile, day):
    return day.year + _running_weights(profile, day.year)[day]


@cache
def _running_weights(profile, year):
    total, running, flat = F(0), {}, F(profile.flat_percent, 100)
    for day in days(date(year, 1, 1), date(year, 12, 31)):
        heating = F(profile.per_mille[day.month - 1], monthrange(year, day.month)[1])
        if profile.even_summer and 6 <= day.month <= 8:
            heating = F(sum(profile.per_mille[5:8]), 92)
        total = running[day] = total + heating / 1000 * (1 - flat) + flat / (365 + isleap(year))
    return running


@dataclass
class Tariff:
    """Each has a network of its own."""

    code: str
    state: str
    day_count: str
    minimum_kwh: int
    prices: dict
    """By version (1, 2) and component, then by first day. GP is in €/kW a year, AP in ct/kWh."""


@dataclass
class Meter:
    number: str
    eve: date
    """The opening value stands at the end of this day."""
    opening: int
    removed_on: date = date.max
    stopped_on: date = date.max
    readings: dict = field(default_factory=dict)
    """What it really showed, in kWh, on the days on which somebody looked."""


@dataclass(frozen=True)
class OneOff:
    label: str
    net: Decimal
    vat_rate: int
    entered_on: date


@dataclass(eq=False)
class Tenancy:
    """One customer's time in a house."""

    house: "House"
    first: date
    last: date
    insolvent_on: date | None = None
    one_offs: list = field(default_factory=list)


@dataclass(eq=False)
class House:
    number: int
    tariff: Tariff
    kw: int
    profile: Profile
    start_month: int
    months: int
    """The length of a billing period."""
    unit: str
    instalment_day: int
    delivery_days: int
    payment_days: dict
    versions: dict
    agreed_price: tuple | None
    """First day, last day and ct/kWh."""
    heat: dict
    """The kWh really used up to the end of each day."""
    meters: list
    unmeasured: list = field(default_factory=list)
    """The eve, last day and kWh of what a stopped meter missed."""

    @property
    def street(self):
        return f"Lindenweg {self.number}"

    def meter_on(self, day):
        return next(meter for meter in self.meters if day < meter.removed_on)

    def read(self, day):
        """Looks at the meter, and returns it."""
        meter = self.meter_on(day)
        used = self.heat[min(day, meter.stopped_on)] - self.heat[meter.eve]
        meter.readings[day] = meter.opening + used
        return meter

    def exchange(self, day):
        """Returns the old meter and the new one."""
        old = self.read(day)
        old.removed_on = day
        self.meters.append(Meter(str(int(old.number) + 1000), day, 0))
        return old, self.meters[-1]

    def ends_period(self, day):
        following = day + DAY
        return following.day == 1 and (following.month - self.start_month) % self.months == 0

    def billing_year(self, day):
        first = month_of(day, -((day.month - self.start_month) % 12))
        return first, month_of(first, 12) - DAY


@dataclass
class World:
    first: date
    last: date
    """On this day the supplier closes down, so that every account can come to rest."""
    state: str
    vat_by_last_day: bool
    tariffs: list
    houses: list
