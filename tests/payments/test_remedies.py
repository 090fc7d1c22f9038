"""What the bank has moved is not reversed: "Stornieren" leads to a remedy, and each one works."""

import re
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.account import operations as account
from billing.account.checks import account_faults
from billing.account.models import Entry, OpenItem
from billing.account.transfers import transfer_credit
from core.errors import Refused
from core.jobs import run_pending
from core.models import Message
from payments.checks import bank_faults
from payments.debits import operations as debits
from payments.debits import returns
from payments.refunds import operations as refunds
from payments.statements.models import BankLine
from tests.contracts.factories import make_contract
from tests.payments.bank_files import batch_entry, return_entry
from tests.payments.camt_files import DAY, detail, entry
from tests.payments.debtors import LATER, TODAY, Debtors
from tests.payments.test_refunds import overpay

NOW = {"today": LATER, "actor": None}


@pytest.fixture
def debtors(db):
    yield Debtors()
    assert [*account_faults(), *bank_faults()] == []


def buttons(office, url):
    page = office.get(url).content.decode().partition("<main")[2]
    return {
        label: href for href, label in re.findall(r'class="btn[^"]*" href="(.+?)">(.+?)<', page)
    }


def remedies(office, booked):
    return buttons(office, reverse("billing:entry-reverse", args=[booked.pk]))


def follow(office, url, **values):
    assert office.post(url, values).status_code == 302
    run_pending()


def is_refused(office, booked):
    page = office.post(reverse("billing:entry-reverse", args=[booked.pk]), {"reason": "Irrtum"})
    stands = Entry.objects.standing().filter(pk=booked.pk).exists()
    return stands and "Was ist geschehen?" in page.content.decode()


def settled_debit(debtors):
    debtors.add("45.00")
    batch = debtors.collect()
    debits.settle_batch(batch, day=DAY, **NOW)
    return batch.items.get()


def ordered_refund(debtors):
    overpay(debtors.add(), "30.00")
    return refunds.create_batch(debtors.supplier, day=DAY, today=TODAY, actor=None).items.get()


def test_a_debit_booked_by_hand_goes_back_into_its_batch_and_is_not_drawn_again(debtors, office):
    item = settled_debit(debtors)
    assert is_refused(office, item.payment)
    follow(office, remedies(office, item.payment)["Buchung zurücknehmen"])
    item.refresh_from_db()
    assert (item.state, item.batch.state, debtors.balances()) == ("open", "open", [45])
    with pytest.raises(debits.NothingToCollect):
        debtors.collect()


def test_a_debit_that_a_statement_has_shown_leads_to_its_line(debtors, office):
    debtors.add("45.00")
    batch = debtors.collect()
    debtors.read(batch_entry(batch))
    ways = remedies(office, batch.items.get().payment)
    assert "Buchung zurücknehmen" not in ways
    with pytest.raises(Refused, match="nichts von Hand"):
        debits.reopen_batch(batch, actor=None)
    follow(office, ways["Zuordnung aufheben"])
    assert (BankLine.objects.get().state, debtors.balances()) == ("open", [45])


def test_a_return_recorded_by_mistake_goes_with_its_fee_halt_and_letter(debtors, office):
    item = settled_debit(debtors)
    way = remedies(office, item.payment)["Rücklastschrift erfassen"]
    follow(office, way, day="20.03.2025", code="AC04", fee="3")
    assert (debtors.balances(), item.mandate.state) == ([48], "suspended")
    follow(office, buttons(office, item.get_absolute_url())["Rückgabe zurücknehmen"])
    item.mandate.refresh_from_db()
    assert (debtors.balances(), item.mandate.state) == ([0], "active")
    assert Message.objects.get(key__startswith="debit_return").state == "withdrawn"


def test_a_return_that_the_bank_has_reported_is_taken_back_at_its_line(debtors, office):
    item = settled_debit(debtors)
    debtors.read(return_entry(item, day=LATER))
    with pytest.raises(Refused, match="Zuordnung des Bankumsatzes"):
        returns.revoke_return(item, **NOW)
    follow(office, buttons(office, item.get_absolute_url())["Rückgabe zurücknehmen"])
    assert (BankLine.objects.get().state, debtors.balances()) == ("open", [0])


def test_a_refund_that_was_never_paid_gets_its_credit_back_once(debtors, office):
    item = ordered_refund(debtors)
    assert is_refused(office, item.entry)
    refunds.confirm_batch(item.batch, actor=None)
    assert is_refused(office, item.entry)
    follow(office, remedies(office, item.entry)["Buchung zurücknehmen"])
    follow(office, remedies(office, item.entry)["Lauf verwerfen"], reason="nie eingereicht")
    assert OpenItem.objects.refundable().get().amount == -30


def test_a_refund_that_came_back_is_recorded_by_hand_and_that_is_taken_back(debtors, office):
    item = ordered_refund(debtors)
    way = remedies(office, item.entry)["Rücküberweisung erfassen"]
    follow(office, way, day="20.03.2025", code="AC04")
    assert OpenItem.objects.refundable().get().amount == -30
    follow(office, buttons(office, item.get_absolute_url())["Rückgabe zurücknehmen"])
    item.refresh_from_db()
    assert (item.state, OpenItem.objects.count()) == ("settled", 0)


def test_a_returned_refund_is_booked_once_and_its_line_can_be_undone(debtors, office):
    item = ordered_refund(debtors)
    refunds.record_return(item, day=LATER, code="AC04", **NOW)
    debtors.read(entry("30.00", detail(end_to_end=item.end_to_end_id, reason="AC04"), day=LATER))
    assert debtors.balances() == [-30]
    follow(office, buttons(office, item.get_absolute_url())["Rückgabe zurücknehmen"])
    assert (BankLine.objects.get().state, debtors.balances()) == ("open", [0])


def test_a_transfer_leads_to_its_line(debtors, office):
    contract = debtors.add("80.00", number="V-1001", mandate=False)
    debtors.read(entry("80.00", detail(purpose="V-1001", iban="")))
    follow(office, remedies(office, contract.entries.get(kind="payment"))["Zuordnung aufheben"])
    assert (BankLine.objects.get().state, debtors.balances()) == ("open", [80])


@pytest.mark.parametrize("side", [0, 1])
def test_credit_moves_to_another_contract_and_back(debtors, office, side):
    source, target = debtors.add(), debtors.add("80.00")
    overpay(source, "30.00")
    url = reverse("billing:account-transfer", args=[source.pk])
    follow(office, url, amount="20", target=target.number, reason="Wunsch")
    assert debtors.balances() == [-10, 60]
    account.reverse(
        debtors.contracts[side].entries.get(kind="transfer"), reason="x", day=LATER, actor=None
    )
    assert debtors.balances() == [-30, 80]


def test_only_existing_credit_moves_and_only_within_the_supplier(debtors):
    source, target = debtors.add(), debtors.add()
    overpay(source, "30.00")
    for to, amount, words in ((target, 31, "nur 30,00"), (make_contract(), 5, "anderen Versorger")):
        with pytest.raises(Refused, match=words):
            transfer_credit(source, to, amount=D(amount), reason="x", **NOW)
    assert debtors.balances() == [-30, 0]
