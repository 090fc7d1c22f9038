"""News that reaches the office late."""

from datetime import date
from decimal import Decimal as D

import pytest

from core import documents, pdf
from core.jobs import run_pending
from core.models import Document
from customers.models import Customer
from office.worklist import count
from payments.debits.notices import announce
from payments.debits.returns import record_return
from tests.billing.accounts import annual_bill, book_instalments, make_account, pay, supplier_of
from tests.billing.factories import make_billable
from tests.billing.running import run_year
from tests.customers.mandates import make_mandate
from tests.mishaps.stories import BILL_DAY, collect, paid_year, payable, to_debit, to_dun


def test_a_return_that_is_entered_late_is_not_dunned_before_its_letters_deadline(db):
    contract = make_account(instalment=300)
    make_mandate(contract)
    book_instalments(contract, date(2025, 1, 10))
    item = collect(contract, date(2025, 1, 15), date(2025, 1, 10)).items.get()

    heard_on = date(2025, 2, 8)
    record_return(item, day=date(2025, 1, 17), code="AM04", fee=D(0), today=heard_on, actor=None)

    # Fourteen days later is a Saturday, so the letter says Monday.
    assert to_dun(contract, heard_on) == to_dun(contract, date(2025, 2, 24)) == []
    assert to_dun(contract, date(2025, 2, 25)) == ["300.00"]


@pytest.mark.real_pdfs
def test_what_a_halted_mandate_leaves_uncollected_is_asked_for_before_it_is_dunned(db):
    contract = make_account(instalment=300)
    make_mandate(contract)
    book_instalments(contract, date(2025, 1, 10))
    item = collect(contract, date(2025, 1, 15), date(2025, 1, 10)).items.get()
    heard_on = date(2025, 2, 25)
    book_instalments(contract, heard_on)

    record_return(item, day=date(2025, 1, 17), code="AC06", fee=D(0), today=heard_on, actor=None)
    run_pending()

    letter = pdf.text(documents.read(Document.objects.get(kind="debit_return")))
    assert "Abschlag Februar 2025 15.02.2025 300,00" in letter
    assert "Abschlag Januar 2025 15.01.2025" not in letter
    assert to_dun(contract, heard_on) == []
    assert to_dun(contract, date(2025, 3, 12)) == ["600.00"]


def test_a_contract_entered_after_the_annual_run_puts_that_year_back_on_the_list(staff):
    def listed(today):
        return [item.text for item in count(staff, today).items if "steht an" in item.text]

    first = make_billable()
    run_year(2025, issue=True)
    assert listed(date(2026, 6, 1)) == []

    make_billable(like=first)
    assert listed(date(2026, 6, 1)) == ["Die Abrechnung 2025 steht an"]
    assert "Die Abrechnung 2025 steht an" in listed(date(2027, 2, 1))

    run_year(2025)
    assert listed(date(2026, 6, 1)) == []


def test_a_claim_that_is_announced_for_debit_is_not_dunned_meanwhile(db):
    contract = make_account(instalment=300)
    book_instalments(contract, date(2025, 1, 10))
    today = date(2025, 2, 1)
    make_mandate(contract, signed_on=date(2025, 1, 12))
    assert to_dun(contract, today) == ["300.00"]

    assert announce(supplier_of(contract), today=today) == 1

    assert to_dun(contract, today) == []
    assert to_dun(contract, date(2025, 4, 15)) == ["300.00"]


def test_an_invoice_that_waits_for_an_address_is_not_debited(db):
    contract = paid_year(mandate=True)
    annual_bill(contract, BILL_DAY)
    customer = Customer.objects.filter(pk=contract.customer_id)
    assert to_debit(contract, BILL_DAY) == ["565.00"]

    customer.update(left_place="verkauft")
    assert to_debit(contract, BILL_DAY) == []

    customer.update(left_place="", no_dunning_until=date(2026, 2, 20))
    assert to_debit(contract, date(2026, 2, 20)) == []
    assert to_debit(contract, date(2026, 2, 21)) == ["565.00"]


def test_a_payment_from_a_late_statement_is_not_taken_for_an_instalment_far_ahead(db):
    contract = paid_year()
    annual_bill(contract, BILL_DAY)
    book_instalments(contract, date(2026, 2, 10))

    pay(contract, "347", date(2026, 1, 14))

    # January's 300.00 were due the next day; February's 347.00 a month later.
    assert [amount for _, amount in payable(contract, date(2026, 2, 10))] == ["518.00", "347.00"]
