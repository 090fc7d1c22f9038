"""What survives when a bill is cancelled and made anew. Each 1,000 kWh less are 119.00 €."""

from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import operations, queries
from billing.account.models import Entry
from billing.documents import wording
from billing.instalments.models import InstalmentRules
from core.models import Message
from payments.dunning import holds
from payments.dunning.models import DunningNotice
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    claim_of,
    open_items,
    pay,
    supplier_of,
)
from tests.mishaps.stories import (
    BILL_DAY,
    collect,
    corrected,
    dun,
    paid_year,
    refund,
    settle,
    to_debit,
    to_dun,
    to_refund,
    withdraw,
)

CORRECTED, LATER = date(2026, 4, 20), date(2026, 6, 20)


def billed(count=12, instalment=300, **overrides):
    contract = paid_year(count, instalment, **overrides)
    return contract, annual_bill(contract, BILL_DAY)


def amounts(contract):
    return [amount for _, amount in open_items(contract)]


def test_what_was_paid_waits_for_the_new_bill_and_the_rest_is_refunded():
    contract, invoice = billed(mandate=True)
    pay(contract, 565, date(2026, 1, 5), claim_of(invoice))
    withdraw(invoice, date(2026, 1, 6), kwh=29_000)
    book_instalments(contract, date(2026, 1, 10))
    assert to_debit(contract, date(2026, 1, 10)) == ["300.00"]
    content = annual_bill(contract, date(2026, 1, 11)).content
    assert (content.balance, content.due, content.payment.method) == (446, -119, "refund")
    assert to_refund(contract, date(2026, 1, 11)) == ["119.00"]


def test_a_payment_for_the_cancelled_bill_is_one_for_the_new():
    contract, invoice = billed()
    withdraw(invoice, date(2026, 1, 6), kwh=29_000)
    book_instalments(contract, date(2026, 1, 10))
    pay(contract, 565, date(2026, 1, 10), claim_of(invoice))
    assert annual_bill(contract, date(2026, 1, 11)).due == -119


def test_a_debit_for_the_cancelled_bill_that_is_at_the_bank_is_set_off():
    contract, invoice = billed(mandate=True)
    batch = collect(contract, invoice.due_date, date(2026, 1, 12))
    again = corrected(invoice, date(2026, 1, 14), kwh=31_000)
    assert (again.balance, again.due) == (684, 119)
    assert to_debit(contract, date(2026, 1, 14)) == ["119.00"]
    settle(batch, batch.day)
    assert amounts(contract) == ["119.00"]


@pytest.mark.parametrize(("kwh", "due"), [(29_000, -119), (31_000, 119), (40_000, 1190)])
def test_a_refund_is_added_to_the_new_bill_and_never_overdue(kwh, due):
    contract, invoice = billed(instalment=400, mandate=True)
    refund(contract, BILL_DAY)
    withdraw(invoice, CORRECTED, kwh=kwh)
    assert to_dun(contract, CORRECTED) == to_debit(contract, CORRECTED) == []
    assert queries.overdue(contract, CORRECTED) == 0
    content = annual_bill(contract, CORRECTED).content
    assert (content.due, content.account.refunded, content.account.arrears) == (due, 635, 0)
    assert queries.balance(contract) == due
    assert to_dun(contract, date(2026, 5, 1)) == []
    assert sum(map(D, to_debit(contract, CORRECTED))) == max(due, 0)


def test_a_second_correction_knows_of_the_first_refund():
    contract, invoice = billed(instalment=400, mandate=True)
    refund(contract, BILL_DAY)
    second = corrected(invoice, CORRECTED, kwh=40_000)
    pay(contract, 1190, date(2026, 5, 1), claim_of(second))
    assert open_items(contract) == []
    assert corrected(second, LATER, kwh=35_000).due == -595
    assert to_refund(contract, LATER) == ["595.00"]


def test_an_instalment_that_the_cancelled_credit_had_paid_stays_paid():
    contract = paid_year(instalment=350)
    InstalmentRules.objects.create(supplier=supplier_of(contract), offset_credits=True)
    invoice = annual_bill(contract, BILL_DAY)  # 35.00 of credit
    book_instalments(contract, date(2026, 1, 10))
    pay(contract, 315, date(2026, 1, 15))
    withdraw(invoice, date(2026, 1, 28), kwh=31_000)
    assert to_dun(contract, date(2026, 1, 28)) == []
    assert annual_bill(contract, date(2026, 1, 28)).due == 119
    assert "Abschlag Januar 2026" not in dict(open_items(contract))


def test_reopened_instalments_are_neither_dunned_nor_debited_in_between():
    contract, invoice = billed(10, mandate=True)
    withdraw(invoice, CORRECTED, kwh=29_000)
    assert amounts(contract) == ["300.00", "300.00"]
    assert to_dun(contract, CORRECTED) == to_debit(contract, CORRECTED) == []


@pytest.mark.parametrize(("part", "asked"), [(None, 0), (D(200), 246)])
def test_a_dispute_carries_over(part, asked):
    contract, invoice = billed(mandate=True)
    claims = [claim_of(invoice)]
    hold = holds.record_dispute(
        contract, claims, reason="x", until=None, today=BILL_DAY, actor=None, amount=part
    )
    content = corrected(invoice, CORRECTED, kwh=29_000).content
    assert (content.due, content.asked) == (446, asked)
    assert "bis Ihr Einwand geklärt ist" in wording.settlement(content).sentence
    expected = [f"{asked}.00"] if asked else []
    assert to_debit(contract, CORRECTED) == to_dun(contract, LATER) == expected
    holds.lift(hold, today=LATER, actor=None)
    assert to_debit(contract, LATER) == []  # more than page one announced
    assert to_dun(contract, LATER) == ["446.00"]


def test_a_payment_plan_carries_over_with_its_remaining_rates():
    contract, invoice = billed(mandate=True)
    claims = [claim_of(invoice)]
    plan = holds.agree_payment_plan(
        contract, claims, rate=D(100), first_due=date(2026, 4, 1), today=BILL_DAY, actor=None
    )
    pay(contract, 100, date(2026, 4, 1))
    assert corrected(invoice, CORRECTED, kwh=29_000).due == 346
    plan.refresh_from_db()
    assert [amount for _, amount in plan.rates] == [100, 100, 100, 100, 46]
    assert to_debit(contract, CORRECTED) == to_dun(contract, LATER) == []
    letters = Message.objects.filter(subject="Ihr Ratenplan").order_by("pk")
    assert [bool(letter.superseded) for letter in letters] == [True, False]


@pytest.mark.parametrize(
    ("given_up", "kwh", "due"), [(565, 29_000, 0), (565, 31_000, 119), (100, 29_000, 346)]
)
def test_a_write_off_carries_over_up_to_what_is_open(given_up, kwh, due):
    contract, invoice = billed()
    operations.write_off(
        claim_of(invoice), amount=D(given_up), reason="Vergleich", day=BILL_DAY, actor=None
    )
    assert corrected(invoice, CORRECTED, kwh=kwh).due == queries.balance(contract) == due


def dunned():
    """Due on 19 January; on 20 March, 60 days at 6.27 % on 565.00 are 5.82, and postage 1.50."""
    contract, invoice = billed(terms={"payment_days": 14, "delivery_days": 3})
    dun(contract, date(2026, 2, 20))
    notice = dun(contract, date(2026, 3, 20))
    assert (notice.fees, notice.interest) == (D("1.50"), D("5.82"))
    return contract, invoice


def charges(contract):
    entries = contract.entries.filter(kind__in=(Entry.Kind.FEE, Entry.Kind.INTEREST))
    return sum(entry.amount for entry in entries)


@pytest.mark.parametrize(
    ("kwh", "right"),
    [(29_000, D("1.50") + D("4.60")), (31_000, D("1.50") + D("5.82")), (25_000, 0)],
)
def test_costs_and_interest_are_those_of_the_right_amount(kwh, right):
    """446.00 bear 4.60. A higher bill adds nothing, and a credit bears nothing."""
    contract, invoice = dunned()
    corrected(invoice, CORRECTED, kwh=kwh)
    assert charges(contract) == right


def test_interest_that_was_paid_in_excess_is_on_page_one():
    contract, invoice = dunned()
    pay(contract, "572.32", date(2026, 3, 25), claim_of(invoice))
    assert corrected(invoice, CORRECTED, kwh=29_000).due == D("-120.22")
    assert to_refund(contract, CORRECTED) == ["120.22"]


def test_a_dunning_letter_that_has_not_left_falls_with_its_invoice():
    contract, invoice = dunned()
    withdraw(invoice, date(2026, 3, 21), kwh=29_000)
    assert charges(contract) == 0
    notice = DunningNotice.objects.latest("pk")
    assert Message.objects.get(key=f"dunning:{notice.pk}").superseded
