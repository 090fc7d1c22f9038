"""What a customer makes of each kind of paper."""

import re

from tests.town.customers import Due
from tests.town.papers import amount_in, day_in
from tests.town.truth.calendar import DAY


def read_all(post):
    """A day's post in the order of writing, but a payment plan after the invoice that it is for."""
    for customer, paper in sorted(post, key=lambda pair: pair[1].kind == "payment_plan"):
        if reader := _READERS.get(paper.kind):
            reader(customer, paper)


def _invoice(customer, paper):
    invoice = paper.invoice
    if invoice.cancels:
        customer.drop(lambda due: due.name == invoice.cancels.number and not due.is_rate)
        return
    customer.invoices.append(invoice)
    bill = invoice.period and invoice.period.first
    if invoice.kind == "final" and not customer.forgets_standing_order:
        customer.drop(lambda due: due.month)
    elif invoice.period:
        customer.drop(lambda due: due.month and due.day <= invoice.period.last)
    if plan := invoice.next_instalment:
        customer.plan_instalments(plan.first_due, plan.gross, by_debit=customer.has_mandate)
    by_debit = invoice.payment.method == "debit"
    amount, purpose = paper.qr or (invoice.asked if by_debit else 0, invoice.number)
    if invoice.account.deferred_for in ("dispute", "payment_plan"):
        amount += invoice.account.deferred
    if bill in customer.withheld:
        customer.withheld[bill] = max(customer.withheld[bill], invoice.account.deferred)
    if by_debit:
        customer.announced[invoice.number] = amount
    for rate in customer.dues:
        if rate.is_rate and rate.bill == bill and not rate.is_done:
            rate.amount = min(rate.amount, amount)
            amount -= rate.amount
    if amount > 0:
        day = invoice.payment.due_date
        customer.dues.append(Due(invoice.number, day, amount, purpose, by_debit, bill=bill))


def _instalment_plan(customer, paper):
    sentence = re.search(r"ab dem (\S+) (\S+ €|bis auf Weiteres)", paper.text)
    amount = amount_in(sentence[2]) if "€" in sentence[2] else 0
    customer.plan_instalments(day_in(sentence[1]), amount, by_debit="Wir ziehen" in paper.text)


def _skipped_month(customer, paper):
    name = "Abschlag " + re.search(r"den Abschlag für (\S+ \d{4})", paper.text)[1]
    customer.skipped.add(name)
    customer.announced.pop(name, None)
    customer.drop(lambda due: due.name == name)


def _single_instalments(customer, paper):
    """For months that were taken back and are owed after all."""
    for row in paper.rows:
        if len(row) == 6:
            name, day, amount = f"Abschlag {row[0]}", day_in(row[1]), amount_in(row[5])
            customer.drop(lambda due, name=name: due.name == name)
            customer.announced[name] = amount
            customer.dues.append(
                Due(name, day, amount, customer.number, "Wir ziehen" in paper.text)
            )


def _debit_notice(customer, paper):
    for row in paper.rows:
        if len(row) == 3:
            name = row[0] if row[0].startswith("Abschlag") else row[0].split()[-1]
            customer.announced[name] = max(amount_in(row[2]), customer.announced.get(name, 0))
            for due in customer.dues:
                due.by_debit |= due.name == name
    if "Auch Ihre weiteren Abschläge" in paper.text:
        for due in customer.dues:
            due.by_debit |= bool(due.month)


def _debit_return(customer, paper):
    if paper.qr:
        customer.dues.append(Due("returned debit", paper.day + 5 * DAY, *paper.qr))
    if "buchen wir nichts mehr ab" in paper.text:
        customer.stop_debits(since=paper.day)
        for name, _, amount in (row for row in paper.rows if len(row) == 3):
            customer.drop(
                lambda due, name=name: due.name in name and due.bill not in customer.withheld
            )
            customer.dues.append(
                Due(name, paper.day, amount_in(amount), f"{name} {customer.number}")
            )


def _letter_to_the_estate(customer, paper):
    """Heirs and administrators know of the coming instalments, and of what this letter lists."""
    customer.stop_debits(since=paper.day)
    customer.drop(lambda due: due.bill not in customer.withheld and not due.month)
    customer.drop(lambda due: due.month and due.day < paper.day)
    if opened_on := customer.tenancy.insolvent_on:
        customer.drop(lambda due: due.bill and due.bill < opened_on)
    customer.pays_from = paper.day
    for number, what, third, fourth in (row for row in paper.rows if len(row) == 4):
        if "€" in third:
            customer.dues.append(Due("arrears", paper.day + 7 * DAY, amount_in(third), number))
        else:
            customer.drop(lambda due, what=what: due.name == what)
            customer.dues.append(Due(what, day_in(third), amount_in(fourth), f"{what} {number}"))


def _reminder(customer, paper):
    """Pays its total, in the place of whatever else was meant for the claims that it lists."""
    claims = " ".join(row[0] for row in paper.rows if len(row) == 3)
    if any(
        invoice.number in claims and invoice.period and invoice.period.first in customer.withheld
        for invoice in customer.invoices
    ):
        return
    customer.drop(lambda due: due.name in claims or due.name == "reminder")
    total = next(row for row in paper.rows if row[0].startswith("Zu zahlen bis"))
    customer.dues.append(Due("reminder", paper.day, amount_in(total[-1]), customer.number))


def _payment_plan(customer, paper):
    invoice = next(i for i in reversed(customer.invoices) if i.number in paper.text)
    bill = invoice.period.first
    customer.drop(lambda due: due.bill == bill)
    customer.withheld.pop(bill, None)
    for row in paper.rows:
        if len(row) == 3:
            day, amount, purpose = day_in(row[1]), amount_in(row[2]), f"Rate {customer.number}"
            customer.dues.append(Due(invoice.number, day, amount, purpose, bill=bill, is_rate=True))


def _correction(customer, paper):
    """An end is taken back, and the instalments go on."""
    if found := re.search(r"wie bisher (\S+ €) und wird ab dem (\S+)", paper.text):
        amount, by_debit = amount_in(found[1]), customer.has_mandate
        customer.plan_instalments(day_in(found[2]), amount, by_debit=by_debit)


_READERS = {
    "contract_revocation": _correction,
    "invoice": _invoice,
    "instalment_plan": _instalment_plan,
    "instalment_skip": _skipped_month,
    "instalment_demand": _single_instalments,
    "debit_notice": _debit_notice,
    "debit_return": _debit_return,
    "estate": _letter_to_the_estate,
    "dunning": _reminder,
    "payment_plan": _payment_plan,
}
