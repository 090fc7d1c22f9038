"""After an office day: each account against the bank, and the day's invoices against it."""

from collections import Counter
from decimal import Decimal

from django.db.models import Sum

from billing.account.models import Entry, OpenItem
from payments.statements.models import BankLine
from tests.town.story import require


def check(town):
    _money_is_on_its_account(town)
    _invoices_ask_for_what_is_owed(town)


def sums(town, rows):
    """By customer."""
    found = dict(rows.values_list("contract_id").annotate(Sum("amount")).order_by())
    return {c: found.get(pk, Decimal(0)) for c, pk in town.desk.contract_ids.items()}


def unclear_lines(town):
    stored = BankLine.objects.filter(state=BankLine.State.OPEN)
    return [town.bank.line_like(line) for line in stored]


def debits_under_way(town):
    amounts = Counter()
    for order in town.bank.under_way():
        amounts[order.customer] += max(order.amount, 0)
    return amounts


def _money_is_on_its_account(town):
    """A refund is booked when it is ordered, and all else when a statement reports it."""
    expected = Counter()
    for line in town.bank.lines:
        if wrong := town.desk.misassigned.get(line):
            expected[wrong] += line.amount * line.reported
        elif line.reported or (line.batch and line.amount < 0):
            expected.update(line.shares)
    for line in unclear_lines(town):
        wrong = town.desk.misassigned.get(line)
        expected.subtract({wrong: line.amount} if wrong else line.shares)
    money = Entry.objects.filter(kind__in=[Entry.Kind.PAYMENT, Entry.Kind.REFUND])
    for customer, booked in sums(town, money).items():
        detail = f"the bank has {expected[customer]}, the account {-booked}"
        require(-booked == expected[customer], "account and bank agree", detail, customer)


def _invoices_ask_for_what_is_owed(town):
    asked = Counter()
    for customer, paper in town.sent_today:
        if (invoice := paper.invoice) and invoice.cancels is None and invoice.date == town.today:
            asked[customer] += invoice.due - invoice.account.deferred
    if not asked:
        return
    balances, at_bank = sums(town, OpenItem.objects.all()), debits_under_way(town)
    for customer, amount in asked.items():
        owed = balances[customer] - at_bank[customer]
        detail = f"asked for {amount}, with a balance of {balances[customer]}"
        detail += f" and {at_bank[customer]} at the bank"
        require(
            amount <= max(owed, 0), "an invoice asks for no more than is owed", detail, customer
        )
