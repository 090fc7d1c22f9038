from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from billing.account import operations as account
from billing.account.queries import balance
from core import documents, pdf
from core.errors import Refused
from core.outbox.models import Message
from payments.dunning import accruals, holds, operations, penalties, queries, suspensions
from payments.dunning.models import DunningRules, Level, Suspension
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    open_items,
    pay,
    pay_each,
    send_back,
    supplier_of,
)
from tests.customers.factories import make_customer

pytestmark = pytest.mark.django_db

DUE = date(2025, 6, 16)
REMINDED, DUNNED, WARNED = date(2025, 6, 24), date(2025, 7, 9), date(2025, 7, 24)


def in_arrears(amount=1000, **overrides):
    contract = make_account(**overrides)
    account.book_opening_balances({contract.pk: D(amount)}, day=DUE, actor=None)
    return contract, contract.entries.get()


def send(run, today):
    operations.approve(run, today=today, actor=None)
    for notice_id in operations.to_send(run.pk):
        operations.send(notice_id, today=today, actor=None)


def dun(contract, *days):
    """The last day's notice."""
    for today in days:
        if run := operations.propose(supplier_of(contract), today=today, actor=None):
            send(run, today)
    return run and run.notices.get()


def charged(contract, kind):
    return [entry.amount for entry in contract.entries.filter(kind=kind).order_by("pk")]


@pytest.mark.real_pdfs
def test_the_letters_follow_each_other_after_their_deadlines():
    contract, _ = in_arrears()
    assert dun(contract, REMINDED - timedelta(1)) is None
    reminder = dun(contract, REMINDED)
    assert (reminder.level, reminder.deadline, balance(contract)) == (1, date(2025, 7, 8), 1000)
    assert dun(contract, reminder.deadline) is None
    letter = dun(contract, DUNNED)
    # 14 days at 7.27 % and 9 at 6.27 % are 4.3345
    assert (letter.level, letter.fees, letter.interest) == (2, D("1.50"), D("4.33"))
    text = " ".join(pdf.text(documents.read(letter.letter)).split())
    assert "Zu zahlen bis 23.07.2025 1.005,83 €" in text and "14/365" in text
    warning = dun(contract, WARNED)
    assert warning.level == Level.WARNING
    assert f"ab dem {warning.suspension_from:%d.%m.%Y}" in " ".join(
        pdf.text(documents.read(warning.letter)).split()
    )
    assert dun(contract, date(2025, 12, 1)) is None


def test_interest_charged_in_steps_is_rounded_once_and_bears_none_itself():
    contract, claim = in_arrears()
    dun(contract, REMINDED, DUNNED, WARNED)
    pay(contract, balance(contract), date(2025, 7, 31))
    accruals.charge_interest(contract, [claim.pk], today=date(2025, 9, 1), actor=None)
    assert sum(charged(contract, "interest")) == D("8.11")
    with pytest.raises(Refused, match="keine weiteren Zinsen"):
        accruals.charge_interest(contract, [claim.pk], today=date(2025, 12, 1), actor=None)


def test_a_returned_payment_does_not_interrupt_the_interest():
    contract, _ = in_arrears()
    send_back(pay(contract, 1000, DUE), date(2025, 7, 20))
    (accrual,) = accruals.uncharged(contract, date(2025, 7, 31))
    assert accrual.amount == D("8.11")


def test_a_business_pays_the_flat_fee_once_and_no_costs_beside_it():
    contract, _ = in_arrears(kind="business")
    dun(contract, REMINDED, DUNNED, WARNED)
    assert charged(contract, "fee") == [40]
    # 14 days at 11.27 % and 24 at 10.27 % are 11.0756
    assert sum(charged(contract, "interest")) == D("11.08")


def test_a_consumer_pays_no_postage_for_an_email_but_the_warning_goes_by_post():
    customer = make_customer(delivery="email", email="a@example.org", email_consent_on=DUE)
    contract, _ = in_arrears(customer=customer)
    dun(contract, REMINDED, DUNNED, WARNED)
    assert charged(contract, "fee") == [D("1.50")]
    assert [message.channel for message in Message.objects.order_by("pk")] == [
        "email",
        "email",
        "print",
    ]


def test_small_debts_are_not_dunned_or_not_threatened():
    assert dun(in_arrears("4.99")[0], REMINDED) is None
    contract, _ = in_arrears("99.99")
    assert dun(contract, REMINDED, DUNNED, WARNED) is None


def test_a_proposal_books_nothing_and_whoever_pays_before_approval_gets_no_letter():
    contract, _ = in_arrears()
    dun(contract, REMINDED)
    run = operations.propose(supplier_of(contract), today=DUNNED, actor=None)
    assert operations.to_send(run.pk) == [] and balance(contract) == 1000
    pay(contract, 1000, DUNNED)
    send(run, DUNNED)
    assert (run.notices.get().state, balance(contract)) == ("obsolete", 0)


def test_a_notice_left_out_is_not_sent_and_none_is_sent_twice():
    contract, _ = in_arrears()
    run = operations.propose(supplier_of(contract), today=REMINDED, actor=None)
    operations.leave_out(run.notices.get(), left_out=True)
    send(run, REMINDED)
    assert not Message.objects.exists()
    with pytest.raises(Refused, match="schon freigegeben"):
        operations.leave_out(run.notices.get(), left_out=False)
    notice = dun(contract, REMINDED, DUNNED)
    operations.send(notice.pk, today=WARNED, actor=None)
    assert (Message.objects.count(), charged(contract, "fee")) == (2, [D("1.50")])


def test_without_a_base_rate_the_letter_goes_without_interest_and_says_why():
    contract, _ = in_arrears()
    notice = dun(contract, REMINDED, date(2040, 1, 10))
    assert notice.interest == 0 and "Basiszinssatz" in notice.remark


def test_a_dispute_holds_the_claim_with_its_costs_until_it_is_lifted():
    contract, claim = in_arrears()
    dun(contract, REMINDED, DUNNED)
    hold = holds.record_dispute(
        contract, [claim], reason="Zähler", until=None, today=DUNNED, actor=None
    )
    assert not queries.without_holds(contract.open_items.all(), WARNED).exists()
    assert dun(contract, WARNED) is None
    holds.lift(hold, today=WARNED, actor=None)
    assert dun(contract, WARNED).level == Level.WARNING


def test_a_payment_plan_is_watched_and_ends_by_itself():
    contract, claim = in_arrears()
    plan = holds.agree_payment_plan(
        contract, [claim], rate=D(400), first_due=date(2025, 7, 31), today=DUE, actor=None
    )
    assert plan.rates == [
        (date(2025, 7, 31), 400),
        (date(2025, 8, 31), 400),
        (date(2025, 9, 30), 200),
    ]
    pay(contract, 400, date(2025, 7, 31))
    assert queries.broken_plans(contract.holds.all(), date(2025, 9, 7)) == []
    assert queries.broken_plans(contract.holds.all(), date(2025, 9, 8)) == [plan]
    assert dun(contract, date(2025, 10, 7)) is None
    assert dun(contract, date(2025, 10, 8)).arrears == 600


def order(contract, today, ground="arrears"):
    return suspensions.order(
        contract, ground=ground, assessment="Sommer, keine Kinder", today=today, actor=None
    )


def test_suspension_needs_a_warning_two_weeks_and_ends_when_all_is_paid():
    contract, _ = in_arrears(terms={"delivery_days": 3})
    DunningRules.objects.create(
        supplier=supplier_of(contract),
        interest=False,
        consumer_fee=0,
        suspension_cost=50,
        reconnection_cost=60,
    )
    dun(contract, REMINDED, DUNNED)
    with pytest.raises(Refused, match="zuerst angedroht"):
        order(contract, WARNED)
    warning, first = dun(contract, WARNED), date(2025, 8, 11)  # received on 27 July
    assert list(queries.expired_warnings(first - timedelta(1))) == []
    assert list(queries.expired_warnings(first)) == [warning]
    suspension = order(contract, WARNED)
    with pytest.raises(Refused, match=r"frühestens am 11\.08\.2025"):
        suspensions.carry_out(suspension, day=first - timedelta(1), today=first, actor=None)
    suspensions.carry_out(suspension, day=first, today=first, actor=None)
    pay(contract, 1100, first)
    assert not queries.paid_up(Suspension.objects.all(), first).exists()
    with pytest.raises(Refused, match="noch 10,00"):
        suspensions.end(suspension, day=first, note="", today=first, actor=None)
    pay(contract, 10, first)
    assert queries.paid_up(Suspension.objects.all(), first).get() == suspension
    suspensions.end(suspension, day=first, note="", today=first, actor=None)
    assert suspension.state == "Wieder versorgt"


def test_whoever_pays_after_the_order_is_not_suspended():
    contract, _ = in_arrears()
    dun(contract, REMINDED, DUNNED, WARNED)
    suspension, day = order(contract, WARNED), date(2025, 8, 20)
    pay(contract, 950, day)
    with pytest.raises(Refused, match="Gesperrt wird ab 100,00"):
        suspensions.carry_out(suspension, day=day, today=day, actor=None)


def test_warned_instalments_live_on_in_the_bill_which_charges_the_suspended_days():
    contract = make_account(instalment=300)
    pay_each(book_instalments(contract, date(2025, 10, 20))[:9])
    dun(contract, date(2025, 10, 24), date(2025, 11, 10), date(2025, 11, 25))
    day = date(2025, 12, 15)
    suspension = order(contract, day)
    suspensions.carry_out(suspension, day=day, today=day, actor=None)
    assert annual_bill(contract, date(2026, 1, 2)).gross == 4165
    assert queries.still_owed(suspension, date(2026, 1, 2)) == 4165 - 2700


def test_who_pays_the_sum_of_the_suspension_letter_is_reconnected():
    contract, _ = in_arrears()
    dun(contract, REMINDED, DUNNED, WARNED)
    day = date(2025, 8, 20)
    suspension = order(contract, day)
    suspensions.carry_out(suspension, day=day, today=day, actor=None)
    asked = queries.asked_for_reconnection(suspension, day)
    assert asked == sum(item.amount for item in contract.open_items.all()) > 1000
    pay(contract, asked, day)
    assert queries.paid_up(Suspension.objects.all(), day).get() == suspension


def test_danger_needs_no_warning():
    contract = make_account()
    suspension = order(contract, DUE, "danger")
    suspensions.carry_out(suspension, day=DUE, today=DUE, actor=None)
    with pytest.raises(Refused, match="läuft schon eine Sperre"):
        order(contract, DUE, "danger")
    with pytest.raises(Refused, match="wie der Grund beseitigt"):
        suspensions.end(suspension, day=DUE, note="", today=DUE, actor=None)


def test_the_penalty_is_capped_by_the_days_of_supply_and_booked_once():
    contract = make_account()
    offence = penalties.Offence("Zähler überbrückt", date(2025, 1, 10), None, D(10), D(10))
    # 2 × 10 kW × 24 h × 10 days × 10 ct
    with pytest.raises(Refused, match="höchstens 480,00"):
        penalties.charge_penalty(contract, offence, amount=D("480.01"), today=DUE, actor=None)
    penalties.charge_penalty(contract, offence, amount=D(480), today=DUE, actor=None)
    with pytest.raises(Refused, match="schon eine Vertragsstrafe"):
        penalties.charge_penalty(contract, offence, amount=D(480), today=DUE, actor=None)
    assert open_items(contract) == [
        ("Vertragsstrafe für die Zeit vom 01.01.2025 bis 10.01.2025", "480.00")
    ]
