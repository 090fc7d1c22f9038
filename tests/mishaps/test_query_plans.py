import pytest
from django.db import connection

from billing.account.replacements import awaiting_replacement

pytestmark = pytest.mark.skipif(
    connection.vendor != "sqlite", reason="PostgreSQL's planner has statistics"
)


def first_step(rows):
    return rows.explain().splitlines()[0]


def test_sqlite_finds_all_waiting_bills_by_their_cancellations():
    assert "(cancels_id>?)" in first_step(awaiting_replacement().values("contract"))


def test_sqlite_finds_some_contracts_waiting_bills_by_the_contracts():
    rows = awaiting_replacement().filter(contract_id__in=range(500)).order_by("pk")
    assert "=?)" in first_step(rows)
