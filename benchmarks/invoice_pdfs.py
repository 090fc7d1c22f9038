"""Renders the annual bills of tests/cases, which cover the four example tariffs.

    python benchmarks/invoice_pdfs.py [--rounds N] [--documents N]

Compares with a plain WeasyPrint call per invoice on the same HTML and CSS, and two processes with
one. Exits with 1 below 1.4 and 1.8 times as fast, or if memory grows by more than a tenth.
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from io import StringIO
from pathlib import Path
from typing import Any

import django

ROOT = Path(__file__).resolve().parent.parent
LEAST_AGAINST_PLAIN, LEAST_WITH_TWO, MOST_GROWTH = 1.4, 1.8, 1.1


def issued_bills() -> list[Any]:
    from django.core.management import call_command
    from django.db import connection

    from billing.models import Invoice

    with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        call_command("migrate")
        call_command("load_examples")
        for name in ("contracts", "meters", "readings"):
            call_command(f"import_{name}", str(ROOT / f"tests/cases/annual-bills/{name}.csv"))
        for year in ("2023", "2024", "2025"):
            call_command("bill", "--year", year, "--issue")
    contents = [invoice.content for invoice in Invoice.objects.all()]
    connection.close()
    return contents


def ours(content: Any) -> None:
    from billing.documents.markup import render_pdf

    render_pdf(content)


def plain(content: Any) -> None:
    from weasyprint import HTML

    from billing.documents.markup import annex_html, letter_html
    from core.pdf.engine import stylesheet
    from core.pdf.fetcher import FACES, FONTS

    css = stylesheet(content.seller.colour) + "".join(
        f'@font-face {{ font-family: Document; src: url("file://{FONTS / name}"); {descriptors} }}'
        for name, descriptors in FACES.items()
    )
    annex = annex_html(content).partition("<body>")[2].partition("</body>")[0]
    html = letter_html(content).replace("</head>", f"<style>{css}</style></head>")
    HTML(string=html.replace("</body>", f'<div class="annex">{annex}</div></body>')).write_pdf()


def batch(render: Callable[[Any], None], bills: Sequence[Any], count: int) -> tuple[float, ...]:
    """Seconds on the clock, seconds of CPU, and the process's peak memory in MB."""
    clock, cpu = time.perf_counter(), time.process_time()
    for n in range(count):
        render(replace(bills[n % len(bills)], number=f"RE-{n:06}"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return time.perf_counter() - clock, time.process_time() - cpu, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="through all bills, for the speed")
    parser.add_argument("--documents", type=int, default=1000, help="for the memory's course")
    options, bills = parser.parse_args(), issued_bills()
    each = len(bills)
    with multiprocessing.Pool(1) as a, multiprocessing.Pool(1) as b, multiprocessing.Pool(1) as c:
        for pool, render in ((a, plain), (b, ours), (c, ours)):
            pool.apply(batch, [render, bills, each])
        plain_cpu = cpu = alone = together = early = 0.0
        for _ in range(options.rounds):  # in turns, so that other load falls on all alike
            plain_cpu += a.apply(batch, [plain, bills, each])[1]
            clock, used, early = b.apply(batch, [ours, bills, each])
            alone, cpu = alone + clock, cpu + used
            both = [pool.apply_async(batch, [ours, bills, each]) for pool in (b, c)]
            together += max(result.get()[0] for result in both)
        late = b.apply(batch, [ours, bills, options.documents])[2]
    count, against_plain, with_two = options.rounds * each, plain_cpu / cpu, 2 * alone / together
    print(f"plain WeasyPrint  {plain_cpu / count:.3f} s of CPU each")
    print(f"one process       {cpu / count:.3f} s of CPU each, {against_plain:.2f} times as fast")
    print(f"                  {count / alone:.1f} a second")
    print(f"two processes     {2 * count / together:.1f} a second, {with_two:.2f} times one")
    print(f"memory            {early:.0f} MB, and {late:.0f} MB after {options.documents} more")
    fast = against_plain >= LEAST_AGAINST_PLAIN and with_two >= LEAST_WITH_TWO
    return 0 if fast and late <= early * MOST_GROWTH else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.path.insert(0, str(ROOT))
        os.environ |= {"DJANGO_SETTINGS_MODULE": "heatcrm.settings", "HEATCRM_DATA_DIR": folder}
        for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
            os.environ.pop(name, None)
        django.setup()
        sys.exit(main())
