"""A debit of 50.00 € that another system collected comes back with a fee of 3.00 €."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.account.operations import book_opening_balances
from core.errors import Refused
from core.periods import Period
from payments.dunning.operations import propose
from payments.statements import operations
from payments.statements.models import BankLine
from tests.billing.accounts import open_items
from tests.payments.bank_files import batch_entry
from tests.payments.books import balances, export_file, make_datev_settings
from tests.payments.camt_files import detail, entry
from tests.payments.debtors import LATER, Debtors, owe


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    debtors.add(number="V-1001")
    return debtors


def returned(contract, reason="AM04", **more):
    mandate = contract.mandate
    values = {"mandate": mandate.reference, "iban": mandate.iban, "original": "50.00", **more}
    return entry("-53.00", detail(reason=reason, **values))


def test_it_is_owed_again_once_and_dunned(debtors):
    [contract] = debtors.contracts
    debtors.read(returned(contract))
    debtors.read(returned(contract), kind="054")
    assert [amount for _, amount in open_items(contract)] == ["50.00", "3.00"]
    make_datev_settings(debtors.supplier)
    assert balances(export_file(debtors.supplier, Period.year(2025))) == {10000: 53, 1200: -53}
    assert (
        propose(debtors.supplier, today=date(2025, 4, 22), actor=None).notices.get().arrears == 53
    )


@pytest.mark.parametrize(
    ("reason", "owed", "state"),
    [("AM04", 53, "active"), ("AC04", 53, "suspended"), ("AM05", 50, "active")],
)
def test_the_reason_decides_fee_and_mandate(debtors, reason, owed, state):
    [contract] = debtors.contracts
    debtors.read(returned(contract, reason))
    contract.mandate.refresh_from_db()
    assert (debtors.balances(), contract.mandate.state) == ([owed], state)


def test_a_balance_taken_over_after_the_return_leaves_it_to_a_clerk(debtors):
    [contract] = debtors.contracts
    book_opening_balances({contract.pk: D(53)}, day=LATER, actor=None)
    debtors.read(returned(contract))
    assert (debtors.balances(), BankLine.objects.get().state) == ([53], "open")


def test_a_clerk_books_it_and_can_undo_that(debtors, office):
    [contract] = debtors.contracts
    debtors.read(returned(contract, mandate="ALT-7"))
    line = BankLine.objects.get(state="open")
    url = reverse("payments:bank-line-earlier-return", args=[line.pk])
    assert url in office.get(line.get_absolute_url()).text
    office.post(url, {"contract": "V-1001"})
    assert debtors.balances() == [53]
    assert "V-1001" in office.get(line.get_absolute_url()).text
    operations.undo(line, today=LATER, actor=None)
    assert (debtors.balances(), open_items(contract)) == ([0], [])
    with pytest.raises(operations.ForeignContract):
        stranger = Debtors(iban="DE89370400440532013000").add()
        operations.assign_earlier_return(line, stranger, actor=None)


def test_money_in_is_no_return(debtors):
    debtors.read(entry("53.00", detail(purpose="Spende")))
    with pytest.raises(Refused, match="Eingang"):
        operations.assign_earlier_return(BankLine.objects.get(), debtors.contracts[0], actor=None)


@pytest.mark.parametrize("ours", [False, True])
def test_a_return_that_is_booked_anew_leaves_the_bank_account_right(debtors, ours):
    [contract] = debtors.contracts
    if ours:
        owe(contract, "50.00")
        debtors.read(batch_entry(debtors.collect()))
    debtors.read(returned(contract))
    line = BankLine.objects.get(amount=D(-53))
    operations.undo(line, today=LATER, actor=None)
    operations.assign_earlier_return(line, debtors.add(), actor=None)
    make_datev_settings(debtors.supplier)
    books = balances(export_file(debtors.supplier, Period.year(2025)))
    assert (books[1200], books.get(4970)) == (-3 if ours else -53, None)
