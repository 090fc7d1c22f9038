"""The clerk's pages say why a claim is not asked for."""

from decimal import Decimal as D

import time_machine
from django.urls import reverse

from billing.account.payments import Outgoing, book_refunds
from tests.billing.accounts import annual_bill, claim_of, pay
from tests.mishaps.stories import BILL_DAY, YEAR_END, paid_year, withdraw


def text(office, url):
    return " ".join(office.get(url).text.split())


@time_machine.travel("2026-02-02 09:00Z")
def test_a_clerk_records_a_dispute_over_a_part(office):
    contract = paid_year()
    pay(contract, 65, YEAR_END)
    invoice = annual_bill(contract, BILL_DAY)
    assert "Guthaben aus weiteren Zahlungen" in text(office, invoice.get_absolute_url())
    url = reverse("payments:dispute", args=[contract.pk])
    form = {"claims": [claim_of(invoice).pk], "reason": "Messpreis"}
    assert "Offen sind nur 500,00" in office.post(url, {**form, "amount": "600,00"}).text
    page = office.post(url, {**form, "amount": "120,00"}, follow=True).text
    assert "Überfällig: 380,00" in page and "Rest: Bestritten" in page


@time_machine.travel("2026-03-02 09:00Z")
def test_the_refund_of_a_cancelled_bill_is_not_called_overdue(office):
    contract = paid_year(instalment=400)
    invoice = annual_bill(contract, BILL_DAY)
    book_refunds([Outgoing(contract.pk, D(635), BILL_DAY)], actor=None)
    withdraw(invoice, BILL_DAY, kwh=29_000)
    page = text(office, reverse("billing:account", args=[contract.pk]))
    assert "Wartet auf die neue Rechnung" in page and "berfällig" not in page
