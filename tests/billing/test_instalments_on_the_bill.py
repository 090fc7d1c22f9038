from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import operations, queries
from billing.account.checks import account_faults
from billing.account.models import OpenItem
from billing.account.payments import Outgoing, book_refunds
from billing.content import Deduction
from billing.instalments.models import InstalmentRules
from billing.instalments.queries import current_plan
from billing.invoices.corrections import cancel
from contracts.facts import TakeoverFacts
from core.errors import Refused
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    claim_of,
    make_account,
    open_items,
    pay,
    pay_each,
    send_back,
    supplier_of,
)
from tests.customers.mandates import make_mandate
from tests.meters.factories import make_reading

pytestmark = pytest.mark.django_db

YEAR_END, BILL_DAY, LATER = date(2025, 12, 31), date(2026, 1, 2), date(2026, 1, 4)


@pytest.fixture(autouse=True)
def _sound_accounts(db):
    yield
    assert list(account_faults()) == []


def with_paid(count, instalment=300, **overrides):
    """The year costs 4,165.00. Each instalment of 300.00 carries 47.90 of VAT."""
    contract = make_account(instalment=instalment, **overrides)
    instalments = book_instalments(contract, YEAR_END)
    return contract, instalments, pay_each(instalments[:count])


def test_the_bill_deducts_what_was_received_and_closes_the_rest():
    contract, _, _ = with_paid(10)
    pay(contract, "100", YEAR_END)
    invoice = annual_bill(contract, BILL_DAY)
    assert invoice.content.deductions == (Deduction(D(19), D(3100), D("494.97"), 11),)
    assert open_items(contract) == [(f"Wärmeabrechnung {invoice.number}", "1065.00")]
    assert "Nicht gezahlte Abschläge von 500,00" in " ".join(invoice.content.notes)


def test_next_years_instalment_stays_out_of_the_bill():
    contract, _, _ = with_paid(12)
    *_, january, _ = book_instalments(contract, date(2026, 2, 10))
    pay_each([january])
    invoice = annual_bill(contract, date(2026, 2, 10))
    assert invoice.paid == 3600
    assert open_items(contract)[0] == ("Abschlag Februar 2026", "300.00")
    assert invoice.content.next_instalment.first_due == date(2026, 3, 15)


def test_an_instalment_paid_after_the_bill_pays_the_bill():
    contract, instalments, _ = with_paid(11)
    annual_bill(contract, BILL_DAY)
    pay(contract, "300", LATER, instalments[-1], method="debit")
    assert [amount for _, amount in open_items(contract)] == ["565.00"]


def test_an_instalment_returned_after_the_bill_is_owed_again_and_not_deducted_on_rebilling():
    contract, _, payments = with_paid(12)
    invoice = annual_bill(contract, BILL_DAY)
    send_back(payments[-1], LATER)
    assert open_items(contract)[0] == ("Abschlag Dezember 2025", "300.00")
    assert queries.balance(contract) == D(4165 - 3300)
    cancel(invoice, reason="Test", today=LATER, actor=None)
    assert annual_bill(contract, LATER).content.deductions == (
        Deduction(D(19), D(3300), D("526.90"), 11),
    )
    assert [amount for _, amount in open_items(contract)] == ["865.00"]


def test_a_cancellation_puts_back_the_open_instalments_and_the_old_plan():
    contract, _, _ = with_paid(10)
    before = open_items(contract)
    invoice = annual_bill(contract, BILL_DAY)
    assert current_plan(contract).amount == 347  # 4,165 / 12
    operations.write_off(claim_of(invoice), amount=D(65), reason="Kulanz", day=LATER, actor=None)
    cancel(invoice, reason="Test", today=LATER, actor=None)
    assert open_items(contract) == before
    assert current_plan(contract).amount == 300


def test_a_paid_bill_that_is_cancelled_and_rebilled_leaves_nothing_open():
    contract, _, _ = with_paid(10)
    invoice = annual_bill(contract, BILL_DAY)
    pay(contract, "1165", LATER)
    cancel(invoice, reason="Test", today=LATER, actor=None)
    annual_bill(contract, LATER)
    assert open_items(contract) == []


def test_a_billed_instalment_cannot_be_reversed():
    contract, instalments, _ = with_paid(12)
    annual_bill(contract, BILL_DAY)
    with pytest.raises(Refused, match="ist abgerechnet"):
        operations.reverse(instalments[0], reason="x", day=LATER, actor=None)


@pytest.mark.parametrize(
    ("offset", "instalment", "method", "january"),
    [
        (False, 350, "refund", "350.00"),
        (True, 350, "offset", "315.00"),
        (True, 400, "refund", "400.00"),
    ],
)
def test_a_credit_is_refunded_or_set_against_the_next_instalment(
    offset, instalment, method, january
):
    """A credit above the next instalment is refunded whatever the supplier prefers."""
    contract, _, _ = with_paid(12, instalment)
    InstalmentRules.objects.create(supplier=supplier_of(contract), offset_credits=offset)
    assert annual_bill(contract, BILL_DAY).content.payment.method == method
    book_instalments(contract, date(2026, 1, 10))
    assert dict(open_items(contract))["Abschlag Januar 2026"] == january
    assert OpenItem.objects.refundable().exists() == (method == "refund")


def test_a_refund_is_owed_back_when_its_bill_is_cancelled():
    contract, _, _ = with_paid(12, 400)
    invoice = annual_bill(contract, BILL_DAY)
    book_refunds([Outgoing(contract.pk, D(635), LATER)], actor=None)
    cancel(invoice, reason="Test", today=LATER, actor=None)
    assert queries.balance(contract) == 635
    assert annual_bill(contract, LATER).content.payment.method == "offset"
    assert open_items(contract) == []


def test_the_bill_announces_the_debit_and_the_new_instalment_which_is_then_booked():
    contract, _, _ = with_paid(12)
    mandate = make_mandate(contract)
    content = annual_bill(contract, BILL_DAY).content
    assert (content.payment.method, content.payment.mandate_reference) == (
        "debit",
        mandate.reference,
    )
    new = content.next_instalment
    assert (new.gross, new.vat, new.first_due) == (347, D("55.40"), date(2026, 2, 15))
    *_, january, february = book_instalments(contract, date(2026, 2, 10))
    assert (january.amount, february.amount, february.announced_on) == (300, 347, BILL_DAY)


def test_instalments_paid_to_the_previous_system_are_deducted_once():
    takeover = TakeoverFacts(instalments_paid=D(1070), instalments_vat_rate=D(7))
    contract = make_account(takeover=takeover, instalment=300)
    pay_each(book_instalments(contract, YEAR_END)[:1])
    assert annual_bill(contract, BILL_DAY).content.deductions == (
        Deduction(D(7), D(1070), D(70)),
        Deduction(D(19), D(300), D("47.90"), 1),
    )
    make_reading(contract.supply_point.installations.get(), date(2026, 12, 31), 60_000)
    assert annual_bill(contract, date(2027, 1, 5)).content.deductions == ()


def test_a_prepayment_is_deducted_like_an_instalment():
    contract = make_account()
    due = date(2025, 6, 16)
    pay_each(
        [
            operations.book_prepayment(
                contract, amount=D(1190), due=due, today=date(2025, 6, 1), actor=None
            )
        ]
    )
    assert annual_bill(contract, BILL_DAY).content.deductions == (
        Deduction(D(19), D(1190), D(190), 1),
    )


def test_the_final_bill_takes_instalments_booked_beyond_the_end_and_sets_no_plan():
    contract = make_account(instalment=300, kwh=None)
    instalments = book_instalments(contract, date(2025, 8, 20))
    pay_each([*instalments[:6], instalments[7]])
    contract.supply_end = date(2025, 6, 30)
    contract.save()
    make_reading(contract.supply_point.installations.get(), contract.supply_end, 20_000)
    invoice = annual_bill(contract, date(2025, 8, 20))
    assert (invoice.paid, invoice.content.next_instalment) == (2100, None)
    assert len(book_instalments(contract, YEAR_END)) == 8
    assert [text for text, _ in open_items(contract)] == [f"Schlussrechnung {invoice.number}"]
