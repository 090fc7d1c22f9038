"""A city's installation: its run against the small one, its pages, and its upkeep."""

import sys
import time
from collections import defaultdict
from statistics import median

from django.db import connection
from django.db.models import Count, Sum

from benchmarks import pages, processes, seed
from benchmarks.bench import Bench
from benchmarks.pages import Page, Visitors, p95
from benchmarks.parts import run
from benchmarks.report import Report
from billing.models import Invoice
from core import registry

_MOST_MILLISECONDS = 200
_USABLE_MILLISECONDS = 1000
_USABLE = "Pages stay usable (no request over a second)"
_REQUESTS_DURING_RUN = 4

_Times = dict[Page, list[float]]


def measure(bench: Bench) -> None:
    if bench.small_run is None:
        run.measure(bench)
    report, requests = bench.report, bench.options.requests
    with bench.contracts("few", seed.CONTRACTS) as count:
        run.bill_all(count)
        few = _count_all(Visitors(requests), requests)
    with bench.contracts("many", bench.options.contracts) as count:
        report.heading(f"Pages during a run over {count:,} contracts")
        with bench.database("busy"):
            _during_run(report, count)
        report.heading(f"{count:,} annual bills")
        _large_run(bench, count)
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum does after a run
            cursor.execute("SELECT pg_database_size(current_database())")
            report.figure("the database afterwards", f"{cursor.fetchone()[0] / 2**20:,.0f} MB")
        report.heading(f"Pages with {count:,} contracts: median, 95th percentile, most; queries")
        visitors = Visitors(requests)
        with processes.server() as port:
            times = _time_all(visitors, port)
        _judge_pages(report, times, few, _count_all(visitors, requests))
        if not bench.options.no_upkeep:
            report.heading(f"Upkeep of {count:,} contracts")
            _upkeep(bench)


def _time_all(visitors: Visitors, port: int) -> _Times:
    return {page: visitors.time(page, port) for page in pages.pages()}


def _count_all(visitors: Visitors, requests: int) -> dict[str, int]:
    """A record or a search asks more or less with what it holds, so those get all the tries."""
    return {
        page.name: visitors.count(page, requests if page.varies else 2) for page in pages.pages()
    }


def _upkeep(bench: Bench) -> None:
    """Of the database alone: the run's PDFs are not made."""
    report, file = bench.report, bench.folder / "backup.tar.gz"
    report.figure("verify", processes.command("verify")[0])
    report.figure("backup", processes.command("backup", file)[0])
    report.figure("its file", f"{file.stat().st_size / 2**20:,.0f} MB")
    invoices = Invoice.objects.aggregate(Count("pk"), Sum("gross"))
    with bench.database("restored", template="empty"):
        report.figure("restore", processes.command("restore", file)[0])
        if Invoice.objects.aggregate(Count("pk"), Sum("gross")) != invoices:
            sys.exit("The restored invoices differ.")


def _large_run(bench: Bench, count: int) -> None:
    assert bench.small_run
    report, (small_count, small), cost = bench.report, bench.small_run, run.bill_all(count)
    report.figure("bill --issue", f"{cost}, {count / cost.seconds:.0f} a second")
    allowed, ratio = 1.1 * count / small_count, cost.seconds / small.seconds
    report.target(
        f"At most {allowed:.3g} times as long as {small_count:,}",
        f"{ratio:.2f} times",
        met=ratio <= allowed,
    )
    report.target(
        "In at most 400 MB per process", f"{cost.megabytes:.0f} MB", met=cost.megabytes <= 400
    )


def _during_run(report: Report, count: int) -> None:
    """On a copy, so that the requests do not slow the run that is timed."""
    with processes.server() as port, processes.background("manage.py", *run.BILL) as billing:
        while not Invoice.objects.exists():
            if billing.poll() is not None:
                sys.exit("The run ended without an invoice.")
            time.sleep(0.2)
        times = _time_all(Visitors(_REQUESTS_DURING_RUN), port)
        if (billed := Invoice.objects.count()) == count:
            report.target(_USABLE, "not measured, since the run was over too soon", met=False)
            return
    report.figure("bills issued meanwhile", f"{billed:,}")
    for group, members in _grouped(times).items():
        report.figure(group, f"{p95([ms for some in members.values() for ms in some]):.0f} ms")
    longest, name = max(
        (max(some), page.name) for page, some in times.items() if page.group != pages.RECOUNT
    )
    report.target(
        _USABLE,
        f"the slowest took {longest:.0f} ms ({name})",
        met=longest <= _USABLE_MILLISECONDS,
    )


def _judge_pages(report: Report, times: _Times, few: dict[str, int], many: dict[str, int]) -> None:
    for page, some in times.items():
        report.figure(
            page.name,
            f"{median(some):5.0f} {p95(some):5.0f} {max(some):5.0f} ms {many[page.name]:4} "
            f"({few[page.name]} with {seed.CONTRACTS} contracts)",
        )
    for group, members in _grouped(times).items():
        figures = [(p95(some), page.name) for page, some in members.items()]
        within = sum(figure <= _MOST_MILLISECONDS for figure, _ in figures)
        report.target(
            f"{group.capitalize()} within {_MOST_MILLISECONDS} ms",
            f"{within} of {len(members)}; the slowest {max(figures)[0]:.0f} ms ({max(figures)[1]})",
            met=within == len(members),
        )
    grown = [page.name for page in times if many[page.name] > few[page.name] + _leeway(page)]
    report.target("Query counts do not grow", ", ".join(grown) or "none does", met=not grown)


def _leeway(page: Page) -> int:
    """A search makes three more queries for each kind of record among which it has hits."""
    return 3 * len(registry.searchables) if page.group == "search" else 0


def _grouped(times: _Times) -> dict[str, _Times]:
    groups: dict[str, _Times] = defaultdict(dict)
    for page, some in times.items():
        groups[page.group][page] = some
    return groups
