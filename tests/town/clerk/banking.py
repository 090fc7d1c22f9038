"""The duties that move money."""

from billing.account.models import OpenItem
from billing.account.operations import mark_for_refund
from billing.account.queries import credit_left_behind
from contracts.models import Contract
from core import documents
from customers.mandates.models import Mandate
from customers.mandates.operations import revoke
from customers.mandates.queries import lapsed
from payments.batches.operations import mark_submitted
from payments.debits import notices
from payments.debits import operations as debits
from payments.debits.models import DebitBatch
from payments.debits.queries import due_soon_by
from payments.refunds import operations as refunds
from payments.refunds import queries as refund_queries
from payments.statements import operations as lines
from payments.statements.matching import Share
from payments.statements.models import BankLine
from tests.town.invariants import orders
from tests.town.story import require
from tests.town.truth.calendar import bank_day_from


def clear_lines(desk, items):
    """Finds out whose money it is, as a telephone call would."""
    for stored in BankLine.objects.filter(state=BankLine.State.OPEN).order_by("booked_on", "pk"):
        line = desk.town.bank.line_like(stored)
        payer = next(iter(line.shares))
        about = f"{stored}, {stored.purpose}: {stored.remark}"
        require(not line.is_plain, "a plain bank line needs no clerk", about, payer)
        wrong = desk.misassigned.get(line)
        parts = {wrong: line.amount} if wrong else line.shares
        shares = [Share(desk.contract_ids[customer], part) for customer, part in parts.items()]
        lines.assign(stored, shares, **desk.now)
        desk.town.tell(payer, f"has {line.amount} of {line.day} assigned by the clerk")
        desk.town.story.counts["(bank lines assigned by hand)"] += 1


def end_unusable_mandates(desk, items):
    for mandate in [
        *Mandate.objects.filter(state=Mandate.State.SUSPENDED),
        *lapsed(desk.town.today),
    ]:
        revoke(mandate, on=desk.town.today, reason="Kein neues Konto genannt", actor=None)


def mark_credit_left_behind(desk, items):
    """Unless a bill is yet to be made, which will pay it out."""
    today = desk.town.today
    if desk.put_off.get("invoices") != today:
        credits = credit_left_behind(OpenItem.objects.all(), today)
        for contract in Contract.objects.filter(pk__in=credits.values("contract")):
            mark_for_refund(contract, to_refund=True, actor=None)


def refund(desk, items):
    if "payments:refund-proposal" not in items:
        return
    today = desk.town.today
    for candidate in list(refund_queries.candidates(desk.supplier, today)):
        customer = desk.customer_of(candidate.contract_id)
        if "verrechnen" in candidate.obstacle:
            mark_for_refund(desk.contract(customer), to_refund=False, actor=None)
        elif "Konto" in candidate.obstacle:
            account = {"holder": customer.name, "iban": customer.iban, "bic": ""}
            refunds.set_account(desk.contract(customer), **account, actor=None)
    try:
        _hand_in(desk, refunds.create_batch(desk.supplier, day=bank_day_from(today), **desk.now))
    except refunds.NothingToRefund:
        return


def collect(desk, items):
    if "payments:debit-proposal" not in items:
        return
    today = desk.town.today
    notices.announce(desk.supplier, today=today)
    day = due_soon_by(today)
    try:
        _hand_in(desk, debits.create_batch(desk.supplier, collection_day=day, **desk.now))
    except debits.NothingToCollect:
        return


def _hand_in(desk, batch):
    if desk.put_off.get("bank") == desk.town.today and isinstance(batch, DebitBatch):
        return
    accepted = desk.town.bank.accept(documents.read(batch.file))
    mark_submitted(batch, **desk.now)
    orders.check(desk.town, accepted)
