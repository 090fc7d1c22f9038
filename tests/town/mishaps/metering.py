"""Meters that are not read, exchanged or broken."""

from meters.estimates.operations import assess_use
from meters.installations.operations import NewMeter, exchange_meter
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY, days


@mishap(times=2)
def is_estimated(scene):
    day = scene.some_period_end()
    if day and scene.reserve(day - DAY, day + DAY):
        scene.town.unread.add((scene.house, day))
        yield day
        scene.happens("is not at home for the meter reader", scene.customer)


def exchange(scene):
    house, day, desk = scene.house, scene.today, scene.desk
    old, new = house.exchange(day)
    yield AtOffice(day)
    return exchange_meter(
        desk.installation(old),
        NewMeter(new.number, house.unit),
        day=day,
        closing_value=desk.in_unit(house, old.readings[day]),
        opening_value=desk.in_unit(house, new.opening),
        **desk.now,
    )


@mishap(times=2)
def meter_is_exchanged(scene):
    day = scene.some_day()
    if scene.reserve(day - DAY, day + DAY):
        yield day
        scene.happens("gets a new meter", scene.customer)
        yield from exchange(scene)


@mishap()
def meter_fails(scene):
    """It stands still until it is exchanged, and what it has missed is assessed."""
    house, eve = scene.house, scene.some_day(before=120)
    last = eve + scene.rng.randint(10, 40) * DAY
    if any(map(house.ends_period, days(eve, last))) or not scene.reserve(eve - DAY, last + DAY):
        return
    yield eve
    house.meter_on(eve).stopped_on = eve
    scene.happens(f"has a meter that stands still until {last}", scene.customer)
    yield last
    installation = yield from exchange(scene)
    kwh = house.heat[last] - house.heat[eve]
    house.unmeasured.append((eve, last, kwh))
    days_missed = {"first_day": eve + DAY, "last_day": last}
    assess_use(installation.supply_point, **days_missed, kwh=kwh, reason="Stillstand", actor=None)
