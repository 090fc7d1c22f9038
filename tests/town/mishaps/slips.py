"""The clerk enters something that never happened, or twice, and takes it back."""

from decimal import Decimal

from django.db.models import F

from billing.account.operations import reverse
from contracts.operations import Succession, withdraw
from contracts.operations.agreed_end import end_by_agreement
from contracts.operations.corrections import correct_contract
from contracts.providers import TakeBack
from core.errors import Refused
from meters.installations.mix_ups import take_back_exchange
from meters.installations.operations import NewMeter, exchange_meter
from payments.debits import operations as debits
from payments.debits import returns
from payments.debits.models import DebitBatch, DebitItem
from payments.refunds.models import RefundItem
from payments.statements.models import Assignment
from tests.town.clerk import moves
from tests.town.clerk.post import STRANGER, new_address
from tests.town.mishaps.life import sale
from tests.town.mishaps.scene import AtOffice, mishap
from tests.town.story import require
from tests.town.truth.calendar import DAY, days
from tests.town.truth.world import OneOff
from workflows.customer_change.operations import change_customer
from workflows.mistakes.events import take_back


def _take_back(scene, event):
    take_back(event, TakeBack("Irrtum", cancel_invoices=True), scene.today, None)


def _quiet_office_day(scene, lasting=0):
    """Waits for one around which nothing else befalls the house. Returns whether one was found."""
    day = scene.town.office_day_from(scene.some_day(before=120 + lasting))
    span = days(day - 45 * DAY, day + (lasting + 35) * DAY if lasting else day)
    if any(map(scene.house.ends_period, span)) or not scene.reserve(day - 3 * DAY, span[-1]):
        return False
    yield AtOffice(day)
    return not scene.desk.contract(scene.customer).supply_end


def _plausible_reading(scene, day):
    """What the meter showed, although nobody has looked."""
    house = scene.house
    meter = house.meter_on(day)
    kwh = meter.opening + house.heat[day] - house.heat[meter.eve]
    return {scene.desk.installation(meter): scene.desk.in_unit(house, kwh)}


@mishap()
def sale_that_never_was(scene):
    """It shows only after the final bill has gone out."""
    if not (yield from _quiet_office_day(scene, lasting=40)):
        return
    desk, customer, last = scene.desk, scene.customer, scene.today - DAY
    stranger = moves.file_customer(desk, STRANGER, scene.house)
    succession = Succession(stranger, last, scene.today, forwarding=new_address(customer))
    readings = _plausible_reading(scene, last)
    change_customer(desk.contract(customer), succession, readings=readings, **desk.now)
    scene.happens("is entered as having sold the house", customer)
    yield AtOffice(scene.later(5, 40))
    _take_back(scene, moves.change_of(desk.contract(customer)))
    scene.tell("has the sale taken back", customer)


@mishap()
def sale_to_the_wrong_person(scene):
    def enter(desk, seller, buyer, last_day, *, forwards):
        stranger = moves.file_customer(desk, STRANGER, seller.house)
        moves.hand_over(desk, seller, stranger, last_day, forwards)

    desk = scene.desk
    seller, buyer = yield from sale(scene, 1, enter=enter, lasting=40)
    if seller:
        yield AtOffice(scene.later(5, 40))
        contract, record = desk.contract(seller), moves.file_buyer(desk, buyer)
        event = moves.change_of(contract)
        handover = moves.correct_move(desk, event, contract, record, seller.tenancy.last)
        moves.note_buyer(desk, buyer, handover)
        scene.tell("takes the place of a stranger who was entered as the buyer", buyer)


@mishap()
def sale_on_a_neighbours_contract(scene):
    """The clerk sees it before the post goes out."""

    def enter(desk, seller, buyer, last_day, *, forwards):
        neighbours = (
            other
            for other in desk.contract_ids
            if other.tenancy.first < last_day < other.tenancy.last
            and other.house is not seller.house
            and not desk.contract(other).invoices.filter(last_day__gte=last_day).exists()
            and scene.reserve(last_day, last_day, other.house)
        )
        record, wrong = moves.file_buyer(desk, buyer), desk.contract(next(neighbours))
        change_customer(wrong, Succession(record, last_day, scene.today), readings={}, **desk.now)
        desk.cancel_from(seller.house, last_day, "Kundenwechsel")
        event, right = moves.change_of(wrong), desk.contract(seller)
        moves.note_buyer(desk, buyer, moves.correct_move(desk, event, right, record, last_day))
        seller.last_instalment_day = seller.left_on = last_day
        desk.readings.append((seller.house, last_day))

    if len(scene.world.houses) > 5:
        yield from sale(scene, 1, enter=enter)


@mishap()
def withdrawal_that_never_was(scene):
    """Its final bill is issued at once. Only a contract that seems new can be withdrawn."""
    if not (yield from _quiet_office_day(scene)):
        return
    contract, today = scene.desk.contract(scene.customer), scene.today
    if contract.origin == contract.Origin.IMPORT:
        new = {"signed_on": today, "instructed_on": today, "early_start_requested": True}
        right = {name: getattr(contract, name) for name in new}
        correct_contract(contract, new, today=today)
        readings = _plausible_reading(scene, today)
        _take_back(scene, withdraw(contract, sent_on=today, readings=readings, **scene.desk.now))
        correct_contract(contract, right, today=today)
        scene.happens("has a withdrawal entered and taken back", scene.customer)


@mishap()
def end_that_was_never_agreed(scene):
    if (yield from _quiet_office_day(scene)):
        contract, last = scene.desk.contract(scene.customer), scene.today - 2 * DAY
        _take_back(scene, end_by_agreement(contract, last_day=last, note="", **scene.desk.now))
        scene.happens("has an end entered and taken back", scene.customer)


@mishap()
def exchange_at_the_wrong_house(scene):
    if (yield from _quiet_office_day(scene)):
        [(old, value)] = _plausible_reading(scene, scene.today).items()
        values = {"day": scene.today, "closing_value": value, "opening_value": Decimal(0)}
        new = exchange_meter(old, NewMeter("99999999", old.meter.unit), **values, **scene.desk.now)
        take_back_exchange(new, reason="Falsches Haus", actor=None)
        scene.happens("has an exchange entered and taken back", scene.customer)


def _waiting_for(scene, rows):
    """Returns the latest of the rows, on the first office day on which there is one."""
    yield AtOffice(scene.some_day(before=200))
    while not rows.exists() and scene.today < scene.world.last:
        yield AtOffice(scene.today + DAY)
    return rows.order_by("pk").last()


def _tries_to_reverse(scene, entry):
    try:
        reverse(entry, reason="Irrtum", day=scene.today, actor=None)
    except Refused:
        return
    require(False, "what the bank has moved is not reversed", entry)


@mishap()
def batch_is_booked_by_mistake(scene):
    batches = DebitBatch.objects.filter(state=DebitBatch.State.OPEN)
    if (batch := (yield from _waiting_for(scene, batches))) and batch.day <= scene.today:
        debits.settle_batch(batch, day=batch.day, **scene.desk.now)
        _tries_to_reverse(scene, batch.items.filter(state=DebitItem.State.SETTLED)[0].payment)
        debits.reopen_batch(batch, actor=None)
        scene.happens(f"The clerk books {batch} by hand, and takes that back")


@mishap()
def return_is_recorded_by_mistake(scene):
    settled = DebitItem.objects.filter(state=DebitItem.State.SETTLED)
    if item := (yield from _waiting_for(scene, settled)):
        _tries_to_reverse(scene, item.payment)
        returns.record_return(item, day=scene.today, code="AC04", fee=Decimal(3), **scene.desk.now)
        returns.revoke_return(item, **scene.desk.now)
        customer = scene.desk.customer_of(item.contract_id)
        scene.happens("has a return recorded and taken back", customer)


@mishap()
def clerk_wants_a_refund_reversed(scene):
    if item := (yield from _waiting_for(scene, RefundItem.objects.all())):
        _tries_to_reverse(scene, item.entry)
        scene.happens("keeps a refund booked", scene.desk.customer_of(item.contract_id))


@mishap()
def transfer_is_reversed(scene):
    """Its bank line waits for the clerk again."""
    paid = Assignment.objects.filter(role=Assignment.Role.PAYMENT)
    if assignment := (yield from _waiting_for(scene, paid.filter(amount=F("line__amount")))):
        scene.town.bank.line_like(assignment.line).is_plain = False
        reverse(assignment.entry, reason="Irrtum", day=scene.today, actor=None)
        scene.happens("has a transfer reversed", scene.desk.customer_of(assignment.contract_id))


@mishap()
def stale_page_is_saved(scene):
    """A colleague enters the sale while „Vertrag bearbeiten“ is open, at first for 2062."""

    def enter(desk, seller, buyer, last_day, *, forwards):
        pk = desk.contract_ids[seller]
        page = desk.open_page("contracts:contract-edit", pk)
        stranger = {"name": STRANGER, "street": "Weg 1", "postcode": "79999", "city": "Musterau"}
        desk.open_page("workflows:customer-change", pk).send(last_day="30.06.2062", **stranger)
        require(not desk.contract(seller).supply_end, "a slip is asked about", "2062", seller)
        moves.enter_move(desk, seller, buyer, last_day, forwards=forwards)
        page.send(individual_agreement="Keine")
        saved = desk.contract(seller)
        found = (saved.supply_end, saved.individual_agreement)
        require(found == (last_day, "Keine"), "a stale save loses nothing", found, seller)

    yield from sale(scene, 1, enter=enter)


@mishap()
def form_is_sent_twice(scene):
    yield AtOffice(scene.some_day(before=120))
    customer = scene.customer
    line = OneOff("Ersatzschlüssel", Decimal("16.81"), 19, scene.today)
    customer.tenancy.one_offs.append(line)
    page = scene.desk.open_page("billing:one-off-new")
    typed = {"contract": customer.number, "label": line.label, "price": "16,81", "vat_rate": "19"}
    for _ in range(2):
        page.send(**typed)
    scene.happens("gets a one-off line from a form that is sent twice", customer)
