"""What goes wrong at the bank."""

from datetime import date

from customers.mandates.operations import NewMandate, grant
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY


def _debited(scene):
    """The scene's customer if that one has a mandate, else any other's."""
    found = [c for c in scene.town.customers if c.has_mandate and c.tenancy.last > scene.today]
    return min(found, key=lambda customer: customer.house is not scene.house, default=None)


@mishap(times=3)
def debit_comes_back(scene):
    yield scene.some_day(before=0)
    if customer := _debited(scene):
        scene.town.bank.return_codes[customer] = "AM04"
        while customer in scene.town.bank.return_codes and scene.today < customer.tenancy.last:
            yield scene.today + DAY
        if not scene.town.bank.return_codes.pop(customer, None):
            scene.happens("had too little in the account", customer)


@mishap()
def blocks_debits(scene):
    yield scene.some_day()
    if customer := _debited(scene):
        customer.account_closed = "AC06"
        scene.happens("has the account blocked for debits", customer)


@mishap()
def grants_a_mandate(scene):
    yield AtOffice(scene.some_day())
    transferring = [
        one
        for one in scene.desk.contract_ids
        if one.tenancy.last > scene.today
        and not (one.has_mandate or one.account_closed or one.habits.payer)
        and not one.tenancy.insolvent_on
    ]
    if customer := min(transferring, key=lambda one: one.house is not scene.house, default=None):
        record = scene.desk.contract(customer).customer
        mandate = NewMandate(
            record.pk, scene.desk.supplier.pk, customer.name, customer.iban, scene.today
        )
        grant(mandate, **scene.desk.now)
        customer.has_mandate = True
        for due in customer.dues:
            due.by_debit |= bool(due.month) and due.day > scene.today
        scene.happens("grants a mandate", customer)


@mishap(times=2)
def late_statement(scene):
    """Half of the time over New Year, so that bills are made while debits are at the bank."""
    day = scene.some_day()
    yield scene.rng.choice([day, date(day.year, 12, 18)])
    bank = scene.town.bank
    bank.silent_until = max(bank.silent_until, scene.later(15, 30))
    scene.happens(f"The bank sends no statement until {bank.silent_until}")


@mishap(times=3)
def overlapping_statement(scene):
    yield scene.some_day()
    scene.town.bank.overlap = scene.rng.randint(3, 30)
    scene.happens(f"The next statement repeats {scene.town.bank.overlap} days")
