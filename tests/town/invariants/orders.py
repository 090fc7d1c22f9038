"""When a file goes to the bank: nothing is drawn beyond what is owed and was announced."""

from collections import Counter

from billing.account.models import OpenItem
from billing.invoices.models import Invoice
from tests.town.invariants.accounts import debits_under_way, sums, unclear_lines
from tests.town.story import require


def check(town, orders):
    balances, at_bank = sums(town, OpenItem.objects.all()), debits_under_way(town)
    waiting = Counter()
    for line in unclear_lines(town):
        waiting.update({c: amount for c, amount in line.shares.items() if c.iban == line.iban})
    for order in orders:
        customer = order.customer
        if order.amount < 0:
            continue
        owed = balances[customer] - waiting[customer]
        if at_bank[customer] > owed:
            owed += _to_be_billed_again(town.desk.contract_ids[customer]) + _promised_back(
                town, customer
            )
        detail = f"{at_bank[customer]} at the bank for a balance of {balances[customer]}, "
        detail += f"of which {waiting[customer]} wait to be assigned"
        require(at_bank[customer] <= owed, "no debit exceeds what is owed", detail, customer)
        _check_announced(order)


def _to_be_billed_again(contract_id):
    """The heat on a cancelled invoice is owed still, although no claim stands for it yet."""
    invoices = Invoice.objects.filter(contract=contract_id)
    live = [invoice.period for invoice in invoices.live() if invoice.period]
    latest = {one.period: one for one in invoices.exclude(cancels=None).order_by("pk")}
    return sum(
        max(-cancellation.balance, 0)
        for period, cancellation in latest.items()
        if not any(period.overlap(days) for days in live)
    )


def _promised_back(town, customer):
    """A debit cannot be called back. An invoice made while it is under way may refund it."""
    since = min(o.ordered_on for o in town.bank.under_way() if o.customer is customer)
    invoices = Invoice.objects.live().filter(
        contract=town.desk.contract_ids[customer], date__gte=since
    )
    return sum(
        min(invoice.content.account.at_bank, -invoice.content.due)
        for invoice in invoices
        if invoice.content.payment.method == "refund"
    )


def _check_announced(order):
    customer, about = order.customer, f"{order.amount} for „{order.purpose}“"
    names = [name for name in customer.announced if name.replace("ä", "ae") in order.purpose]
    if not names:
        is_cost = "Abschlag" not in order.purpose and " R-" not in order.purpose
        require(is_cost, "a debit was announced", about, customer)
        return
    most = max(customer.announced[name] for name in names)
    require(order.amount <= most, "a debit was announced", f"{about}, not {most}", customer)
    for invoice in customer.invoices:
        if invoice.number in names and invoice.period:
            kept = customer.withheld.get(invoice.period.first, 0)
            require(order.amount <= most - kept, "a held claim is not debited", about, customer)
    for due in customer.dues:
        if due.name in names and due.month:
            in_time = due.day <= customer.last_instalment_day
            require(in_time, "no instalment is debited for after the end", about, customer)
