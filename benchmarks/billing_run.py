"""Calculates and issues last year's bills for invented contracts, in a database of its own.

    python benchmarks/billing_run.py [--contracts N] [--database-url URL]

The contracts mix the example tariffs and have monthly readings and paid instalments. Exits with 1
if the run takes more than 4 times a bare insert of as many invoices with ten lines each.
"""

import argparse
import os
import sys
import tempfile
import time
from datetime import date
from decimal import Decimal
from pathlib import Path

import django

CHUNK = 500
ALLOWED_RATIO = 4
TODAY = date.today()
YEAR = TODAY.year - 1


def load_contracts(count: int, folder: Path) -> None:
    from django.core.management import call_command

    from core.periods import Period
    from tariffs.demo import release_invented_prices
    from tariffs.models import Tariff

    call_command("migrate", verbosity=0)
    call_command("load_examples")
    release_invented_prices(TODAY)
    codes = list(Tariff.objects.values_list("code", flat=True))
    with (folder / "contracts.csv").open("w", encoding="utf-8") as file:
        file.write(
            "Vertragsnummer;Kundennummer;Name;Straße;PLZ;Ort;Abnahmestelle;Tarif;Lieferbeginn;"
            "Leistung kW;Gebäudeart;Zählernummer;Größe;Einheit;Einbaustand\n"
        )
        file.writelines(
            f"V-{n};K-{n};Haus {n};Musterweg {n};01234;Musterstadt;A-{n};{codes[n % len(codes)]};"
            f"01.01.{YEAR};{10 + n % 97};Mehrfamilienhaus;{n:08};1,5;kWh;0\n"
            for n in range(count)
        )
    with (folder / "readings.csv").open("w", encoding="utf-8") as file:
        file.write("Zählernummer;Datum;Stand\n")
        file.writelines(
            f"{n:08};{month.last};{month.last.month * (1500 + n % 300)}\n"
            for n in range(count)
            for month in Period.year(YEAR).months()
        )
    call_command("import_contracts", str(folder / "contracts.csv"))
    call_command("import_readings", str(folder / "readings.csv"))


def pay_instalments() -> None:
    """Every tenth customer has missed one."""
    from django.db import transaction

    from billing.account.payments import Incoming, book_payments
    from billing.instalments.booking import book_due
    from billing.instalments.operations import take_over_plans
    from contracts.models import Contract

    ids, december = list(Contract.objects.values_list("pk", flat=True)), date(YEAR, 12, 20)
    for start in range(0, len(ids), CHUNK):
        chunk = ids[start : start + CHUNK]
        with transaction.atomic():
            take_over_plans(dict.fromkeys(chunk, Decimal(300)), today=date(YEAR, 1, 1), actor=None)
            book_due(today=december, contract_ids=chunk)
            paid = [Incoming(pk, Decimal(3600 if pk % 10 else 3300), december) for pk in chunk]
            book_payments(paid, actor=None)


def time_run(count: int) -> float:
    from billing.runs import execution, operations

    started = time.perf_counter()
    run = operations.create_run(year=YEAR, issue=True, actor=None)
    execution.execute(run, today=TODAY)
    seconds = time.perf_counter() - started
    if (issued := run.invoices.issued().count()) != count:
        sys.exit(f"{issued} invoices were issued, not {count}")
    return seconds


def time_bare_insert(count: int) -> float:
    from django.db import connection, models, transaction

    class BareInvoice(models.Model):  # noqa: DJ008
        number = models.CharField(max_length=30, unique=True)
        gross = models.BigIntegerField(default=119_000)

        class Meta:
            app_label = "benchmark"

    class BareLine(models.Model):  # noqa: DJ008
        invoice = models.ForeignKey(BareInvoice, models.CASCADE)
        label = models.CharField(max_length=100, default="Arbeitspreis")
        first_day = models.DateField(default=TODAY)
        last_day = models.DateField(default=TODAY)
        quantity = models.DecimalField(max_digits=15, decimal_places=3, default=Decimal(1000))
        price = models.DecimalField(max_digits=15, decimal_places=4, default=Decimal(10))
        net = models.BigIntegerField(default=10_000)

        class Meta:
            app_label = "benchmark"

    with connection.schema_editor() as editor:
        editor.create_model(BareInvoice)
        editor.create_model(BareLine)
    started = time.perf_counter()
    for start in range(0, count, CHUNK):
        with transaction.atomic():
            invoices = [BareInvoice(number=f"R-{n}") for n in range(count)[start : start + CHUNK]]
            BareInvoice.objects.bulk_create(invoices)
            BareLine.objects.bulk_create(BareLine(invoice=i) for i in invoices for _ in range(10))
    return time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=10_000)
    parser.add_argument("--database-url", default="", help="an empty PostgreSQL database")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="heatcrm.settings",
            HEATCRM_DATA_DIR=folder,
            DATABASE_URL=options.database_url,
            REDIS_URL="",
        )
        sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
        django.setup()
        load_contracts(options.contracts, Path(folder))
        pay_instalments()
        run, bare = time_run(options.contracts), time_bare_insert(options.contracts)
    print(
        f"{options.contracts:,} bills: {run:.1f} s; bare insert: {bare:.1f} s; {run / bare:.1f} x"
    )
    return int(run > ALLOWED_RATIO * bare)


if __name__ == "__main__":
    sys.exit(main())
