"""Customers who pay otherwise than they were asked, but pay."""

from decimal import Decimal

from tests.town.customers import iban_of
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY, month_name


def _transferring(scene, count):
    """So many customers who transfer their instalments themselves, the scene's first."""
    found = [
        customer
        for customer in scene.town.customers
        if customer.number
        and not (customer.has_mandate or customer.habits.payer)
        and customer.tenancy.last == scene.world.last
    ]
    return sorted(found, key=lambda customer: customer.house is not scene.house)[:count]


@mishap(times=2)
def pays_late(scene):
    yield scene.some_day()
    for customer in _transferring(scene, 1):
        customer.pays_from, customer.excuse = scene.later(20, 80), "paid late"
        scene.happens(f"pays nothing until {customer.pays_from}", customer)


@mishap()
def rounds_up(scene):
    yield scene.some_day()
    for customer in _transferring(scene, 1):
        customer.habits.round_up_to = scene.rng.choice([10, 50])
        scene.happens(f"rounds instalments up to {customer.habits.round_up_to}", customer)


@mishap(times=3)
def pays_extra(scene):
    yield scene.some_day(before=0)
    customer = scene.customer
    scene.happens("makes an extra payment", customer)
    amount = Decimal(scene.rng.choice(["50.00", "333.33", "1000.00", "3000.00"]))
    customer.pay(amount, f"Sonderzahlung {customer.number}")


@mishap()
def pays_a_bill_twice(scene):
    customer, due = yield from scene.next_bill_to_pay(10)
    if due:
        amount = due.amount
        yield scene.later(1, 40)
        scene.happens("pays a bill although it is paid or will be debited", customer)
        customer.pay(amount, due.purpose)


@mishap()
def gives_no_purpose(scene):
    yield scene.some_day()
    for customer in _transferring(scene, 1):
        customer.habits.purpose = "Heizung"
        scene.happens("no longer names the contract", customer)


@mishap()
def mistypes_the_contract(scene):
    """The number is a neighbour's, but the account and the amount are known."""
    yield scene.some_day(after=120)
    payers = [c for c in _transferring(scene, 99) if c.tenancy.first == scene.world.first]
    if customer := next((c for c in payers if c.pays_from < scene.world.first), None):
        others = [*payers, *scene.town.customers]
        neighbour = next((c for c in others if c.number and c is not customer), customer)
        usual, customer.habits.purpose = customer.habits.purpose, f"Abschlag {neighbour.number}"
        scene.happens(f"writes {neighbour.number} on the transfers", customer)
        yield scene.later(30, 60)
        customer.habits.purpose = usual


@mishap()
def jobcenter_pays(scene):
    """From one account for several tenants, and not always with the contract's number."""
    yield scene.some_day()

    def pay(customer, amount, due):
        named = customer.number if scene.rng.random() < 0.7 else ""
        purpose = f"KdU {customer.name} {due.month:%m/%y} {named}".strip()
        scene.town.bank.transfer({customer: amount}, purpose, "Jobcenter", iban_of(900_001))

    for customer in _transferring(scene, 2):
        customer.habits.payer = ("the Jobcenter", pay)
        scene.happens("has the instalments paid by the Jobcenter", customer)


@mishap()
def manager_pays_for_several(scene):
    yield scene.some_day()
    waiting, abbreviates = {}, scene.rng.random() < 0.5
    everybody = _transferring(scene, 99)
    day = everybody[0].house.instalment_day if everybody else 0
    customers = [customer for customer in everybody if customer.house.instalment_day == day][:3]
    if len(customers) < 2:
        return
    for customer in customers:
        customer.habits.early = 2
        customer.habits.payer = ("a manager", lambda c, amount, _: waiting.update(
            {c: waiting.get(c, 0) + amount}
        ))  # fmt: skip
        scene.happens("has the instalments paid by a manager, with others", customer)
    while scene.today <= scene.world.last + 60 * DAY:
        yield scene.today + DAY
        if waiting:
            first, *others = (customer.number for customer in waiting)
            numbers = [
                f"/{n[-2:]}" if abbreviates and n[:-2] == first[:-2] else f" {n}" for n in others
            ]
            purpose = f"Abschlag {first}{''.join(numbers)}"
            scene.town.bank.transfer(dict(waiting), purpose, "Hausverwaltung", iban_of(900_002))
            waiting.clear()


@mishap(times=2)
def transfers_despite_the_mandate(scene):
    """The transfer waits unassigned on the day on which the debits are made."""
    day = scene.town.office_day_from(scene.some_day())
    yield day - 5 * DAY
    coming = [
        (customer, due)
        for customer in scene.town.customers
        for due in customer.dues
        if due.by_debit
        and due.month
        and day - 15 * DAY <= due.day <= day + 6 * DAY
        and not due.is_done
    ]
    if coming:
        customer, due = min(coming, key=lambda pair: pair[0].house is not scene.house)
        scene.happens(f"transfers for {month_name(due.month)}, and it is left unassigned", customer)
        customer.pay(due.amount + 1, "Heizung")
        yield AtOffice(day)
        scene.desk.put_off["bank lines"] = day
