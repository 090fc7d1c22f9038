"""A city's installation: its run against the small one, and its pages idle and during a run."""

import sys
import time
from collections import defaultdict
from collections.abc import Sequence

from django.db import connection

from benchmarks import pages, processes, seed
from benchmarks.bench import Bench
from benchmarks.pages import Timing, Visitors, p95
from benchmarks.parts import run
from benchmarks.report import Report
from billing.models import Invoice
from core import registry

_MOST_MILLISECONDS = 200
_USABLE_MILLISECONDS = 1000
_REQUESTS_DURING_RUN = 4


def measure(bench: Bench) -> None:
    if bench.small_run is None:
        run.measure(bench)
    report, requests = bench.report, bench.options.requests
    with bench.contracts("few", seed.CONTRACTS) as count:
        run.bill_all(count)
        # A record's page asks more or less with what the record holds, so it gets as many tries.
        visitors = Visitors(requests)
        few = [
            visitors.time(page, 2 if page.group in ("lists", "search") else requests)
            for page in pages.pages()
        ]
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
        report.heading(f"Pages with {count:,} contracts: 95th percentile, queries")
        many = _time_all(Visitors(requests))
    _judge_pages(report, few, many)


def _time_all(visitors: Visitors) -> list[Timing]:
    return [visitors.time(page) for page in pages.pages()]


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
    with processes.background("manage.py", *run.BILL) as billing:
        while not Invoice.objects.exists():
            if billing.poll() is not None:
                sys.exit("The run ended without an invoice.")
            time.sleep(0.2)
        timings = _time_all(Visitors(_REQUESTS_DURING_RUN))
        if (billed := Invoice.objects.count()) == count:
            report.figure("not measured", "the run was over before the last request")
            return
    report.figure("bills issued meanwhile", f"{billed:,}")
    for group, members in _grouped(timings).items():
        report.figure(group, f"{p95([ms for one in members for ms in one.milliseconds]):.0f} ms")
    awaited = (timing for timing in timings if timing.page.group != pages.RECOUNT)
    slowest = max(awaited, key=lambda timing: max(timing.milliseconds))
    longest = max(slowest.milliseconds)
    report.target(
        "Pages stay usable (no request over a second)",
        f"the slowest took {longest:.0f} ms ({slowest.page.name})",
        met=longest <= _USABLE_MILLISECONDS,
    )


def _judge_pages(report: Report, few: Sequence[Timing], many: Sequence[Timing]) -> None:
    for small, large in zip(few, many, strict=True):
        report.figure(
            large.page.name,
            f"{p95(large.milliseconds):5.0f} ms {large.queries:4} "
            f"({small.queries} with {seed.CONTRACTS} contracts)",
        )
    for group, members in _grouped(many).items():
        slowest = max(members, key=lambda timing: p95(timing.milliseconds))
        over = sum(p95(timing.milliseconds) > _MOST_MILLISECONDS for timing in members)
        report.target(
            f"{group.capitalize()} within {_MOST_MILLISECONDS} ms",
            f"{len(members) - over} of {len(members)}; "
            f"the slowest {p95(slowest.milliseconds):.0f} ms ({slowest.page.name})",
            met=not over,
        )
    grown = [b.page.name for a, b in zip(few, many, strict=True) if _has_grown(a, b)]
    report.target("Query counts do not grow", ", ".join(grown) or "none does", met=not grown)


def _has_grown(few: Timing, many: Timing) -> bool:
    """A search makes three more queries for each kind of record among which it has hits."""
    kinds_with_hits = len(registry.searchables) if many.page.group == "search" else 0
    return many.queries > few.queries + 3 * kinds_with_hits


def _grouped(timings: Sequence[Timing]) -> dict[str, list[Timing]]:
    groups = defaultdict(list)
    for timing in timings:
        groups[timing.page.group].append(timing)
    return groups
