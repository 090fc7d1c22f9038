"""What a year costs under any price sheet, day by day and without rounding a line."""

import math
from calendar import isleap, monthrange
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction as F

from tests.billing.oracle.calculator import DAY, days, rounded, vat_rate, weight

EUROS_PER_KWH = {"ct/kWh": F(1, 100), "EUR/MWh": F(1, 1000), "EUR/kWh": 1, "EUR/GJ": F(36, 10_000)}
CHARGED = {
    "kW": "leistung", "m2": "flaeche", "WE": "wohneinheiten",
    "(l/h)": "volumenstrom", "(m3/h)": "volumenstrom",
}  # fmt: skip
BY_USE = ("verbrauch", "volllaststunden")


class Unbillable(Exception):
    pass


@dataclass
class Price:
    code: str
    unit: str
    figures: list[F]
    later: list[F] | None = None
    """From the sheet's `change` on."""
    tier: str = ""
    by: str = ""
    limits: list[F | None] = field(default_factory=lambda: [None])
    started: F | None = None
    spread: F | None = None
    medium: str = ""
    vat: str = "waerme"
    on: tuple[str, ...] = ()
    own_base: bool = False
    """Its figures are per cent of the contract's base price."""
    factors: tuple[tuple[F | None, F], ...] = ()
    minimum: F | None = None

    @property
    def per(self):
        return self.unit.removeprefix("EUR/").rpartition("/")[0]


@dataclass
class Sheet:
    code: str
    day_count: str
    gross: bool
    change: date
    prices: list[Price]


@dataclass
class Supply:
    """A contract within one calendar year."""

    number: str
    sheet: Sheet
    first: date
    last: date
    months: int
    facts: dict[str, F | None]
    base: F | None
    used: dict[str, dict[date, F]]
    """By medium and by the last day of each month's part."""
    installed: dict[str, date]
    behind: "Supply | None" = None
    """Its heat also runs through this contract's meter."""

    def use(self, medium):
        own = self.used.get(medium, {})
        deducted = self.behind.used["waerme"] if self.behind and medium == "waerme" else {}
        return {day: amount - deducted.get(day, 0) for day, amount in own.items()}

    @property
    def part_of_year(self):
        return weight(self.first - DAY, self.last) / 1000


def _fact(supply, price, name):
    value = supply.facts[name]
    if name == "volumenstrom" and value is None and price.spread:
        value = rounded(supply.facts["leistung"] * 860 / price.spread, 0)
    if value is None:
        raise Unbillable(name)
    if name != CHARGED.get(price.per):
        return value
    value = value / 1000 if price.per == "(m3/h)" else value
    return F(math.ceil(value / price.started)) if price.started else value


def _measured(supply, price):
    """What picks the row, and the rows' limits in the same unit."""
    by = price.by or CHARGED.get(price.per, "leistung")
    if by not in BY_USE:
        return _fact(supply, price, by), price.limits
    kwh = sum(supply.use("kaelte" if price.medium == "kaelte" else "waerme").values())
    if by == "verbrauch":
        part = supply.part_of_year
        if price.medium == "kaelte":  # The weights are those of heating.
            part = F((supply.last - supply.first).days + 1, 365 + isleap(supply.first.year))
        return kwh, [limit and rounded(limit * part, 0) for limit in price.limits]
    per_hour = supply.facts["leistung"] * supply.part_of_year
    return kwh, [limit and limit * per_hour for limit in price.limits]


def _shares(supply, price):
    """How much of the charged quantity each row gets."""
    if not price.tier:
        return [1]
    amount, limits = _measured(supply, price)
    reached = next((n for n, top in enumerate(limits) if top is None or amount <= top), None)
    if reached is None:
        raise Unbillable("row")
    if price.tier == "stufen" or not amount:
        return [n == reached for n in range(len(limits))]
    tops = [0, *(amount if top is None else min(top, amount) for top in limits)]
    return [(tops[n + 1] - tops[n]) / amount for n in range(len(limits))]


def _figures(supply, price, day):
    figures = price.later if price.later and day >= supply.sheet.change else price.figures
    if price.own_base:
        if supply.base is None:
            raise Unbillable("base")
        figures = [rounded(supply.base * figures[0] / 100)]
    if not price.factors:
        return figures
    degrees = _fact(supply, price, "ruecklauf")
    factor = next(factor for top, factor in price.factors if top is None or degrees <= top)
    return [figure * factor for figure in figures]


def _rate(price, day):
    return {"waerme": vat_rate(day), "regel": 19, "ermaessigt": 7, "keine": 0}[price.vat]


def _time(supply, price, day, since):
    """The day as a part of the price's month or year."""
    length, count = monthrange(day.year, day.month)[1], supply.sheet.day_count
    since = since if price.unit.endswith("Monat") else supply.first
    whole_month = since <= day.replace(day=1) and day.replace(day=length) <= supply.last
    month = F(1, length if whole_month or count != "30" else 30)
    if price.unit.endswith("Monat"):
        return month
    if count == "30":
        return month / 12
    year = days(date(day.year, 1, 1), date(day.year, 12, 31))
    is_whole = (supply.first, supply.last) == (year[0], year[-1])
    return F(1, 365 if count == "365" and not is_whole else len(year))


def _charged(supply, price):
    """Euros by VAT rate."""
    amounts, medium = Counter(), price.medium or "waerme"
    if medium not in supply.installed:
        return amounts
    shares = _shares(supply, price)

    def mean(day):
        return sum(s * f for s, f in zip(shares, _figures(supply, price, day), strict=True))

    if price.unit not in (*EUROS_PER_KWH, "EUR/m3"):
        quantity = _fact(supply, price, CHARGED[price.per]) if price.per else 1
        since, by_list = supply.installed[medium], {}
        for day in days(since, supply.last):
            key = day >= supply.sheet.change
            by_list[key] = by_list.get(key) or mean(day)
            amounts[_rate(price, day)] += quantity * by_list[key] * _time(supply, price, day, since)
        return amounts
    euros, use = EUROS_PER_KWH.get(price.unit, 1), supply.use(medium)
    for day, amount in use.items():
        amounts[_rate(price, day)] += amount * mean(day) * euros
    if price.minimum:
        missing = max(0, rounded(price.minimum * supply.part_of_year, 0) - sum(use.values()))
        last_row = max(n for n, share in enumerate(shares) if share)
        last_price = _figures(supply, price, supply.last)[last_row]
        amounts[_rate(price, supply.last)] += missing * last_price * euros
    return amounts


def _adjusted(supply, price, earlier):
    base = Counter()
    for code in price.on:
        base.update(earlier[code])
    if price.unit == "%":
        return {rate: amount * price.figures[0] / 100 for rate, amount in base.items()}
    most = sum(
        kwh * _figures(supply, price, day)[0] * EUROS_PER_KWH[price.unit]
        for day, kwh in supply.use("waerme").items()
    )
    total = sum(base.values())
    return {rate: (most - total) * a / total for rate, a in base.items() if total > most}


def year(supply):
    """Net euros by component and VAT rate. Raises Unbillable where a quantity is missing."""
    found = {}
    for price in supply.sheet.prices:
        found[price.code] = _adjusted(supply, price, found) if price.on else _charged(supply, price)
    return {
        (code, rate): amount * 100 / (100 + rate) if supply.sheet.gross else amount
        for code, amounts in found.items()
        for rate, amount in amounts.items()
    }
