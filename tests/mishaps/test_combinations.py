"""Mishaps that meet. A year costs 4,165.00 € for 30,000 kWh, and each 1,000 kWh are 119.00 €."""

from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import operations, queries
from billing.account.dues import dues_of
from billing.account.models import Entry
from billing.invoices.corrections import cancel, cancel_all
from billing.invoices.operations import issue
from billing.runs.operations import bill_contract
from contracts.operations.agreed_end import end_by_agreement
from core import documents, pdf
from core.jobs import run_pending
from core.models import Document
from payments.debits.queries import unresolved_returns
from payments.debits.returns import record_return
from payments.dunning import holds
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    claim_of,
    make_account,
    one_off_invoice,
    open_items,
    pay,
    pay_each,
)
from tests.customers.mandates import make_mandate
from tests.meters.factories import make_reading
from tests.mishaps.stories import (
    BILL_DAY,
    YEAR_END,
    collect,
    corrected,
    paid_year,
    refund,
    settle,
    to_debit,
    to_dun,
    to_refund,
)

CORRECTED, LATER = date(2026, 4, 20), date(2026, 6, 20)
JUNE_END = date(2025, 6, 30)
BOTH_BILLED, BOTH_CORRECTED = date(2027, 1, 4), date(2027, 4, 20)


def dispute(contract, *claims, amount=None, day=BILL_DAY):
    return holds.record_dispute(
        contract, claims, reason="x", until=None, today=day, actor=None, amount=amount
    )


def write_off(claim, amount, day=BILL_DAY):
    operations.write_off(claim, amount=D(amount), reason="x", day=day, actor=None)


def issue_all(contract, day):
    drafts = list(contract.invoices.drafts().order_by("first_day"))
    return [issue(draft, today=day, actor=None) for draft in drafts]


def bill_all(contract, day):
    """Together, as far as none is held."""
    bill_contract(contract, today=day, actor=None, issue=True)
    issue_all(contract, day)
    return list(contract.invoices.live().for_supply().order_by("first_day"))


def test_a_credit_does_not_pay_an_instalment_whose_debit_is_at_the_bank():
    contract = paid_year(instalment=400, mandate=True)
    book_instalments(contract, date(2026, 1, 10))
    batch = collect(contract, date(2026, 1, 15), date(2026, 1, 10))
    day = date(2026, 1, 16)
    content = annual_bill(contract, day).content
    assert (content.due, content.account.against_arrears) == (-635, 0)
    assert to_refund(contract, day) == ["635.00"]
    settle(batch, day)
    assert [amount for _, amount in open_items(contract)] == ["-635.00"]


def test_a_debit_that_was_written_off_at_the_bank_takes_the_write_off_back():
    contract = paid_year(mandate=True)
    invoice = annual_bill(contract, BILL_DAY)
    batch = collect(contract, invoice.due_date, date(2026, 1, 12))
    write_off(claim_of(invoice), 565, date(2026, 1, 13))
    settle(batch, batch.day)
    assert open_items(contract) == []
    assert not Entry.objects.standing().filter(kind=Entry.Kind.WRITE_OFF).exists()


def test_a_hold_keeps_its_older_claim_when_its_instalments_go_into_the_bill():
    contract = paid_year(10, mandate=True)
    older = claim_of(one_off_invoice(contract, date(2025, 11, 1), (100, 19)))
    dispute(contract, older, *contract.instalments[10:], day=date(2025, 12, 20))
    assert annual_bill(contract, BILL_DAY).content.asked == 565
    assert to_debit(contract, BILL_DAY) == ["565.00"]
    assert to_dun(contract, date(2026, 1, 10)) == []


def two_years():
    """2025 and 2026, at 4,165.00 € each."""
    contract = make_account()
    make_mandate(contract, signed_on=date(2025, 1, 1))
    make_reading(contract.supply_point.installations.get(), date(2026, 12, 31), 60_000)
    return contract


@pytest.mark.parametrize("again", [slice(1), slice(1, 2), slice(2)])
def test_a_disputed_part_of_two_bills_stays_the_same_euros(again):
    contract = two_years()
    invoices = bill_all(contract, BOTH_BILLED)
    dispute(contract, *map(claim_of, invoices), amount=D(5000), day=BOTH_BILLED)
    cancel_all(invoices[again], reason="x", today=BOTH_CORRECTED, actor=None)
    new = [one for one in bill_all(contract, BOTH_CORRECTED) if one.date == BOTH_CORRECTED]
    assert sum(one.content.asked for one in new) == 3330
    assert to_debit(contract, BOTH_CORRECTED) == ["3330.00"]


def split_in_two(contract, invoice):
    """The halves cost 2,080.06 € and 2,084.94 €: (500 × 181/365 or 184/365 + 1,500) × 1.19."""
    cancel(invoice, reason="x", today=CORRECTED, actor=None)
    make_reading(contract.supply_point.installations.get(), JUNE_END, 15_000)
    contract.conditions.update(billing_months=6)


def bill_halves(contract, together):
    if together:
        return bill_all(contract, CORRECTED)
    bill_contract(contract, today=CORRECTED, actor=None)
    first, second = contract.invoices.drafts().order_by("first_day")
    first = issue(first, today=CORRECTED, actor=None)
    assert first.content.account.arrears == 0
    assert to_dun(contract, CORRECTED) == []
    return first, issue(second, today=CORRECTED, actor=None)


@pytest.mark.parametrize("together", [True, False])
class TestABillThatTwoReplace:
    """Three instalments of 300.00 € are paid, so the halves ask for 1,180.06 and 2,084.94."""

    @pytest.fixture
    def invoice(self):
        self.contract = paid_year(3, mandate=True)
        return annual_bill(self.contract, BILL_DAY)

    def test_its_dispute_covers_both(self, invoice, together):
        dispute(self.contract, claim_of(invoice))
        split_in_two(self.contract, invoice)
        assert [one.content.asked for one in bill_halves(self.contract, together)] == [0, 0]
        assert to_debit(self.contract, CORRECTED) == to_dun(self.contract, LATER) == []

    def test_its_plan_covers_both(self, invoice, together):
        plan = holds.agree_payment_plan(
            self.contract,
            [claim_of(invoice)],
            rate=D(500),
            first_due=LATER,
            today=BILL_DAY,
            actor=None,
        )
        split_in_two(self.contract, invoice)
        assert [one.content.asked for one in bill_halves(self.contract, together)] == [0, 0]
        plan.refresh_from_db()
        assert (plan.total, plan.part) == (3265, None)

    def test_its_write_off_is_shared(self, invoice, together):
        write_off(claim_of(invoice), 3000)
        split_in_two(self.contract, invoice)
        assert [one.due for one in bill_halves(self.contract, together)] == [0, 265]
        assert queries.balance(self.contract) == 265

    def test_its_payment_is_shared_rather_than_refunded(self, invoice, together):
        pay(self.contract, 3265, date(2026, 1, 10), claim_of(invoice))
        split_in_two(self.contract, invoice)
        assert [one.due for one in bill_halves(self.contract, together)] == [0, 0]
        assert open_items(self.contract) == []


def test_a_write_off_of_a_carry_over_survives_the_next_correction():
    contract = paid_year(instalment=400, mandate=True)
    invoice = annual_bill(contract, BILL_DAY)
    refund(contract, BILL_DAY)
    second = corrected(invoice, CORRECTED, kwh=32_000)
    write_off(contract.open_items.get().entry, 238, CORRECTED)
    assert corrected(second, LATER, kwh=31_000).due == queries.balance(contract) == 0


def test_a_payment_that_was_given_to_the_bill_again_counts_once():
    contract = paid_year()
    invoice = annual_bill(contract, BILL_DAY)
    claim = claim_of(invoice)
    payment = pay(contract, 300, date(2026, 1, 5), claim)
    operations.reassign(payment, [claim], today=date(2026, 1, 6), actor=None)
    cancel(invoice, reason="x", today=CORRECTED, actor=None)
    [bill] = dues_of(contract.pk, CORRECTED).cancelled
    assert (bill.unpaid, bill.paid_by) == (265, {payment.pk: 300})


@pytest.mark.real_pdfs
def test_a_debit_that_comes_back_after_a_correction_and_a_refund_is_asked_for_in_full():
    contract = paid_year(mandate=True)
    invoice = annual_bill(contract, BILL_DAY)
    batch = collect(contract, invoice.due_date, date(2026, 1, 12))
    settle(batch, batch.day)
    second = corrected(invoice, date(2026, 2, 2), kwh=29_000)
    assert refund(contract, date(2026, 2, 2)).total == 119
    day = date(2026, 3, 2)
    record_return(batch.items.get(), day=day, code="AM04", fee=D(0), today=day, actor=None)
    run_pending()
    letter = pdf.text(documents.read(Document.objects.get(kind="debit_return")))
    assert "überweisen Sie 565,00" in letter
    assert to_debit(contract, day) == to_dun(contract, day) == []
    pay(contract, 446, day, claim_of(second))
    assert unresolved_returns().count() == 1


def test_lifting_a_hold_lets_the_credit_that_waited_pay():
    contract = paid_year(mandate=True)
    hold = dispute(contract, claim_of(annual_bill(contract, BILL_DAY)))
    pay(contract, 347, date(2026, 1, 3))
    holds.lift(hold, today=date(2026, 1, 4), actor=None)
    assert to_debit(contract, date(2026, 1, 4)) == ["218.00"]


def test_a_surplus_at_the_bank_is_set_off_on_one_of_two_bills():
    contract = two_years()
    fee = one_off_invoice(contract, date(2025, 12, 1), (100, 19))
    collect(contract, fee.due_date, date(2025, 12, 10))
    pay(contract, 119, date(2025, 12, 11))
    assert [one.due for one in bill_all(contract, BOTH_BILLED)] == [4046, 4165]


def move_out(contract, last_day, today):
    end_by_agreement(contract, last_day=last_day, note="", today=today, actor=None)


def test_instalments_after_an_end_that_is_billed_already_are_refunded():
    contract = paid_year()
    pay(contract, 565, BILL_DAY, claim_of(annual_bill(contract, BILL_DAY)))
    day = date(2026, 2, 20)
    pay_each(book_instalments(contract, day)[12:])
    move_out(contract, YEAR_END, day)
    assert to_refund(contract, day) == ["647.00"]


@pytest.mark.parametrize("paid", [4165, 1000])
def test_nothing_waits_for_a_cancelled_year_that_lies_after_the_end(paid):
    contract = two_years()
    first, second = bill_all(contract, BOTH_BILLED)
    pay(contract, 4165, BOTH_BILLED, claim_of(first))
    pay(contract, paid, BOTH_BILLED, claim_of(second))
    cancel(second, reason="x", today=BOTH_CORRECTED, actor=None)
    move_out(contract, YEAR_END, BOTH_CORRECTED)
    assert to_refund(contract, BOTH_CORRECTED) == [f"{paid}.00"]
