"""Finding out where letters go, and printing them."""

from core.jobs import run_pending
from core.outbox.printing import start_batches, waiting_letters
from customers.addresses import Address
from customers.estates import Agent
from customers.moves import settle_address
from tests.town.customers import HEIRS
from tests.town.papers import paper_of
from workflows.estates import queries
from workflows.estates.deaths import name_heirs
from workflows.estates.insolvencies import record_filing

STRANGER = "Kurt Unbeteiligt"
"""Is entered by mistake, and throws his post away."""


def new_address(customer):
    return Address(f"Am Hang {customer.serial}", "79111", "Fernstadt")


def see_to_estates_and_addresses(desk, items):
    """An answer takes until the next office day at least."""
    today, by_name = desk.town.today, {customer.name: customer for customer in desk.town.customers}
    for estate in queries.unfiled():
        if queries.claims_to_file(estate, today) and not queries.unbilled_before(estate):
            record_filing(estate, day=today, **desk.now)
    for record in queries.heirs_to_find(today):
        if by_name[record.name].heirs_known_from <= today:
            heirs = Agent(HEIRS, Address("Kirchplatz 1", "79222", "Erbach"))
            name_heirs(record.estate, heirs, **desk.now)
    for record in queries.addresses_to_ask_for(today):
        if desk.asked_for_address.setdefault(record.pk, today) < today:
            settle_address(record, new_address(by_name[record.name]), **desk.now)


def print_letters(desk, items):
    town = desk.town
    for message in waiting_letters().select_related("document").order_by("pk"):
        paper = paper_of(message, town.today)
        if STRANGER not in paper.address:
            town.send(town.addressee_of(paper), paper)
    start_batches(desk.supplier.pk, duplex=False, actor=None)
    run_pending()
