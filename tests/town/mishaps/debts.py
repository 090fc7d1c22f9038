"""Bills that are disputed, deferred or not paid at all."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.invoices.models import Invoice
from payments.dunning import holds
from tests.town.customers import Customer
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.truth.calendar import DAY, month_of


@dataclass
class _Objection:
    customer: Customer
    bill: date
    claims: dict
    amount: Decimal

    @property
    def number(self):
        return next(iter(self.claims)).reference

    def settle(self):
        """What was kept back is no longer the customer's to pay."""
        kept = self.customer.withheld.pop(self.bill)
        for due in self.customer.dues:
            if due.bill == self.bill:
                due.amount -= min(kept, due.amount)


def _objection(scene, at_least, share=1):
    """Waits for a bill, of which the customer keeps back a share, and for the office to hear."""
    yield scene.rng.choice([scene.world.first, scene.some_day(before=300)])
    customer, due = yield from scene.next_bill_to_pay(at_least)
    if not due or customer.tenancy.insolvent_on:
        return None
    customer.withheld[due.bill] = (due.amount * share).quantize(Decimal("0.01"))
    scene.tell(f"keeps back {customer.withheld[due.bill]} of {due.name}", customer)
    yield AtOffice()
    claims = scene.desk.open_claims(customer, due.bill)
    if claims and not customer.tenancy.insolvent_on:
        amount = customer.withheld[due.bill] = min(
            customer.withheld[due.bill], sum(claims.values())
        )
        return _Objection(customer, due.bill, claims, amount)
    del customer.withheld[due.bill]
    return None


def _dispute(scene, share):
    if not (objection := (yield from _objection(scene, 50, share))):
        return
    customer, desk = objection.customer, scene.desk
    hold = holds.record_dispute(
        desk.contract(customer),
        list(objection.claims),
        reason="Zu hoch",
        until=None,
        amount=None if share == 1 else objection.amount,
        **desk.now,
    )
    scene.happens(f"disputes {objection.amount} of {objection.number}", customer)
    yield AtOffice(scene.later(60, 150))
    while desk.put_off.get("invoices") == scene.today or customer.pays_from > scene.today:
        yield AtOffice(scene.today + DAY)
    scene.tell("gives in, and transfers what the office says is open", customer)
    for claim, amount in desk.open_claims(customer, objection.bill).items():
        customer.pay(amount, claim.reference)
    customer.drop(lambda due: due.bill == objection.bill)
    objection.settle()
    yield AtOffice(scene.later(7, 7))
    while scene.town.bank.silent_until >= scene.today:
        yield AtOffice(scene.today + DAY)
    holds.lift(hold, **desk.now)


@mishap(times=2)
def disputes_a_bill(scene):
    yield from _dispute(scene, 1)


@mishap(times=2)
def disputes_part_of_a_bill(scene):
    yield from _dispute(scene, Decimal("0.4"))


@mishap(times=2)
def pays_in_rates(scene):
    if objection := (yield from _objection(scene, 100)):
        rate = max(10, objection.amount // scene.rng.randint(3, 6))
        holds.agree_payment_plan(
            scene.desk.contract(objection.customer),
            list(objection.claims),
            rate=Decimal(rate),
            first_due=month_of(scene.today + 10 * DAY, 1) + 4 * DAY,
            **scene.desk.now,
        )
        scene.happens(f"agrees rates of {rate} for {objection.number}", objection.customer)


def _write_off(scene, share):
    if objection := (yield from _objection(scene, 50, share)):
        left = objection.amount
        for claim, amount in objection.claims.items():
            if part := min(amount, left):
                scene.desk.write_off(objection.customer, claim, part)
                left -= part
        scene.tell(f"has {objection.amount} of {objection.number} written off", objection.customer)
        objection.settle()
    return objection


@mishap(times=2)
def is_let_off(scene):
    if objection := (yield from _write_off(scene, scene.rng.choice([1, Decimal("0.5")]))):
        scene.happens("need not pay that", objection.customer)


@mishap()
def pays_after_the_write_off(scene):
    """Nothing may stay written off, unless a new invoice has come between and takes the money."""
    if not (objection := (yield from _write_off(scene, 1))):
        return
    yield scene.later(20, 90)
    scene.happens("pays it after all", objection.customer)
    objection.customer.pay(objection.amount, objection.number)
    line = scene.town.bank.lines[-1]
    while not line.reported:
        yield AtOffice(scene.today + DAY)
    if Invoice.objects.live().filter(number=objection.number).exists():
        scene.desk.written_off[objection.customer] -= objection.amount
