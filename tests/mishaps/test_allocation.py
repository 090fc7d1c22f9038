"""Which claim a payment pays, where some are disputed, deferred or written off."""

from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import operations, queries
from billing.account.models import Entry
from core.errors import Refused
from core.periods import Period
from payments.bookkeeping.reports import revenue_and_vat
from payments.dunning import holds
from payments.dunning.queries import behind_schedule
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    claim_of,
    make_account,
    one_off_invoice,
    open_items,
    pay,
    supplier_of,
)
from tests.mishaps.stories import BILL_DAY, paid_year, payable, to_debit, to_dun, to_refund

APRIL = date(2026, 4, 24)


def billed(**overrides):
    """The bill asks for 565.00. January's instalment is 300.00, and the later ones 347.00."""
    contract = paid_year(**overrides)
    return contract, claim_of(annual_bill(contract, BILL_DAY))


def dispute(contract, claim, amount=None, day=BILL_DAY):
    return holds.record_dispute(
        contract, [claim], reason="Preis", until=None, today=day, actor=None, amount=amount
    )


def standing_order(contract, *, on=15):
    for month, amount in ((1, 300), (2, 347), (3, 347), (4, 347)):
        book_instalments(contract, date(2026, month, on))
        pay(contract, amount, date(2026, month, on))
    book_instalments(contract, APRIL)


@pytest.mark.parametrize("on", [15, 2])
@pytest.mark.parametrize("oldest_first", [False, True])
def test_instalments_do_not_pay_a_disputed_bill(on, oldest_first):
    """Also where they come before they are booked, and where the oldest claim is to be paid."""
    contract, claim = billed(terms={"allocate_to_oldest": oldest_first})
    dispute(contract, claim)
    standing_order(contract, on=on)
    assert open_items(contract) == [(claim.text, "565.00")]
    assert to_dun(contract, APRIL) == []


def test_rates_pay_the_plan_and_instalments_the_instalments():
    contract, claim = billed()
    plan = holds.agree_payment_plan(
        contract, [claim], rate=D(100), first_due=date(2026, 2, 12), today=BILL_DAY, actor=None
    )
    for month, amount in ((1, 300), (2, 347), (3, 347)):
        book_instalments(contract, date(2026, month, 12))
        if month > 1:
            pay(contract, 100, date(2026, month, 12))
        pay(contract, amount, date(2026, month, 15))
    assert open_items(contract) == [(claim.text, "365.00")]
    assert behind_schedule(plan, date(2026, 3, 31)) == 0


def test_exactly_an_instalment_pays_that_and_any_other_amount_the_oldest_claim():
    contract = paid_year(9)
    older = one_off_invoice(contract, date(2025, 9, 1), (1000, 19))
    pay(contract, 300, date(2025, 12, 20))
    pay(contract, 90, date(2025, 12, 20))
    assert open_items(contract) == [
        (f"Rechnung {older.number}", "1100.00"),
        ("Abschlag November 2025", "300.00"),
        ("Abschlag Dezember 2025", "300.00"),
    ]


def test_what_is_left_of_a_payment_goes_to_the_disputed_claim():
    contract, claim = billed()
    dispute(contract, claim)
    book_instalments(contract, date(2026, 1, 15))
    pay(contract, 500, date(2026, 1, 15))
    assert open_items(contract) == [(claim.text, "365.00")]


def test_the_undisputed_part_is_debited_dunned_and_paid_first():
    contract, claim = billed(mandate=True)
    with pytest.raises(Refused, match="Offen sind nur 565,00"):
        dispute(contract, claim, D(566))
    dispute(contract, claim, D(200))
    assert to_debit(contract, BILL_DAY) == to_dun(contract, date(2026, 2, 1)) == ["365.00"]
    pay(contract, 365, date(2026, 2, 2))
    assert payable(contract, APRIL) == [(claim.text, "0.00")]


def test_a_plan_for_instalments_goes_on_in_the_bill_that_closes_them():
    contract = paid_year(10, mandate=True)
    holds.agree_payment_plan(
        contract,
        contract.instalments[10:],
        rate=D(100),
        first_due=date(2026, 2, 1),
        today=date(2025, 12, 20),
        actor=None,
    )
    content = annual_bill(contract, BILL_DAY).content
    assert (content.due, content.asked) == (1165, 565)
    assert to_debit(contract, BILL_DAY) == ["565.00"]


def test_claims_from_before_an_insolvency_are_held_as_one_with_their_bill():
    contract = paid_year(10, mandate=True)
    hold = holds.hold_for_insolvency(
        contract, opened_on=date(2026, 1, 1), reference="IN 1/26", today=BILL_DAY, actor=None
    )
    invoice = annual_bill(contract, BILL_DAY)
    assert (invoice.due, invoice.content.asked, invoice.content.payment.method) == (1165, 0, "none")
    book_instalments(contract, date(2026, 1, 15))
    pay(contract, 250, date(2026, 1, 15))
    assert open_items(contract) == [
        ("Abschlag Januar 2026", "50.00"),
        (claim_of(invoice).text, "1165.00"),
    ]
    hold.refresh_from_db()
    assert (hold.total, to_dun(contract, APRIL)) == (1165, ["50.00"])


def test_what_the_administrator_pays_ahead_is_not_set_off_on_the_older_bill():
    contract = paid_year()
    holds.hold_for_insolvency(
        contract, opened_on=date(2026, 1, 1), reference="IN 1/26", today=BILL_DAY, actor=None
    )
    pay(contract, 900, BILL_DAY)
    assert annual_bill(contract, BILL_DAY).due == 565
    book_instalments(contract, date(2026, 1, 10))
    assert sorted(amount for _, amount in open_items(contract)) == ["-600.00", "565.00"]


def written_off(**overrides):
    contract = make_account(**overrides)
    claim = claim_of(one_off_invoice(contract, date(2025, 3, 1), (1000, 19)))
    operations.write_off(claim, amount=D(1190), reason="x", day=date(2025, 6, 1), actor=None)
    return contract, claim


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(("paid", "lost", "balance"), [(1190, 0, 0), (476, 114, 0), (1200, 0, -10)])
def test_money_for_a_written_off_claim_brings_its_vat_back(named, paid, lost, balance):
    contract, claim = written_off()
    pay(contract, paid, date(2025, 9, 1), *([claim] if named else []))
    assert queries.balance(contract) == balance
    assert revenue_and_vat(supplier_of(contract), Period.year(2025))[19].written_off.vat == -lost


def test_a_running_contracts_instalments_leave_a_write_off_alone():
    contract, _ = written_off(instalment=300)
    book_instalments(contract, date(2025, 1, 15))
    pay(contract, 310, date(2025, 6, 15))
    pay(contract, 300, date(2025, 7, 1))
    assert Entry.objects.filter(kind=Entry.Kind.WRITE_OFF).count() == 1
    assert to_refund(contract, date(2025, 7, 1)) == []


def test_a_write_off_stands_again_when_its_payment_turns_out_to_be_anothers():
    contract, claim = written_off()
    payment = pay(contract, 476, date(2025, 9, 1), claim)
    operations.reverse(payment, reason="Falscher Kunde", day=date(2025, 9, 2), actor=None)
    assert open_items(contract) == []
    assert revenue_and_vat(supplier_of(contract), Period.year(2025))[19].written_off.vat == -190
