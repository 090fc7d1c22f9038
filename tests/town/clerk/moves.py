"""Entering a change of customer."""

from contracts.operations.succession import Succession
from customers.mandates.operations import NewMandate, grant
from customers.models import Customer
from customers.operations import save_customer
from tests.town.clerk.post import new_address
from workflows.customer_change.operations import change_customer


def enter_move(desk, seller, buyer, last_day, *, forwards):
    """`last_day` is the one that the clerk types. Invoices beyond it have to go first."""
    town, house = desk.town, seller.house
    record = save_customer(
        Customer(name=buyer.name, street=house.street, postcode="79999", city="Musterau")
    )
    if buyer.has_mandate:
        record.suppliers.add(desk.supplier)
        mandate = NewMandate(record.pk, desk.supplier.pk, buyer.name, buyer.iban, town.today)
        grant(mandate, **desk.now)
    desk.cancel_from(house, last_day, "Kundenwechsel")
    readings, true_day = {}, seller.tenancy.last
    if true_day < town.today:
        meter = house.meter_on(true_day)
        readings[desk.installation(meter)] = desk.in_unit(house, meter.readings[true_day])
    succession = Succession(
        record, last_day, told_on=town.today, forwarding=new_address(seller) if forwards else None
    )
    handover = change_customer(desk.contract(seller), succession, readings=readings, **desk.now)
    buyer.number, desk.contract_ids[buyer] = handover.successor.number, handover.successor.pk
    seller.last_instalment_day, seller.left_on = last_day, true_day
