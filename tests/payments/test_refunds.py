from datetime import date
from decimal import Decimal as D

import pytest

from billing.account.operations import mark_for_refund
from billing.account.payments import Incoming, book_payments
from core import documents
from core.errors import Refused
from payments.refunds import operations, queries
from payments.statements.matching import Share
from payments.statements.models import BankLine
from payments.statements.operations import assign
from tests.payments.camt_files import DAY, PAYER, detail, entry
from tests.payments.debtors import LATER, TODAY, Debtors, owe
from tests.payments.test_pain import texts


def overpay(contract, amount):
    book_payments([Incoming(contract.pk, D(amount), date(2025, 2, 3))], actor=None)
    mark_for_refund(contract, to_refund=True, actor=None)


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    overpay(debtors.add(), "120.50")
    overpay(debtors.add(mandate=False), "30.00")
    return debtors


def refund(debtors):
    return operations.create_batch(debtors.supplier, day=DAY, today=TODAY, actor=None)


def obstacles(debtors):
    return [candidate.obstacle for candidate in queries.candidates(debtors.supplier, TODAY)]


def test_credits_go_to_the_mandates_account_or_a_named_one_and_only_once(debtors):
    first, second = debtors.contracts
    assert obstacles(debtors) == ["", "Es ist kein Konto bekannt"]
    with pytest.raises(Refused, match="Prüfziffer"):
        operations.set_account(second, holder="Jörg", iban=PAYER[:-1] + "1", bic="", actor=None)
    operations.set_account(second, holder="Jörg", iban=PAYER, bic="", actor=None)
    batch = refund(debtors)
    content = documents.read(batch.file)
    assert texts(content, "CdtrAcct/Id/IBAN") == [first.mandate.iban, PAYER]
    assert texts(content, "InstdAmt") == ["120.50", "30.00"]
    with pytest.raises(operations.NothingToRefund):
        refund(debtors)
    debtors.read(entry("-150.50", batch=batch.reference))
    batch.refresh_from_db()
    assert (debtors.balances(), batch.state) == ([0, 0], "settled")


def test_nothing_is_paid_out_to_a_customer_in_arrears(debtors):
    owe(debtors.contracts[0], "10.00", due=date(2025, 3, 3))
    assert "überfällige" in obstacles(debtors)[0]


def test_a_cancelled_batch_gives_the_credits_back(debtors):
    batch = refund(debtors)
    operations.cancel_batch(batch, reason="Falscher Tag", today=TODAY, actor=None)
    assert debtors.balances() == [D("-120.50"), -30]
    assert refund(debtors).total == D("120.50")


def test_a_refund_that_comes_back_waits_for_another_account(debtors):
    batch = refund(debtors)
    back = detail(end_to_end=batch.items.get().end_to_end_id, reason="AC04", role="Cdtr")
    for kind in ("053", "054"):
        debtors.read(entry("-120.50", text="SAMMLER"), entry("120.50", back, day=LATER), kind=kind)
    assert debtors.balances() == [D("-120.50"), -30]
    assert "kam zurück" in obstacles(debtors)[0]


def test_a_transfer_made_in_online_banking_is_booked_as_a_refund(debtors):
    contract = debtors.contracts[1]
    debtors.read(entry("-30.00", detail(purpose=f"Guthaben {contract.number}", role="Cdtr")))
    line = BankLine.objects.get(state="open")
    assign(line, [Share(contract.pk, D(30))], today=LATER, actor=None)
    assert debtors.balances() == [D("-120.50"), 0]
