"""What may be sent to whom."""

from tests.town.customers import HEIRS
from tests.town.story import require
from tests.town.truth.bills import due_date
from tests.town.truth.calendar import bank_day_from


def check(customer, paper):
    if paper.kind == "dunning":
        require(customer.excuse, "who pays as asked is never dunned", paper, customer)
    if customer.left_on and paper.day > customer.left_on:
        is_forwarded = customer.house.street not in paper.address.splitlines()
        require(is_forwarded, "no letter goes to an address that was left", paper, customer)
    if customer.is_known_dead:
        require(HEIRS in paper.address, "no letter goes to the dead", paper, customer)
    if paper.invoice and not paper.invoice.cancels:
        _check_invoice(customer, paper, paper.invoice)


def _check_invoice(customer, paper, invoice):
    method, asked = invoice.payment.method, paper.qr[0] if paper.qr else 0
    expected = invoice.asked if method == "transfer" else 0
    require(asked == expected, "the QR code asks for what is due", f"{asked} on {paper}", customer)
    is_collected = method in ("transfer", "debit")
    require(is_collected == (invoice.asked > 0), "what is due is asked for", paper, customer)
    if is_collected:
        day = due_date(customer.house, invoice.date)
        is_right = invoice.payment.due_date in (day, bank_day_from(day))
        require(is_right, "an invoice falls due as agreed", f"{paper}, not on {day}", customer)
    if invoice.replaces and invoice.next_instalment and customer.agreed_instalment:
        day, amount = customer.agreed_instalment
        is_kept = invoice.replaces.date >= day or invoice.next_instalment.gross == amount
        require(is_kept, "an agreed instalment survives a correction", paper, customer)
