"""Draws a world from a seed. A house is the same whichever other houses there are."""

from datetime import date
from decimal import Decimal
from random import Random

from tests.town.truth.calendar import DAY, STATES, days, month_of
from tests.town.truth.world import STANDARD, House, Meter, Profile, Tariff, World

PROFILES = (
    Profile("Altbau", (200, 180, 140, 60, 20, 5, 5, 5, 15, 60, 120, 190)),
    Profile("Neubau", (180, 160, 120, 70, 30, 10, 10, 10, 30, 70, 130, 180), 30, True),
)


def draw_world(seed, house_numbers, years):
    """Its years cross a change of VAT: on 1 October 2022, 1 April 2024, or both."""
    rng = Random(f"{seed} world")
    year = rng.choice([2022, 2023] if years > 1 else [2022, 2024])
    first, last = date(year, 1, 1), date(year + years - 1, 12, 31)
    own_state, *states = rng.sample(STATES, 3)
    tariffs = [
        _tariff(rng, code, state, minimum, first, last)
        for code, state, minimum in zip(("dorf", "berg"), states, (0, 14000), strict=True)
    ]
    houses = [_house(Random(f"{seed} house {n}"), n, tariffs, first, last) for n in house_numbers]
    return World(first, last, own_state, seed % 3 == 0, tariffs, houses)


def _price(rng, low, high):
    return Decimal(rng.randint(low * 100, high * 100)).scaleb(-2)


def _tariff(rng, code, state, minimum_kwh, first, last):
    new_years = [date(year, 1, 1) for year in range(first.year, last.year + 1)]
    changes = sorted(new_years + [day.replace(month=rng.choice([3, 7, 11])) for day in new_years])
    prices = {}
    for version in (1, 2):
        prices[version, "GP"] = {day: _price(rng, 30, 45) for day in new_years}
        prices[version, "AP"] = {day: _price(rng, 9, 15) for day in changes}
    return Tariff(code, state, rng.choice(["taggenau", "365", "30"]), minimum_kwh, prices)


def _house(rng, number, tariffs, first, last):
    agreed_from = month_of(first, rng.randrange(12))
    agreed = (agreed_from, month_of(agreed_from, 14) - DAY, _price(rng, 7, 8))
    return House(
        number=number,
        tariff=tariffs[number % 2],
        kw=rng.choice([10, 12, 15, 20]),
        profile=rng.choice([STANDARD, STANDARD, *PROFILES]),
        start_month=rng.choice([1] * 8 + [7, 10]),
        months=rng.choice([12] * 15 + [6]),
        unit=rng.choice(["kWh", "kWh", "MWh"]),
        instalment_day=rng.choice([1, 15, 15, 28]),
        delivery_days=rng.choice([3, 3, 5]),
        payment_days={date.min: rng.choice([14, 14, 21, 30])},
        versions={date.min: rng.choice([1, 2])},
        agreed_price=agreed if rng.random() < 0.1 else None,
        heat=_heat(rng, first, last),
        meters=[Meter(str(70_000_000 + number), first - DAY, rng.choice([0, 4711]))],
    )


def _heat(rng, first, last):
    """Follows the seasons only roughly, as real houses do."""
    yearly, total = rng.randint(9000, 26000), 0
    heat = {first - DAY: 0}
    for day in days(first, last):
        if day.day == 1:
            daily = yearly * STANDARD.per_mille[day.month - 1] / 30400 * rng.uniform(0.7, 1.3)
        total = heat[day] = total + round(daily * rng.uniform(0.8, 1.2))
    return heat
