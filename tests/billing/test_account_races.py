"""SQLite has one writer at a time, so these need PostgreSQL."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection

from billing.account.checks import account_faults
from billing.account.payments import Outgoing, book_refunds
from billing.account.queries import balance
from billing.instalments.booking import book_due
from core.errors import Refused
from tests.billing.accounts import make_account, open_items, pay
from tests.billing.test_races import at_once

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "postgresql", reason="needs concurrent writers"),
]

DAY = date(2025, 3, 20)


def test_bookings_and_payments_at_once_leave_one_sound_account():
    contract = make_account(instalment=400)
    results = at_once(*[lambda: book_due(today=DAY)] * 2, *[lambda: pay(contract, 300, DAY)] * 3)
    assert sorted(results[:2]) == [0, 3]
    assert open_items(contract) == [("Abschlag März 2025", "300.00")]
    assert list(account_faults()) == []


def test_a_credit_is_paid_out_by_one_of_two_clerks():
    contract = make_account()
    pay(contract, 100, DAY)
    refund = Outgoing(contract.pk, Decimal(100), DAY)
    results = at_once(*[lambda: book_refunds([refund], actor=None)] * 2)
    assert sorted(isinstance(result, Refused) for result in results) == [False, True]
    assert balance(contract) == 0
