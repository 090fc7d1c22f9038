"""Page one asks for what is owed, and the debit, the refund and dunning follow it."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.template.loader import render_to_string

from billing.account import letters, operations, queries
from billing.account.models import OpenItem
from billing.documents import wording
from billing.documents.markup import letter_html
from billing.einvoice.formats import Format
from billing.einvoice.terms import business_terms
from billing.runs.operations import bill_contract
from core import pdf, registry
from payments.debits import operations as debits
from payments.debits.returns import record_return
from payments.statements.models import BankLine
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    one_off_invoice,
    open_items,
    pay,
    pay_each,
    supplier_of,
)
from tests.commands import json_of
from tests.meters.factories import make_reading
from tests.mishaps.stories import (
    BILL_DAY,
    YEAR_END,
    collect,
    paid_year,
    settle,
    to_debit,
    to_dun,
    to_refund,
)
from tests.payments.bank_files import camt_for_transfer, import_bank

DECEMBER = date(2025, 12, 15)


def test_an_extra_payment_is_set_off_on_every_paper():
    contract = paid_year()
    pay(contract, "500", date(2025, 12, 16))
    content = annual_bill(contract, BILL_DAY).content
    assert (content.balance, content.due) == (565, 65)
    assert queries.balance(contract) == 65
    seller = content.seller
    code = pdf.transfer_code(
        name=seller.address.name,
        iban=seller.iban,
        bic=seller.bic,
        amount=D(65),
        reference=f"{content.number} {contract.number}",
    )
    assert code and code in letter_html(content)
    assert "Ihre Nachzahlung: 65,00" in wording.mail_text(content)
    terms = business_terms(content, Format.ZUGFERD)
    assert (terms["BT-113"], terms["BT-115"]) == ("4100.00", "65.00")


def test_the_command_gives_both_the_balance_and_what_is_due():
    contract = make_account()
    pay(contract, "3000", date(2025, 6, 1))
    [invoice] = json_of("bill", "--year", 2025, "--issue")["invoices"]
    assert (invoice["balance"], invoice["due"]) == ("4165.00", "1165.00")


def test_a_debit_customer_with_enough_credit_is_told_of_a_refund_and_gets_it():
    contract = paid_year(mandate=True)
    pay(contract, "800", date(2025, 12, 16))
    content = annual_bill(contract, BILL_DAY).content
    assert (content.due, content.payment.method) == (-235, "refund")
    assert to_debit(contract, BILL_DAY) == []
    assert to_refund(contract, BILL_DAY) == ["235.00"]


def test_a_credit_is_set_off_once_when_two_bills_are_issued_together():
    contract = make_account(2024, kwh=30_000)
    make_reading(contract.supply_point.installations.get(), YEAR_END, 60_000)
    pay(contract, "1000", date(2024, 6, 1))
    bill_contract(contract, today=BILL_DAY, actor=None, issue=True)
    first, second = contract.invoices.issued().order_by("first_day")
    assert (first.gross - first.due, second.due) == (1000, 4165)


def test_a_credit_does_not_pay_instalments_that_the_next_bill_closes():
    contract = make_account(instalment=500, billing_months=6)
    make_reading(contract.supply_point.installations.get(), date(2025, 6, 30), 20_000)
    pay_each(book_instalments(contract, YEAR_END)[:6])
    bill_contract(contract, today=BILL_DAY, actor=None, issue=True)
    first, second = contract.invoices.issued().order_by("first_day")
    # (500 × 181/365 + 2,000) × 1.19 = 2,675.06 and (500 × 184/365 + 1,000) × 1.19 = 1,489.94
    assert (first.due, second.due) == (D("-324.94"), D("1489.94"))
    assert queries.balance(contract) == 4165 - 3000
    assert to_refund(contract, BILL_DAY) == ["324.94"]


def test_a_one_off_invoice_takes_only_the_credit_that_it_needs():
    contract = make_account()
    pay(contract, "500", date(2025, 6, 1))
    content = one_off_invoice(contract, date(2025, 6, 2), (100, 19)).content
    assert (content.due, content.payment.method) == (0, "none")
    assert [amount for _, amount in open_items(contract)] == ["-381.00"]
    assert not OpenItem.objects.refundable().exists()


def test_a_letter_for_a_deposit_deducts_the_credit_that_pays_it():
    contract, day = make_account(), date(2025, 6, 2)
    pay(contract, "120", day)
    entry = letters.demand_deposit(
        contract, amount=D(500), due=date(2025, 7, 1), reason="x", today=day, actor=None
    )
    html = render_to_string(
        "billing/account/please_pay.html", {"demand": letters.demand_for([entry])}
    )
    assert "verrechnen wir 120,00" in html and "<strong>380,00" in html


def test_next_years_instalment_paid_early_is_not_set_off():
    contract = paid_year()
    pay(contract, "300", BILL_DAY)
    assert annual_bill(contract, date(2026, 1, 3)).due == 565
    book_instalments(contract, date(2026, 1, 10))
    assert [amount for _, amount in open_items(contract)] == ["565.00"]


def test_a_standing_order_whose_instalment_credit_has_paid_is_set_off():
    contract = paid_year()
    pay(contract, "300", date(2025, 12, 20))
    book_instalments(contract, date(2026, 1, 10))
    pay(contract, "300", date(2026, 1, 15))
    assert annual_bill(contract, date(2026, 1, 16)).due == 565 - 300


def test_older_arrears_stand_on_page_one_and_are_not_part_of_what_is_due():
    contract = paid_year()
    one_off_invoice(contract, date(2025, 12, 1), (100, 19))
    content = annual_bill(contract, BILL_DAY).content
    assert (content.due, content.account.arrears) == (565, 119)
    assert "119,00" in letter_html(content).split("Mit freundlichen")[0]


def test_a_credit_pays_arrears_and_the_rest_is_refunded():
    contract = paid_year(instalment=400)
    one_off_invoice(contract, date(2025, 12, 1), (100, 19))
    content = annual_bill(contract, BILL_DAY).content
    assert (content.due, content.account.against_arrears) == (-635, 119)
    assert "die übrigen 516,00" in wording.settlement(content).sentence
    assert to_refund(contract, BILL_DAY) == ["516.00"]


def at_the_bank(instalment):
    contract = paid_year(11, instalment, mandate=True)
    contract.batch = collect(contract, DECEMBER, date(2025, 12, 10))
    return contract


def test_a_debit_at_the_bank_is_set_off_and_not_drawn_again():
    contract = at_the_bank(300)
    content = annual_bill(contract, BILL_DAY).content
    assert (content.balance, content.due, content.notes) == (865, 565, ())
    batch = collect(contract, content.payment.due_date, date(2026, 1, 12))
    assert batch.total == 565
    settle(contract.batch, date(2026, 1, 13))
    settle(batch, batch.day)
    assert open_items(contract) == []


def test_a_debit_at_the_bank_that_makes_a_credit_is_refunded_when_it_has_come():
    contract = at_the_bank(360)  # 4,165 - 11 × 360 = 205, of which the debit brings 360
    content = annual_bill(contract, BILL_DAY).content
    assert (content.due, content.payment.method) == (-155, "refund")
    book_instalments(contract, date(2026, 1, 10))
    assert to_debit(contract, date(2026, 1, 10)) == ["360.00"]  # January's, in full
    settle(contract.batch, date(2026, 1, 10))
    assert to_refund(contract, date(2026, 1, 10)) == ["155.00"]


def test_when_that_debit_comes_back_its_letter_asks_and_no_batch_does():
    contract = at_the_bank(300)
    invoice = annual_bill(contract, BILL_DAY)
    item, day = contract.batch.items.get(), date(2026, 1, 5)
    record_return(item, day=day, code="AM04", fee=D(3), today=day, actor=None)
    assert queries.balance(contract) == 868
    assert to_debit(contract, day) == []
    item.refresh_from_db()
    assert item.claim.invoice == invoice


def test_when_that_batch_is_discarded_more_is_drawn_only_after_a_new_notice():
    contract = at_the_bank(300)
    annual_bill(contract, BILL_DAY)
    debits.cancel_batch(contract.batch, reason="Nie eingereicht", actor=None)
    assert to_debit(contract, BILL_DAY) == []


def waiting_transfer(contract, amount, day):
    content = camt_for_transfer(
        supplier_of(contract), amount=D(amount), day=day, purpose="x", name=contract.customer.name
    )
    import_bank(content, today=day)
    assert BankLine.objects.get().state == BankLine.State.OPEN


def test_a_transfer_that_waits_for_a_clerk_is_neither_debited_nor_dunned():
    contract = paid_year(11, mandate=True)
    assert to_debit(contract, DECEMBER) == to_dun(contract, YEAR_END) == ["300.00"]
    waiting_transfer(contract, 300, DECEMBER)
    assert to_debit(contract, DECEMBER) == to_dun(contract, YEAR_END) == []
    bill_contract(contract, today=BILL_DAY, actor=None, issue=True)
    assert "Zu klären" in contract.invoices.drafts().get().hold_reason


def test_a_reminder_deducts_a_credit_that_waits_for_its_refund():
    contract = paid_year(10)
    one_off_invoice(contract, date(2025, 11, 1), (-100, 0))
    assert to_dun(contract, YEAR_END) == ["500.00"]


@pytest.mark.parametrize("late", [False, True])
def test_all_credit_of_an_ended_contract_is_refunded(late):
    contract = make_account(supply_end=date(2025, 6, 30), kwh=10_000)
    # (500 × 181/365 + 1,000) × 1.19 = 1,485.06
    if not late:
        pay(contract, "1500", date(2025, 6, 1))
    invoice = annual_bill(contract, date(2025, 7, 5))
    if late:
        pay(contract, "1500", date(2025, 7, 10))
    assert invoice.due == (D("1485.06") if late else D("-14.94"))
    assert to_refund(contract, date(2025, 7, 11)) == ["14.94"]


def test_other_credit_of_an_ended_contract_is_on_the_work_list(staff, office):
    contract = make_account(supply_end=date(2025, 6, 30), kwh=None)
    operations.book_opening_balances({contract.pk: D(-80)}, day=date(2025, 6, 1), actor=None)
    items = [item for make in registry.worklist for item in make(staff, date(2025, 9, 1))]
    [item] = [item for item in items if "noch Guthaben" in item.text]
    assert "80,00" in item.detail
    assert contract.number in office.get(item.url).text
