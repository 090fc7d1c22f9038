"""Moves, deaths and insolvencies."""

from datetime import date

from billing.account.models import Entry
from customers.addresses import Address
from customers.estates import Agent, record_death
from tests.town.clerk.moves import enter_move
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY, days
from workflows.estates.insolvencies import record_insolvency
from workflows.estates.queries import claims_to_file


def sale(scene, delay, *, typo=0, lasting=0, enter=enter_move):
    """The office is told `delay` days after the seller's last day. Returns seller and buyer.

    A mistake in it keeps other mishaps away for `lasting` days.
    """
    last, town = scene.some_day(before=100 + max(delay, 0)), scene.town
    told = town.office_day_from(last + delay * DAY)
    if any(map(scene.house.ends_period, days(last + typo * DAY, last))):
        return None, None  # the product would refuse the day's reading
    if not scene.reserve(min(last, told) - 25 * DAY, max(last, told) + lasting * DAY):
        return None, None
    yield min(last, told)
    seller = scene.customer
    buyer = town.move_in(scene.house, last + DAY)
    scene.happens(f"sells the house to {buyer.name}, with {last} as the last day", seller)
    if told > last:
        scene.house.read(last)
    yield AtOffice(told)
    enter(scene.desk, seller, buyer, last + typo * DAY, forwards=scene.rng.random() < 0.7)
    scene.tell(f"has the sale entered for {last + typo * DAY}", seller)
    if told <= last:
        yield last
        town.read_meter(scene.house)
    return seller, buyer


@mishap()
def sale_told_in_advance(scene):
    yield from sale(scene, -25)


@mishap()
def sale_told_at_once(scene):
    yield from sale(scene, 1)


@mishap(times=2)
def sale_told_late(scene):
    """Until the final bill is issued, only the end itself stops the seller's instalments."""
    seller, _ = yield from sale(scene, scene.rng.randint(30, 200))
    if seller and seller.has_mandate:
        scene.desk.put_off["invoices"] = scene.today
        scene.tell("has the final bill left for the next office day", seller)


@mishap()
def forgets_the_standing_order(scene):
    """It goes on for a while after the final bill."""
    seller, _ = yield from sale(scene, 1)
    if seller:
        seller.forgets_standing_order = True
        yield scene.later(40, 100)
        seller.drop(lambda due: due.month)


def _is_ordinary(customer):
    """Pays for itself at present, and nobody has taken over its affairs."""
    has_estate = customer.is_known_dead or customer.tenancy.insolvent_on
    return not (has_estate or customer.habits.payer or customer.pays_from > customer.town.today)


@mishap(times=2)
def dies(scene):
    """The office hears of it from the family, or from the bank when a debit comes back."""
    day = scene.some_day(before=150)
    if not scene.reserve(day, day + 150 * DAY):
        return
    yield day
    customer = scene.customer
    if not _is_ordinary(customer):
        return
    scene.happens("dies", customer)
    customer.pays_from, customer.account_closed = date.max, "MD07"
    customer.heirs_known_from = scene.later(45, 100)
    if customer.has_mandate:
        yield AtOffice(scene.later(60, 60))
    yield AtOffice()
    if not (record := scene.desk.contract(customer).customer).estate:
        scene.tell("is reported dead by the family", customer)
        record_death(record, died_on=day, **scene.desk.now)
        customer.is_known_dead = True


@mishap()
def goes_insolvent(scene):
    """The administrator pays for the days from the opening on. The older claims are lost."""
    house, desk, eve = scene.house, scene.desk, scene.some_day(before=150)
    if not scene.reserve(eve - DAY, eve + 45 * DAY):
        return
    yield eve
    if not _is_ordinary(customer := scene.customer):
        return
    opened_on = customer.tenancy.insolvent_on = eve + DAY
    meter, customer.pays_from = house.read(eve), date.max
    scene.happens(f"is insolvent from {opened_on}", customer)
    yield AtOffice(opened_on)
    desk.cancel_from(house, opened_on, "Insolvenz")
    estate = record_insolvency(
        desk.contract(customer).customer,
        opened_on=opened_on,
        administrator=Agent("Kanzlei Masse", Address("Gerichtsweg 2", "79333", "Amtstadt")),
        reference="1 IN 1/00",
        readings={desk.installation(meter): desk.in_unit(house, meter.readings[eve])},
        **desk.now,
    ).estate
    yield AtOffice(scene.world.last + 35 * DAY)
    for claim in claims_to_file(estate, scene.today):
        scene.tell(f"has {claim.amount} of {claim.text} written off", customer)
        desk.write_off(customer, Entry.objects.get(pk=claim.id), claim.amount)
