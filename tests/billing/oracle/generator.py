"""Seeded, invented contracts that favour the days and sizes at which a rule changes."""

from datetime import date
from fractions import Fraction as F
from itertools import pairwise
from random import Random

from tests.billing.oracle.calculator import (
    DAY,
    HOUSES,
    KWH_PER,
    Contract,
    Meter,
    days,
    periods,
    rounded,
)

PRICED_DAYS = {
    "berlin-fernwaerme": (date(2023, 4, 1), date(2025, 3, 31)),
    "berlin-sportforum": (date(2024, 4, 1), date(2024, 12, 31)),
    "kehl-huehnerbund": (date(2025, 1, 1), date(2025, 12, 31)),
    "hanau-pioneer": (date(2023, 4, 1), date(2024, 3, 31)),
}
_SIZES = ("0.6", "1", "1.5", "2.5", "3.5", "6", "10", "15", "25", "40", "60")
_CAPACITIES = ("5", "7.5", "30", "30.5", "31", "200", "201", "500", "800", "1200", "1201", "4500")
_TEMPERATURES = (None, None, "30", "40", "41", "42.5", "45", "50", "55")
_BUILDINGS = (*HOUSES, "Mehrfamilienhaus", "Schule", "Gewerbe")


def _day(random, first, last):
    every = days(first, last)
    month_edges = [d for d in every if 1 in (d.day, (d + DAY).day)]
    quarter_edges = [d for d in month_edges if (d + DAY).month % 3 == 1]
    return random.choice(random.choice((every, every, month_edges, quarter_edges)) or every)


def _terms(random, first, last):
    """The first and last days of the customers who follow each other at one supply point."""
    start = random.choice((first, _day(random, first, last)))
    end = random.choice((last, last, last, _day(random, start, last), _day(random, start, last)))
    if random.random() < 0.04:
        end = start
    changes = {_day(random, start, end) for _ in range(random.choice((0, 0, 1, 2)))}
    ends = sorted(changes | {end})
    return [(before + DAY, until) for before, until in pairwise([start - DAY, *ends])]


def _meters(random, point, tariff, terms, kw):
    start, end = terms[0][0], terms[-1][1]
    installed = start - DAY * random.choice((0, 0, 0, 1, 45, 400))
    last_read = end + DAY * random.choice((0, 0, 0, 1, 3, 20, 70))
    if (
        tariff == "berlin-sportforum"
        and end.day > 5
        and (end - terms[-1][0]).days > 5
        and random.random() < 0.4
    ):
        last_read = end - DAY * random.choice((1, 2, 3))
    exchanges = {_day(random, start, end) for _ in range(random.choice((0, 0, 1, 1, 2)))}
    exchanges = sorted(day for day in exchanges if day < last_read)
    read = {last_read, *(_day(random, start, end) for _ in range(random.choice((0, 0, 1, 4))))}
    edges = (start - DAY, *(until for _, until in terms), date(start.year, 12, 31))
    read |= {day for day in edges if random.random() < 0.5}

    meters, size, unit = [], random.choice(_SIZES), random.choice(list(KWH_PER))
    for since, until in pairwise([installed, *exchanges, None]):
        size = random.choice((size, random.choice(_SIZES)))
        unit = random.choice((unit, random.choice(list(KWH_PER))))
        places = {"kWh": random.choice((0, 0, 1)), "MWh": 3, "GJ": random.choice((2, 3))}[unit]
        value = F(random.choice((0, random.randrange(100_000))), 10**places)
        meter = Meter(f"0{point}{len(meters)}", F(size), unit, since, value, until)
        meter.replaces_one = bool(meters)
        stops = sorted(d for d in read if meter.first_day <= d < (until or last_read + DAY))
        for before, day in pairwise([meter.first_day - DAY, *stops, *filter(None, [until])]):
            hours = F(random.choice((0, *[random.randrange(5, 90)] * 7)), 10) * (day - before).days
            value += rounded(kw * hours / KWH_PER[unit], places)
            meter.readings[day] = value
        meter.closing = meter.readings.pop(until, None)
        meters.append(meter)
    return meters


def contracts(seed, supply_points):
    random, made = Random(seed), []
    for index in range(supply_points):
        tariff = list(PRICED_DAYS)[index % 4]
        first, last = PRICED_DAYS[tariff]
        point, terms = str(10_000 + index), _terms(random, first, last)
        kw = F(random.choice((random.choice(_CAPACITIES), random.randrange(4, 1500))))
        meters = _meters(random, point, tariff, terms, kw)
        building, temperature = random.choice(_BUILDINGS), random.choice(_TEMPERATURES)
        for position, (start, end) in enumerate(terms):
            runs_on = end == terms[-1][1] and end == date(last.year - (last.month < 12), 12, 31)
            contract = Contract(
                number=f"V-{point}-{position}",
                point=f"A-{point}",
                tariff=tariff,
                start=start,
                end=random.choice((end, None)) if runs_on else end,
                kw=kw,
                hot_water_kw=random.choice((None, F(0), F(random.randrange(10, 900), 10))),
                return_temperature=temperature and F(temperature),
                building=building,
                meters=meters,
            )
            if contract.end and random.random() < 0.25:
                contract.start_month = random.choice((1, 4, 4, random.randint(1, 12)))
                contract.months = random.choice((12, 12, 6, 3, 1))
            if position == 0 and random.random() < 0.3:
                contract.billed_until = start - DAY
                contract.start -= DAY * random.choice((1, 20, 900))
                contract.paid = random.choice((None, F(random.randrange(1, 900_000), 100)))
            made.append(contract)
    return made


def priced_periods(contract, year):
    _, priced_until = PRICED_DAYS[contract.tariff]
    return [(first, last) for first, last in periods(contract, year) if last <= priced_until]


def priced_years(contract):
    return [year for year in (2023, 2024, 2025) if priced_periods(contract, year)]
