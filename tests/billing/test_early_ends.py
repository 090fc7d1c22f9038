"""Money that is on the account when a contract ends."""

from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import deposits
from billing.account.checks import account_faults
from billing.account.models import OpenItem
from contracts.operations import endings
from core.fields import total
from tests.billing.accounts import annual_bill, book_instalments, make_account, pay, pay_each
from tests.meters.factories import make_reading

pytestmark = pytest.mark.django_db


def to_refund(contract):
    items = OpenItem.objects.filter(contract=contract)
    assert not items.filter(to_refund=False).exists()
    return -total(items, "amount")


def test_a_final_bill_closes_the_months_after_the_end_and_refunds_its_credit():
    contract, today = make_account(instalment=100, kwh=None), date(2025, 4, 20)
    pay_each(book_instalments(contract, today)[:3])
    endings.end_on(contract, date(2025, 3, 14), today)
    make_reading(contract.supply_point.installations.get(), date(2025, 3, 14), 1000)
    content = annual_bill(contract, today).content
    # (500 € × 73/365 + 100 €) × 1.19 = 238 €, against 300 € paid. April's is overdue, but closed.
    assert (content.balance, content.payment.method, to_refund(contract)) == (-62, "refund", 62)
    assert "überfällig" not in " ".join(content.notes)


@pytest.mark.parametrize("early_start", [False, True])
def test_a_withdrawal_gives_back_the_instalments_unless_heat_is_owed(early_start):
    contract, today = make_account(instalment=100, signed_on=date(2024, 12, 1)), date(2025, 3, 20)
    contract.origin, contract.early_start_requested = "written", early_start
    contract.save()
    pay_each(book_instalments(contract, today)[:2])
    endings.withdraw(contract, sent_on=today, today=today, actor=None)
    if early_start:
        assert OpenItem.objects.get().amount == D(100)
    else:
        assert to_refund(contract) == 200
        assert not contract.entries.standing().filter(kind="instalment").exists()
    assert not list(account_faults())


def test_a_deposit_stays_on_the_work_list_from_the_end_until_it_is_released(office):
    day = date(2025, 2, 3)
    running, ended = make_account(), make_account(supply_end=date(2025, 6, 30))
    for contract in (running, ended):
        deposits.book_demand(contract, amount=D(600), due=day, today=day, actor=None)
        pay(contract, 500, day)
    deposits.release(ended, amount=D(200), today=date(2025, 7, 10), actor=None)
    assert "1 Sicherheit über 300,00" in " ".join(office.get("/").text.split())
    deposits.release(ended, amount=D(300), today=date(2025, 7, 11), actor=None)
    assert "nach Vertragsende freigeben" not in office.get("/").text
