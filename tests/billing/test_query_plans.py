import pytest
from django.db import connection

from billing.account.models import Entry
from billing.invoices.models import Invoice


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL's planner has statistics")
@pytest.mark.parametrize("rows", [Entry.objects.standing, Invoice.objects.live])
def test_sqlite_finds_a_contracts_rows_by_the_contract(db, rows):
    first_step = rows().filter(contract_id=1).explain().splitlines()[0]

    assert "(contract_id=?" in first_step
