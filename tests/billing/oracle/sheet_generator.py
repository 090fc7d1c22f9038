"""Seeded, invented price sheets that combine the shapes, with contracts on their limits."""

from datetime import date
from fractions import Fraction as F
from random import Random

from tests.billing.oracle.calculator import DAY, days, rounded, weight
from tests.billing.oracle.sheets import BY_USE, CHARGED, EUROS_PER_KWH, Price, Sheet, Supply

_FACTS = {
    "leistung": ("8", "15", "15.5", "30", "47.3", "120"),
    "flaeche": ("95", "150", "150.5", "400", "1280"),
    "wohneinheiten": ("1", "2", "3", "6", "14"),
    "volumenstrom": ("250", "500", "501", "1500", "3250"),
    "ruecklauf": ("38", "40", "40.5", "55", "70"),
}
_LIMITS = {
    "leistung": (15, 30), "flaeche": (150, 400), "wohneinheiten": (2, 6),
    "volumenstrom": (500, 1500), "ruecklauf": (40, 55),
    "verbrauch": (10_000, 30_000), "volllaststunden": (700, 1400),
}  # fmt: skip
_LEVELS = {
    "ct/kWh": 10, "EUR/MWh": 100, "EUR/kWh": F(1, 10), "EUR/GJ": 28, "EUR/m3": 6,
    "EUR/a": 400, "EUR/Monat": 35, "EUR/kW/a": 45, "EUR/kW/Monat": 4, "EUR/m2/a": 4,
    "EUR/m2/Monat": F(1, 3), "EUR/WE/a": 90, "EUR/WE/Monat": 8, "EUR/(l/h)/a": 3,
    "EUR/(m3/h)/a": 2400,
}  # fmt: skip
_FIXED = [unit for unit in _LEVELS if unit.endswith(("/a", "/Monat"))]
WATERS = ("warmwasser", "kaltwasser", "heizwasser")


def _figures(random, unit, count, level=1):
    places = 4 if unit == "EUR/kWh" else 2
    return [
        rounded(_LEVELS[unit] * level * F(random.randrange(700, 1300), 1000), places)
        for _ in range(count)
    ]


def _price(random, code, unit, medium=""):
    price, maybe = Price(code, unit, [], medium=medium), lambda odds: random.random() < odds
    is_energy = unit in EUROS_PER_KWH
    charged = None if is_energy else CHARGED.get(price.per)
    if charged in ("leistung", "flaeche") and maybe(0.25):
        price.started = F(random.choice(("1.163", "2.5", "10")))
    if unit != "EUR/m3" and maybe(0.6):
        price.tier = "zonen" if (is_energy or charged) and maybe(0.5) else "stufen"
        if price.tier == "stufen" and not (charged and maybe(0.3)):
            price.by = random.choice(
                [by for by in _LIMITS if not medium or by != "volllaststunden"]
            )
        elif is_energy:
            price.by = "verbrauch" if medium else random.choice(BY_USE)
        by = price.by or charged
        scale = F(1, 1000) if by == charged and price.per == "(m3/h)" else 1
        limits = [limit * scale for limit in _LIMITS[by]]
        price.limits = [*limits, 3 * limits[-1] if by not in BY_USE and maybe(0.1) else None]
    if "volumenstrom" in (charged, price.by) and maybe(0.5):
        price.spread = F(random.choice((30, 55)))
    price.figures = _figures(random, unit, len(price.limits))
    if not price.tier and maybe(0.2):
        price.own_base, price.figures = True, [F(106)]
    if maybe(0.4):
        price.later = [F("111.25")] if price.own_base else _figures(random, unit, len(price.limits))
    if unit != "EUR/m3" and unit != "EUR/kWh" and maybe(0.15):
        price.factors = ((F(40), F("0.9")), (F(55), F(1)), (None, F("1.25")))
    if maybe(0.2):
        price.vat = random.choice(("regel", "ermaessigt", "keine"))
    return price


def sheet(random, code, year):
    energy = list(EUROS_PER_KWH)
    prices = [_price(random, "AP", random.choice(energy))]
    prices += [_price(random, code, random.choice(_FIXED)) for code in ("GP", "MP")]
    if random.random() < 0.3:
        prices.append(_price(random, "KP", random.choice(energy), "kaelte"))
    for medium in random.sample(WATERS, random.choice((0, 0, 1, 2))):
        prices.append(_price(random, medium[0].upper() + "W", "EUR/m3", medium))
        if random.random() < 0.5:
            unit = random.choice(("EUR/a", "EUR/Monat"))
            figures = _figures(random, unit, 1, F(1, 5))
            prices.append(Price(medium[0].upper() + "Z", unit, figures, medium=medium))
    for kind in random.sample(("share", "cap", "minimum"), random.choice((0, 1, 1, 2))):
        on = ("AP", *(price.code for price in prices[1:] if random.random() < 0.6))
        has_cap = any(price.code == "HP" for price in prices)
        if kind == "share":
            prices.append(Price("RB", "%", [F(random.choice(("-4", "-12.5", "1.5")))], on=on))
        elif kind == "cap" and not prices[0].minimum:
            unit = random.choice(energy)
            prices.append(Price("HP", unit, _figures(random, unit, 1, F(3, 2)), on=on))
        elif kind == "minimum" and not has_cap:
            prices[0].minimum = F(16_000)
    change = date(year, random.choice((4, 7, 10, 11)), 1)
    return Sheet(
        code, random.choice(("taggenau", "365", "30")), random.random() < 0.3, change, prices
    )


def _use(random, first, last, yearly, places=0):
    """Roughly by the seasons, so that a month can differ from what the year leads one to expect."""
    ends = [day for day in days(first, last) if day == last or (day + DAY).day == 1]
    return {
        end: rounded(
            yearly
            * weight(max(end.replace(day=1), first) - DAY, end)
            * random.randrange(5, 15)
            / 10_000,
            places,
        )
        for end in ends
    }


def _supply(random, number, on, first, last):
    facts = {name: F(random.choice(values)) for name, values in _FACTS.items()}
    if random.random() < 0.15:
        facts[random.choice(list(_FACTS)[1:])] = None
    installed = {"waerme": first}
    used = {
        "waerme": _use(random, first, last, random.choice((3000, 10_000, 22_000, 30_000, 70_000)))
    }
    for medium in ("kaelte", *WATERS):
        if random.random() < (0.7 if any(p.medium == medium for p in on.prices) else 0.1):
            is_late = medium != "kaelte" and random.random() < 0.3
            installed[medium] = random.choice(days(first, last)) if is_late else first
            yearly, places = (12_000, 0) if medium == "kaelte" else (40, 1)
            used[medium] = _use(random, installed[medium], last, yearly, places)
    base = None if random.random() < 0.05 else F(random.randrange(300, 1500), 100)
    months = random.choice((12, 12, 12, 6, 3, 1))
    return Supply(number, on, first, last, months, facts, base, used, installed)


def supplies(seed, sheets, year):
    random, made = Random(f"{seed} {year}"), []
    every = days(date(year, 1, 1), date(year, 12, 31))
    for index in range(sheets):
        on = sheet(random, f"blatt-{index}", year)
        for position in range(3):
            first = random.choice((every[0], every[0], random.choice(every[:200])))
            last = random.choice((every[-1], every[-1], random.choice(every[230:])))
            made.append(_supply(random, f"V-{index}-{position}", on, first, last))
        if random.random() < 0.3:
            main = made[-1]
            main.behind = _supply(random, f"V-{index}-U", on, main.first, main.last)
            for day, kwh in main.behind.used["waerme"].items():
                main.used["waerme"][day] += kwh
            made.append(main.behind)
    return made
