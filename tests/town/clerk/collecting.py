"""Dunning."""

from billing.account.models import OpenItem
from payments.dunning import operations
from tests.town.invariants.accounts import unclear_lines

_NOT_WORTH_A_LETTER = 5


def dun(desk, items):
    """Not while the product cannot know who has paid: a statement is missing, or money from
    somebody else's account waits to be assigned."""
    town = desk.town
    if "payments:dunning-runs" not in items or town.bank.is_behind:
        return
    if any(line.iban != payer.iban for line in unclear_lines(town) for payer in line.shares):
        return
    if run := operations.propose(desk.supplier, **desk.now):
        operations.approve(run, **desk.now)
        for notice_id in operations.to_send(run.pk):
            operations.send(notice_id, **desk.now)
    if (town.today - town.world.last).days > 90:
        _write_off_small_rests(desk)


def _write_off_small_rests(desk):
    """Only a customer who has failed to pay in time can be left with one."""
    for item in OpenItem.objects.overdue(desk.town.today).filter(amount__lt=_NOT_WORTH_A_LETTER):
        if (customer := desk.customer_of(item.contract_id)).excuse:
            desk.write_off(customer, item.entry, item.amount)
