"""A one-off invoice of 119.00 € is cancelled, and its line is invoiced again."""

from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import operations, queries
from billing.invoices.corrections import cancel
from billing.invoices.operations import issue
from billing.one_offs.operations import add_line, invoice_lines
from payments.dunning import holds
from tests.billing.accounts import annual_bill, claim_of, one_off_invoice, open_items
from tests.mishaps.stories import BILL_DAY, dun, paid_year, to_debit

DAY, AGAIN = date(2025, 9, 1), date(2025, 12, 1)


def invoiced(contract, day, subject):
    lines = list(contract.one_off_lines.filter(invoice=None))
    draft = invoice_lines(
        contract, lines, subject=subject, property_work=False, today=day, actor=None
    )
    return issue(draft, today=day, actor=None)


@pytest.fixture
def invoice():
    contract = paid_year(mandate=True)
    add_line(contract, label="Reparatur", price=D(100), service_date=DAY, actor=None)
    return invoiced(contract, DAY, "Reparatur")


def dispute(invoice):
    claims = [claim_of(invoice)]
    holds.record_dispute(invoice.contract, claims, reason="x", until=None, today=DAY, actor=None)


def write_off(invoice):
    operations.write_off(claim_of(invoice), amount=D(119), reason="x", day=DAY, actor=None)


@pytest.mark.parametrize(("mishap", "due"), [(dispute, 119), (write_off, 0)])
def test_it_passes_to_a_new_invoice_of_its_own(invoice, mishap, due):
    mishap(invoice)
    cancel(invoice, reason="x", today=AGAIN, actor=None)
    content = invoiced(invoice.contract, AGAIN, "Reparatur, berichtigt").content
    assert (content.due, content.asked, queries.balance(invoice.contract)) == (due, 0, due)
    assert to_debit(invoice.contract, AGAIN) == []


@pytest.mark.parametrize(("mishap", "due"), [(dispute, 684), (write_off, 565)])
def test_it_passes_to_its_part_of_the_annual_bill(invoice, mishap, due):
    mishap(invoice)
    cancel(invoice, reason="x", today=AGAIN, actor=None)
    content = annual_bill(invoice.contract, BILL_DAY).content
    assert (content.due, content.asked) == (due, 565)
    assert to_debit(invoice.contract, BILL_DAY) == ["565.00"]


def test_it_passes_on_once_and_not_to_another_invoice(invoice):
    contract = invoice.contract
    first = one_off_invoice(contract, DAY, (100, 19))
    write_off(first)
    write_off(invoice)
    cancel(first, reason="x", today=AGAIN, actor=None)
    cancel(invoice, reason="x", today=AGAIN, actor=None)
    assert [one_off_invoice(contract, AGAIN, (200, 19)).due for _ in range(2)] == [119, 238]


def test_its_dunning_costs_and_interest_fall_with_it(invoice):
    dun(invoice.contract, date(2025, 10, 1))
    assert dun(invoice.contract, date(2025, 11, 3)).interest > 0
    cancel(invoice, reason="x", today=AGAIN, actor=None)
    assert open_items(invoice.contract) == []
