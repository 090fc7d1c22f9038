"""Collects from invented contracts and imports the statement, in a database of its own.

    python benchmarks/direct_debit.py [--items N] [--database-url URL]

Exits with 1 if a step takes more than 30 s for 10,000 items.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import django

SECONDS_PER_ITEM = 30 / 10_000
TODAY, DUE, LATER = date(2025, 3, 10), date(2025, 3, 17), date(2025, 3, 20)


class Timings:
    def __init__(self) -> None:
        self.steps: list[tuple[str, float, float]] = []

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        wall, cpu = time.perf_counter(), time.process_time()
        yield
        self.steps.append((name, time.perf_counter() - wall, time.process_time() - cpu))


def prepare(count: int) -> Any:
    """A supplier whose contracts each have a mandate and owe an announced instalment."""
    from billing.instalments.booking import book_due
    from billing.instalments.operations import take_over_plans
    from contracts.operations import RunningContract, create_running
    from customers.mandates.operations import NewMandate, grant_all
    from customers.models import Customer
    from networks.models import SupplyPoint
    from tests.networks.factories import make_iban
    from tests.tariffs.factories import make_tariff

    tariff = make_tariff()
    network, start = tariff.network, date(2025, 1, 1)
    place = {"street": "Musterstraße 1", "postcode": "01234", "city": "Musterstadt"}
    for first in range(0, count, 500):
        numbers = range(first, min(first + 500, count))
        customers = Customer.objects.bulk_create(
            Customer(number=f"K-{n:06}", name=f"Familie Müller {n}", **place) for n in numbers
        )
        points = SupplyPoint.objects.bulk_create(
            SupplyPoint(number=f"A-{n:06}", network=network, **place) for n in numbers
        )
        rows = [
            RunningContract(f"V-{n:06}", c.pk, p.pk, tariff.pk, start, capacity_kw=Decimal(10))
            for n, c, p in zip(numbers, customers, points, strict=True)
        ]
        contracts = create_running(rows, actor=None, today=TODAY)
        mandates = [
            NewMandate(c.pk, network.supplier_id, c.name, make_iban(c.pk), start) for c in customers
        ]
        grant_all(mandates, today=TODAY, actor=None)
        amounts = {contract.pk: Decimal(80 + contract.pk % 5) for contract in contracts}
        take_over_plans(amounts, today=date(2025, 2, 20), actor=None)
    book_due(today=TODAY)
    return network.supplier


def measure(count: int) -> Timings:
    from django.core.management import call_command
    from django.db import transaction
    from lxml import etree

    from billing.account.models import OpenItem
    from payments.debits.operations import create_batch
    from tests.payments.bank_files import camt_for_batch, import_bank
    from tests.payments.camt_files import camt, detail, entry

    call_command("migrate", verbosity=0)
    supplier, timings = prepare(count), Timings()
    with timings.step("create the batch"):
        batch = create_batch(supplier, collection_day=DUE, today=TODAY, actor=None)
    assert batch.count == count
    itemised = camt_for_batch(batch, itemised=True)
    transfers = (
        entry(item.amount, detail(purpose=item.purpose, iban=item.iban), day=DUE)
        for item in batch.items.all()
    )
    files = {
        "import its total": camt_for_batch(batch),
        "import as many transfers": camt(*transfers, account=supplier.iban),
    }
    for name, content in files.items():
        with transaction.atomic():
            with timings.step(name):
                import_bank(content, today=LATER)
            assert not OpenItem.objects.exists()
            transaction.set_rollback(True)
    with timings.step("import it itemised"):
        assert import_bank(itemised, today=LATER).created == count
    with timings.step("import that again"):
        assert import_bank(itemised, today=LATER).unchanged == count
    assert not OpenItem.objects.exists()
    with timings.step("only walk that XML"):
        sum(len(element.text or "") for element in etree.fromstring(itemised).iter())
    return timings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=10_000)
    parser.add_argument("--database-url", default="", help="an empty PostgreSQL database")
    arguments = parser.parse_args()
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="heatcrm.settings",
            HEATCRM_DATA_DIR=folder,
            DATABASE_URL=arguments.database_url,
            REDIS_URL="",
        )
        django.setup()
        steps = measure(arguments.items).steps
    for name, wall, cpu in steps:
        print(f"{name:26}{wall:6.1f} s wall {cpu:6.1f} s CPU {cpu / steps[-1][2]:5.0f} × the walk")
    return any(wall > max(1, arguments.items * SECONDS_PER_ITEM) for _, wall, _ in steps)


if __name__ == "__main__":
    sys.exit(main())
