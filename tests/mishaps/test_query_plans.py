import pytest
from django.db import connection

from billing.account.replacements import awaiting_replacement, contracts_awaiting_replacement

pytestmark = pytest.mark.skipif(
    connection.vendor != "sqlite", reason="PostgreSQL's planner has statistics"
)


def first_step(rows):
    return rows.explain().splitlines()[0]


def test_sqlite_finds_all_waiting_bills_by_their_cancellations():
    plan = contracts_awaiting_replacement().explain()
    assert "(cancels_id>?)" in plan and "SCAN" not in plan


def test_sqlite_finds_some_contracts_waiting_bills_by_the_contracts():
    rows = awaiting_replacement().filter(contract_id__in=range(500)).order_by("pk")
    assert "=?)" in first_step(rows)
