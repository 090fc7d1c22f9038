"""The clerk's mistakes, each with the way in which the product lets it be put right."""

from decimal import Decimal
from itertools import combinations

from billing.repricing import tasks as repricing
from core.jobs import run_pending
from meters.installations.mix_ups import swap_meters
from meters.readings.operations import correct_reading
from payments.statements.models import BankLine
from payments.statements.operations import undo
from tariffs.models import Price
from tariffs.operations.prices import correct
from tests.town.clerk.moves import change_of, correct_move
from tests.town.mishaps.life import sale
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY


def _billed_on(scene, day):
    """The annual run that takes in a period which ends on that day."""
    return scene.town.office_day_from(day.replace(year=day.year + 1, month=1, day=1))


def _maybe_rebill_later(scene):
    if scene.rng.random() < 0.4:
        scene.desk.put_off["invoices"] = scene.today
        scene.tell("The clerk leaves the new invoices for the next office day")


@mishap(times=2)
def wrong_reading(scene):
    house, desk, day = scene.house, scene.desk, scene.some_period_end()
    if not day or house.months < 12:
        return
    found = _billed_on(scene, day) + scene.rng.randint(20, 110) * DAY
    if not scene.reserve(day - 60 * DAY, found):
        return
    yield day
    right = house.read(day).readings[day]
    desk.typos[house, day] = right + scene.rng.choice([-90, 900, 2700])
    scene.happens(f"has {desk.typos[house, day]} kWh typed for {right}", scene.customer)
    yield AtOffice(found)
    scene.tell("has the reading corrected", scene.customer)
    desk.cancel_from(house, day, "Zählerstand falsch")
    reading = desk.installation(house.meter_on(day)).readings.get(day=day)
    value = desk.in_unit(house, right)
    correct_reading(reading, day=day, value=value, reason="Tippfehler", **desk.now)
    _maybe_rebill_later(scene)


@mishap()
def wrong_price(scene):
    tariff, version = scene.house.tariff, scene.house.versions[min(scene.house.versions)]
    prices = tariff.prices[version, "AP"]
    day = scene.rng.choice([day for day in prices if day.year < scene.world.last.year] or [*prices])
    typed = prices[day] + Decimal(scene.rng.choice(["0.50", "2.00", "-0.90"]))
    scene.desk.typos[tariff.code, version, "AP", day] = typed
    yield AtOffice(_billed_on(scene, day) + scene.rng.randint(20, 110) * DAY)
    scene.happens(f"The price of {tariff.code} from {day} is corrected: {typed} to {prices[day]}")
    wrong = Price.objects.get(
        version__tariff__code=tariff.code,
        version__valid_from__year=2018 + version,
        component="AP",
        valid_from=day,
    )
    price = correct(wrong, {"": prices[day]}, reason="Tippfehler", actor=None)
    repricing.start(price, reason="Arbeitspreis berichtigt", actor=None)
    run_pending()
    _maybe_rebill_later(scene)


@mishap()
def wrong_day_of_a_sale(scene):
    desk, typo = scene.desk, -scene.rng.randint(1, 20)
    seller, buyer = yield from sale(scene, 1, typo=typo, lasting=70)
    if not seller:
        return
    yield AtOffice(scene.later(10, 70))
    scene.tell("has the day of the sale corrected", seller)
    contract, last = desk.contract(seller), seller.tenancy.last
    correct_move(desk, change_of(contract), contract, desk.contract(buyer).customer, last)
    _maybe_rebill_later(scene)


@mishap()
def payment_to_the_wrong_person(scene):
    """Either of the two may then be dunned, for all that the product can know."""
    town, desk = scene.town, scene.desk
    yield scene.some_day()
    payer, others = scene.customer, [c for c in town.customers if c.house is not scene.house]
    if not (others := [customer for customer in others if customer.number]):
        return
    town.bank.transfer({payer: Decimal("77.70")}, "Nachzahlung", "Tante Erna", "")
    line = town.bank.lines[-1]
    wrong = desk.misassigned[line] = scene.rng.choice(others)
    wrong.excuse = wrong.excuse or "was credited with another's money"
    scene.happens(f"has an aunt's 77.70 go to {wrong}", payer)
    scene.tell(f"gets 77.70 that were meant for {payer}", wrong)
    yield AtOffice(scene.later(70, 140))
    undo(BankLine.objects.get(name=line.name, booked_on=line.day), **desk.now)
    del desk.misassigned[line]
    scene.tell("loses the 77.70 again", wrong)


@mishap()
def meters_are_swapped(scene):
    """Two houses' meters are entered crosswise, which shows after the first annual bill."""
    desk, first = scene.desk, scene.world.first
    found = _billed_on(scene, first) + scene.rng.randint(20, 110) * DAY
    for houses in sorted(
        combinations(scene.world.houses, 2), key=lambda two: scene.house not in two
    ):
        is_alike = len({(house.unit, house.start_month, house.months) for house in houses}) == 1
        if is_alike and scene.reserve(first, found, *houses):
            break
    else:
        return
    for house, other in (houses, houses[::-1]):
        desk.typos[house, "meter"] = other.meters[0]
    yield AtOffice(found)
    installations = [desk.installation(house.meters[0]) for house in houses]
    for house in houses:
        scene.happens(
            "has had the neighbour's meter on the bills", scene.town.customers_in(house)[-1]
        )
    swap_meters(*installations, reason="Über Kreuz erfasst", **desk.now)
    _maybe_rebill_later(scene)
