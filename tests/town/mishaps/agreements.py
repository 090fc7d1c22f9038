"""What is agreed or charged during a contract."""

from datetime import date
from decimal import Decimal

from billing.instalments import skips
from billing.instalments.models import Skip
from billing.instalments.operations import set_plan
from billing.one_offs.operations import add_line
from contracts.operations.amendments import Changes, amend
from tariffs.models import TariffVersion
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY, month_of, regional_holidays
from tests.town.truth.world import OneOff, on


@mishap(times=2)
def agrees_an_instalment(scene):
    yield AtOffice(scene.some_day(before=120))
    customer, amount = scene.customer, Decimal(scene.rng.choice([90, 180, 450]))
    if customer.tenancy.last == scene.world.last:
        contract = scene.desk.contract(customer)
        set_plan(contract, amount=amount, explanation="Auf Ihren Wunsch.", **scene.desk.now)
        customer.agreed_instalment = (scene.today, amount)
        scene.happens(f"agrees instalments of {amount}", customer)


@mishap()
def month_is_skipped(scene):
    yield AtOffice(scene.some_day(before=120))
    customer, month = scene.customer, month_of(scene.today, 1)
    skip = Skip(month=month, supplier=scene.desk.supplier, with_letter=True)
    skip.contract = scene.desk.contract(customer)
    if skips.preview(skip):
        skips.order(skip, **scene.desk.now)
        scene.happens(f"need not pay the instalment for {month:%m/%Y}", customer)


@mishap(times=3)
def one_off_line(scene):
    yield AtOffice(scene.some_day(before=0))
    customer = scene.rng.choice([c for c in scene.town.customers_in(scene.house) if c.number])
    what, net, rate = scene.rng.choice([("Zwischenablesung", "25.21", 19), ("Kulanz", "-80.00", 0)])
    line = OneOff(f"{what} {len(customer.tenancy.one_offs) + 1}", Decimal(net), rate, scene.today)
    customer.tenancy.one_offs.append(line)
    add_line(
        scene.desk.contract(customer),
        label=line.label,
        price=line.net,
        vat_rate=Decimal(rate),
        service_date=scene.today,
        actor=None,
    )
    scene.happens(f"gets a one-off line of {net}", customer)


@mishap(times=2)
def agrees_to_the_new_version(scene):
    house, day = scene.house, scene.some_day(before=120)
    if house.versions == {date.min: 1} and scene.reserve(day, day + 60 * DAY):
        first = month_of(day + 20 * DAY, 1)
        house.versions[first] = 2
        yield AtOffice(day)
        version = TariffVersion.objects.filter(tariff__code=house.tariff.code).latest("valid_from")
        changes = Changes(first, conditions={"tariff_version": version})
        amend(scene.desk.contract(scene.customer), changes, **scene.desk.now)
        scene.happens(f"agrees to the tariff's second version from {first}", scene.customer)


@mishap(times=2)
def payment_days_end_on_a_holiday(scene):
    """For the annual bill, a period is agreed that ends on a holiday of the network's state."""
    house, year = scene.house, scene.some_day(before=365).year + 1
    billed_on = scene.town.office_day_from(date(year, 1, 1))
    waits = [
        (day - billed_on).days - house.delivery_days
        for day in sorted(regional_holidays(house.tariff.state, year))
        if day.weekday() < 5
    ]
    waits = [wait for wait in waits if 14 <= wait <= 180]
    if not waits or not scene.reserve(billed_on - DAY, billed_on + DAY):
        return
    usual = on(house.payment_days, billed_on)
    yield AtOffice(billed_on)
    for first, wait in ((billed_on, waits[0]), (billed_on + DAY, usual)):
        house.payment_days[first] = wait
        changes = Changes(first, values={"payment_days": wait})
        amend(scene.desk.contract(scene.customer), changes, **scene.desk.now)
    scene.happens(f"is given {waits[0]} days to pay the next bill", scene.customer)
