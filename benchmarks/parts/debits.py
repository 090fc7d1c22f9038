"""A direct debit batch, and the bank's statement that lists each of its items."""

import math
import sys
import time
from datetime import date

from django.db.models import Count

from benchmarks import seed
from benchmarks.bench import Bench
from core.imports.operations import import_file
from customers.mandates.rules import earliest_collection_day
from networks.models import Supplier
from payments.debits import queries
from payments.debits.models import DebitItem
from payments.debits.operations import create_batch
from payments.statements.importer import BankImporter
from tests.payments.bank_files import camt_for_batch

_ORDERED_ON = date(seed.YEAR + 1, 2, 1)
_MOST_SECONDS = 30


def measure(bench: Bench) -> None:
    report, day = bench.report, earliest_collection_day(_ORDERED_ON)
    by_supplier = queries.collectable(_ORDERED_ON).values_list("supplier").annotate(n=Count("pk"))
    supplier_id, per_seed = by_supplier.order_by("-n")[0]
    copies = math.ceil(bench.options.debits / per_seed)
    with bench.contracts("debits", copies * seed.CONTRACTS) as contracts:
        report.heading(f"{copies * per_seed:,} direct debits, among {contracts:,} contracts")
        supplier = Supplier.objects.get(pk=supplier_id)
        started = time.perf_counter()
        batch = create_batch(supplier, collection_day=day, today=_ORDERED_ON, actor=None)
        ordering = time.perf_counter() - started

        statement = bench.folder / "statement.xml"
        statement.write_bytes(camt_for_batch(batch, itemised=True))
        started = time.perf_counter()
        import_file(BankImporter(), statement, actor=None, today=day)
        importing = time.perf_counter() - started
        settled = batch.items.filter(state=DebitItem.State.SETTLED, claim__open_item=None).count()
        if settled != copies * per_seed:
            sys.exit(f"{settled} debits were collected and booked, not {copies * per_seed}.")
    for step, seconds in (("The batch", ordering), ("The import of its statement", importing)):
        report.target(
            f"{step} takes at most {_MOST_SECONDS} s",
            f"{seconds:.1f} s",
            met=seconds <= _MOST_SECONDS,
        )
