"""Calculating and issuing annual bills, against the least that storing them could cost."""

import sys
import time
from decimal import Decimal

from django.db import connection, models, transaction
from django.test.utils import isolate_apps

from benchmarks import processes, seed
from benchmarks.bench import Bench
from benchmarks.processes import Cost
from benchmarks.report import Report
from billing.models import Invoice
from billing.runs import tasks
from billing.runs.operations import create_run
from core.models import Job

BILL = ("bill", "--year", seed.YEAR, "--issue")
_CHUNK = 500


def measure(bench: Bench) -> None:
    report = bench.report
    with bench.contracts("run", bench.options.bills) as count:
        report.heading(f"{count:,} annual bills")
        with bench.database("alone"):
            alone = bill_all(count, "--processes", 1)
        with bench.database("jobs"):
            _in_two_steps(report, count)
        bare = _bare_insert(count)
        report.figure("bare insert of as many, with ten lines each", f"{bare:.1f} s")
        report.figure("bill --issue --processes 1", f"{alone}, {alone.seconds / bare:.2f} times")
        cost = bill_all(count)
        report.figure("bill --issue", f"{cost}, {count / cost.seconds:.0f} a second")
    report.target(
        "Calculate and issue in at most 4 times the bare insert",
        f"{cost.seconds / bare:.2f} times",
        met=cost.seconds <= 4 * bare,
    )
    bench.small_run = (count, cost)


def bill_all(count: int, *options: object) -> Cost:
    cost, _ = processes.command(*BILL, *options)
    _require_booked(count)
    return cost


def _in_two_steps(report: Report, count: int) -> None:
    """As from the browser. The workers' start-up is part of the first step."""
    run = create_run(year=seed.YEAR, actor=None)
    with processes.workers() as workers:
        for label, step in (("drafts", tasks.calculate), ("issuing them", tasks.issue)):
            started = time.perf_counter()
            tasks.start(step, run, actor=None)
            busy = Job.objects.filter(task=step.name, finished_at=None)
            processes.wait_while(busy.exists, workers)
            report.figure(f"two Celery workers: {label}", f"{time.perf_counter() - started:.1f} s")
        for worker in workers:
            worker.kill()  # or they would first make all the PDFs
    _require_booked(count)


def _require_booked(count: int) -> None:
    booked = Invoice.objects.issued().filter(entries__kind="invoice", kwh__gt=0).count()
    if booked != count:
        sys.exit(f"{booked} invoices were issued and booked, not {count}.")


@isolate_apps()
def _bare_insert(count: int) -> float:
    class BareInvoice(models.Model):  # noqa: DJ008
        number = models.CharField(max_length=30, unique=True)
        gross = models.BigIntegerField(default=119_000)

        class Meta:
            app_label = "benchmark"

    class BareLine(models.Model):  # noqa: DJ008
        invoice = models.ForeignKey(BareInvoice, models.CASCADE)
        label = models.CharField(max_length=100, default="Arbeitspreis")
        first_day = models.DateField(default=seed.TODAY)
        last_day = models.DateField(default=seed.TODAY)
        quantity = models.DecimalField(max_digits=15, decimal_places=3, default=Decimal(1000))
        price = models.DecimalField(max_digits=15, decimal_places=4, default=Decimal(10))
        net = models.BigIntegerField(default=10_000)

        class Meta:
            app_label = "benchmark"

    with connection.schema_editor() as editor:
        editor.create_model(BareInvoice)
        editor.create_model(BareLine)
    started = time.perf_counter()
    for start in range(0, count, _CHUNK):
        with transaction.atomic():
            invoices = [BareInvoice(number=f"R-{n}") for n in range(count)[start : start + _CHUNK]]
            BareInvoice.objects.bulk_create(invoices)
            BareLine.objects.bulk_create(BareLine(invoice=i) for i in invoices for _ in range(10))
    return time.perf_counter() - started
