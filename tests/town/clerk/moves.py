"""Entering a change of customer."""

from contracts.operations.handovers import handover_of
from contracts.operations.succession import Succession
from customers.mandates.operations import NewMandate, grant
from customers.models import Customer
from customers.operations import save_customer
from tests.town.clerk.post import new_address
from workflows.customer_change.corrections import Correction, correct_change
from workflows.customer_change.operations import change_customer


def file_customer(desk, name, house):
    return save_customer(
        Customer(name=name, street=house.street, postcode="79999", city="Musterau")
    )


def file_buyer(desk, buyer):
    record = file_customer(desk, buyer.name, buyer.house)
    if buyer.has_mandate:
        record.suppliers.add(desk.supplier)
        mandate = NewMandate(record.pk, desk.supplier.pk, buyer.name, buyer.iban, desk.town.today)
        grant(mandate, **desk.now)
    return record


def note_buyer(desk, buyer, handover):
    buyer.number, desk.contract_ids[buyer] = handover.successor.number, handover.successor.pk


def change_of(contract):
    return contract.events.filter(kind="customer_change", revoked_on=None).latest("pk")


def enter_move(desk, seller, buyer, last_day, *, forwards):
    """`last_day` is the one that the clerk types."""
    note_buyer(desk, buyer, hand_over(desk, seller, file_buyer(desk, buyer), last_day, forwards))


def hand_over(desk, seller, record, last_day, forwards):
    """Invoices beyond the last day have to go first."""
    town, house = desk.town, seller.house
    desk.cancel_from(house, last_day, "Kundenwechsel")
    readings, true_day = {}, seller.tenancy.last
    if true_day < town.today:
        meter = house.meter_on(true_day)
        readings[desk.installation(meter)] = desk.in_unit(house, meter.readings[true_day])
    succession = Succession(
        record, last_day, told_on=town.today, forwarding=new_address(seller) if forwards else None
    )
    handover = change_customer(desk.contract(seller), succession, readings=readings, **desk.now)
    seller.last_instalment_day, seller.left_on = last_day, true_day
    return handover


def correct_move(desk, event, contract, record, last_day):
    """Keeps the forwarding address that was entered."""
    move = handover_of(event).move
    succession = Succession(record, last_day, event.day, forwarding=move and move.address)
    return correct_change(event, Correction(contract, succession, "Irrtum"), **desk.now)
