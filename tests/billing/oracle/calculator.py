"""The billing rules, day by day and in fractions, with the four price sheets typed in again.

It is slow, and in return short enough to check by eye.
"""

from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction as F
from functools import cache
from itertools import groupby

DAY = timedelta(days=1)
KWH_PER = {"kWh": F(1), "MWh": F(1000), "GJ": F(10000, 36)}
HOUSES = ("Einfamilienhaus", "Doppelhaushälfte", "Reihenhaus")
METER_PRICES = {
    "1.5": "170.38", "6": "278.80", "10": "371.73", "25": "418.19", "40": "526.61", "60": "789.92"
}  # fmt: skip
_PER_MILLE = {1: 170, 2: 150, 3: 130, 4: 80, 5: 40, 9: 30, 10: 80, 11: 120, 12: 160}
_BERLIN_AP = ("125.55", "97.74", "93.62", "98.18", "84.37", "84.78", "90.44", "92.67")


@dataclass
class Meter:
    number: str
    size: F
    unit: str
    installed: date
    opening: F
    removed: date | None = None
    closing: F | None = None
    readings: dict[date, F] = field(default_factory=dict)
    replaces_one: bool = False

    @property
    def first_day(self):
        return self.installed + DAY if self.replaces_one else self.installed

    def serves(self, day):
        return self.first_day <= day <= (self.removed or date.max)

    def register(self, day):
        """Whole kWh at the end of the day. After the last reading, that reading."""
        known = {self.first_day - DAY: self.opening, **self.readings}
        if self.removed:
            known[self.removed] = self.closing
        before = max((d for d in known if d <= day), default=min(known))
        after = min((d for d in known if d >= day), default=before)
        value = known[before]
        if before < day < after:
            value += (known[after] - value) * weight(before, day) / weight(before, after)
        return rounded(value * KWH_PER[self.unit], 0)


@dataclass
class Contract:
    number: str
    point: str
    tariff: str
    start: date
    end: date | None
    kw: F
    hot_water_kw: F | None
    return_temperature: F | None
    building: str
    meters: list[Meter]
    billed_until: date | None = None
    paid: F | None = None
    start_month: int = 1
    months: int = 12
    frozen: dict[tuple[str, date], F] = field(default_factory=dict)

    @property
    def first_to_bill(self):
        return self.billed_until + DAY if self.billed_until else self.start

    def supplied(self, first, last):
        return self.start <= first and last <= (self.end or date.max)


def rounded(value, places=2):
    return F(int(value * 10**places + F(1, 2)), 10**places)


def days(first, last):
    return [first + DAY * n for n in range((last - first).days + 1)]


@cache
def _weight_until(day):
    def of(d):
        if d.month in _PER_MILLE:
            return F(_PER_MILLE[d.month], monthrange(d.year, d.month)[1])
        return F(40, 92)

    return 1000 * day.year + sum(map(of, days(date(day.year, 1, 1), day)))


def weight(after, until):
    return _weight_until(until) - _weight_until(after)


def vat_rate(day):
    return 7 if date(2022, 10, 1) <= day <= date(2024, 3, 31) else 19


def _share(contract, day):
    year, month = day.year, day.month
    if contract.tariff == "berlin-sportforum":
        length = monthrange(year, month)[1]
        whole = contract.supplied(date(year, month, 1), date(year, month, length))
        return F(1, 12 * length if whole else 360)
    first = date(year - (month < contract.start_month), contract.start_month, 1)
    following = first.replace(year=first.year + 1)
    whole = contract.supplied(first, following - DAY)
    if contract.tariff == "berlin-fernwaerme" and not whole:
        return F(1, 365)
    return F(1, (following - first).days)


def _berlin_fixed(contract, raised):
    sheet = "3266.96 71.46 66.36 61.26 51.05 40.84 66.36" if raised else "3200 70 65 60 50 40 65"
    flat, *zones, hot_water = map(F, sheet.split())
    limits = (30, 200, 500, 800, 1200, 10**9)
    total = flat + sum(
        price * max(0, min(contract.kw, upper) - lower)
        for price, lower, upper in zip(zones, limits, limits[1:], strict=False)
    )
    factor = max(1, F(68) / (108 - (contract.return_temperature or 40)))
    fixed = {"GP": total * factor}
    if contract.hot_water_kw:
        fixed["GP_TWW"] = contract.hot_water_kw * hot_water
    return fixed


def _prices(contract, day):
    """Euros a year, and euros per kWh, by component."""
    match contract.tariff:
        case "berlin-fernwaerme":
            quarter = (day.year - 2023) * 4 + (day.month - 1) // 3 - 1
            return _berlin_fixed(contract, quarter >= 4), {"AP": F(_BERLIN_AP[quarter]) / 1000}
        case "berlin-sportforum":
            energy = {"AP": F("0.0539"), "EP": F("0.0068"), "ESTZ": F("0.0033")}
            return {"GP": contract.kw * F("62.49")}, energy
        case "kehl-huehnerbund":
            (meter,) = (m for m in contract.meters if m.serves(day))
            rent = next(F(price) for size, price in METER_PRICES.items() if meter.size <= F(size))
            return {"GP": contract.kw * F("116.73"), "MP": rent}, {"AP": F("0.1059")}
    base = F("957.82") if contract.building in HOUSES else contract.kw * F("156.78")
    return {"GP": base}, {"AP": F("0.1274")}


def _used(contract, first, last):
    def register(meter, day):
        return contract.frozen.get((meter.number, day), meter.register(day))

    return sum(register(m, last) - register(m, first - DAY) for m in contract.meters)


def _euros(value):
    cents = int(abs(value) * 100)
    return f"{'-' * (value < 0)}{cents // 100}.{cents % 100:02}"


def freeze(contract, day):
    """What issuing does: later readings no longer move the registers of that day."""
    contract.frozen |= {(m.number, day): m.register(day) for m in contract.meters}


def periods(contract, year):
    """The first and last days of the bills that end in the year."""

    def index(day):
        return (day.year * 12 + day.month - contract.start_month) // contract.months

    until = min(contract.end or date.max, date(year + 1, 1, 1))
    found = (list(group) for _, group in groupby(days(contract.first_to_bill, until), index))
    return [(one[0], one[-1]) for one in found if one[-1].year == year]


def bill(contract, first, last):
    """The invoice as `bill --json` prints it."""
    prices = {day: _prices(contract, day) for day in days(first, last)}
    lines, nets = [], {}
    for kind in (0, 1):
        for component in prices[first][kind]:
            keys = {day: (both[kind][component], vat_rate(day)) for day, both in prices.items()}
            for (price, rate), group in groupby(keys, keys.get):
                stretch = list(group)
                line = {"component": component, "from": str(stretch[0]), "to": str(stretch[-1])}
                if kind:
                    kwh = _used(contract, stretch[0], stretch[-1])
                    line["kwh"], net = str(kwh), rounded(kwh * price)
                else:
                    net = rounded(rounded(price) * sum(_share(contract, d) for d in stretch))
                nets[rate] = nets.get(rate, 0) + net
                lines.append({**line, "net": _euros(net), "vat_rate": str(rate)})
    net = sum(nets.values())
    vat = sum(rounded(amount * rate / 100) for rate, amount in nets.items())
    paid = (contract.paid or 0) if first == contract.first_to_bill else 0
    return {
        "contract": contract.number,
        "from": str(first),
        "to": str(last),
        "kwh": str(_used(contract, first, last)),
        "lines": lines,
        "net": _euros(net),
        "vat": _euros(vat),
        "gross": _euros(net + vat),
        "paid": _euros(paid),
        "balance": _euros(net + vat - paid),
    }
