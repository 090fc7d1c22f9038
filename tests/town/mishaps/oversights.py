"""Where nobody thinks of what must follow, and only the work list does."""

import json
from datetime import date
from decimal import Decimal
from io import BytesIO

from meters.gateways.receiving import receive
from meters.readings.operations import correct_reading
from meters.telegrams import files
from payments.debits.models import DebitBatch
from tariffs.models import Price
from tariffs.operations.prices import correct
from tests.town.mishaps.metering import exchange
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY, days


def _after_the_bill(scene, day):
    return date(day.year + 1, 2, 20) + scene.rng.randint(0, 80) * DAY


@mishap(times=2)
def reading_card_turns_up(scene):
    """The bill went out on an estimate, and the real reading of that day comes months later."""
    house, desk, day = scene.house, scene.desk, scene.some_period_end()
    found = day and _after_the_bill(scene, day)
    if not day or house.months < 6 or not scene.reserve(day - DAY, found):
        return
    scene.town.unread.add((house, day))
    yield day
    meter = house.meter_on(day)
    yield AtOffice(found)
    estimate = desk.installation(meter).readings.filter(day=day, kind="estimated").first()
    real = desk.in_unit(house, house.read(day).readings[day])
    if estimate and abs(estimate.value - real) > desk.in_unit(house, 50):
        scene.happens(f"finds the card of {day}: {real}, not {estimate.value}", scene.customer)
        desk.readings.append((house, day))
    else:
        del meter.readings[day]


@mishap()
def only_the_reading_is_corrected(scene):
    house, desk, day = scene.house, scene.desk, scene.some_period_end()
    found = day and _after_the_bill(scene, day)
    if not day or house.months < 12 or not scene.reserve(day - 60 * DAY, found):
        return
    yield day
    right = house.read(day).readings[day]
    desk.typos[house, day] = right + scene.rng.choice([-90, 900])
    yield AtOffice(found)
    scene.happens(f"has {desk.typos.pop((house, day))} kWh corrected to {right}", scene.customer)
    reading = desk.installation(house.meter_on(day)).readings.get(day=day)
    correct_reading(reading, day=day, value=desk.in_unit(house, right), reason="Tipp", **desk.now)


@mishap()
def only_the_price_is_corrected(scene):
    tariff, version = scene.house.tariff, scene.house.versions[min(scene.house.versions)]
    prices = tariff.prices[version, "GP"]
    day = min(prices)
    scene.desk.typos[tariff.code, version, "GP", day] = prices[day] + Decimal("1.50")
    yield AtOffice(scene.some_day(after=420))
    scene.happens(f"The fixed price of {tariff.code} from {day} is corrected, and no invoice")
    wrong = Price.objects.get(
        version__tariff__code=tariff.code,
        version__valid_from__year=2018 + version,
        component="GP",
        valid_from=day,
    )
    correct(wrong, {"": prices[day]}, reason="Tippfehler", actor=None)


@mishap()
def sensor_breaks(scene):
    """The meter says so by radio and is exchanged, but nobody thinks of the heat it has missed."""
    house, eve = scene.house, scene.some_day(before=120)
    last = eve + scene.rng.randint(10, 25) * DAY
    if any(map(house.ends_period, days(eve, last))) or not scene.reserve(eve - DAY, last + DAY):
        return
    yield eve
    meter = house.meter_on(eve)
    meter.stopped_on = eve
    scene.happens(f"has a meter that reports a broken sensor until {last}", scene.customer)
    yield last
    yield from exchange(scene)
    house.unmeasured.append((eve, last, house.heat[last] - house.heat[eve]))
    sent = {"id": meter.number, "status": "SENSOR_BREAK", "timestamp": f"{last}T08:00:00Z"}
    receive(files.read(BytesIO(json.dumps(sent).encode())), source="Funk", **scene.desk.now)


@mishap()
def batch_stays_in_the_drawer(scene):
    yield AtOffice(scene.some_day(before=150))
    scene.desk.put_off["bank"] = scene.today
    yield scene.today + DAY
    yield AtOffice()
    if DebitBatch.objects.filter(state="open", submitted_on=None).exists():
        scene.happens("Last month's batch has never reached the bank")
