import re

import pytest
from django.db import connection

from billing.account.models import Entry
from billing.invoices.models import Invoice
from core import immutable


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL's planner has statistics")
@pytest.mark.parametrize("rows", [Entry.objects.standing, Invoice.objects.live])
def test_sqlite_finds_a_contracts_rows_by_the_contract(db, rows):
    first_step = rows().filter(contract_id=1).explain().splitlines()[0]

    assert "(contract_id=?" in first_step


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL's planner has statistics")
def test_no_trigger_reads_a_whole_table_on_sqlite(db):
    """Looking up NULL in an index counts as that too: nearly every row has it."""
    slow = []
    for name, trigger in immutable._triggers.items():
        for sql in getattr(trigger, "selects", None) or [f"SELECT {trigger.when}"]:
            with connection.cursor() as cursor:
                planned = re.sub(r'\b(NEW|OLD|ROW)\.("\w+"|\w+)', "abs(1)", sql)
                cursor.execute(f"EXPLAIN QUERY PLAN {planned}")
                steps = [step for *_, step in cursor.fetchall()]
            for step in steps:
                found = re.match(r"SEARCH (\w+) .*\((\w+)=\?\)", step)
                by_null = found and f"{found[1]}.{found[2]} IS NULL" in sql
                scanned = re.match(r"SCAN (?!CONSTANT)(\w+)", step)
                # Asking whether a table has any row ends at the first.
                if by_null or (scanned and f"(SELECT 1 FROM {scanned[1]})" not in sql):
                    slow.append((name, step))

    assert slow == []
