"""Renders invented annual bills with two VAT rates: four pages each, no database.

    python benchmarks/invoice_pdfs.py [--documents N]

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
from collections.abc import Callable
from pathlib import Path

import django

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
os.environ["DJANGO_SETTINGS_MODULE"] = "heatcrm.settings"

LEAST_AGAINST_PLAIN, LEAST_WITH_TWO, MOST_GROWTH = 1.4, 1.8, 1.1
SAMPLE = 30


def ours(number: int) -> bytes:
    from billing.documents.markup import render_pdf
    from tests.billing.documents import annual

    return render_pdf(annual(number=f"RE-2025-{number:06}"))


def plain(number: int) -> bytes:
    from weasyprint import HTML

    from billing.documents.markup import annex_html, letter_html
    from core.pdf.engine import stylesheet
    from core.pdf.fetcher import FACES, FONTS
    from tests.billing.documents import annual

    content = annual(number=f"RE-2025-{number:06}")
    css = stylesheet(content.seller.colour) + "".join(
        f'@font-face {{ font-family: Document; src: url("file://{FONTS / name}"); {descriptors} }}'
        for name, descriptors in FACES.items()
    )
    annex = annex_html(content).partition("<body>")[2].partition("</body>")[0]
    html = letter_html(content).replace("</head>", f"<style>{css}</style></head>")
    return HTML(
        string=html.replace("</body>", f'<div class="annex">{annex}</div></body>')
    ).write_pdf()


def start(render: Callable[[int], bytes]) -> None:
    django.setup()
    render(0)


def batch(render: Callable[[int], bytes], count: int) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU, and the process's peak memory in MB."""
    clock, cpu = time.perf_counter(), time.process_time()
    for number in range(count):
        render(number)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return time.perf_counter() - clock, time.process_time() - cpu, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documents", type=int, default=1000, help="for the memory's course")
    documents = parser.parse_args().documents
    with multiprocessing.Pool(1, start, [plain]) as pool:
        _, plain_cpu, _ = pool.apply(batch, [plain, SAMPLE])
    with multiprocessing.Pool(1, start, [ours]) as pool:
        alone, cpu, early = pool.apply(batch, [ours, SAMPLE])
        _, _, late = pool.apply(batch, [ours, documents])
    with multiprocessing.Pool(2, start, [ours]) as pool:
        together = max(clock for clock, _, _ in pool.starmap(batch, [(ours, SAMPLE)] * 2, 1))
    against_plain, with_two = plain_cpu / cpu, 2 * alone / together
    print(f"plain WeasyPrint  {plain_cpu / SAMPLE:.3f} s of CPU each")
    print(f"one process       {cpu / SAMPLE:.3f} s of CPU each, {against_plain:.2f} times as fast")
    print(f"                  {SAMPLE / alone:.1f} a second")
    print(f"two processes     {2 * SAMPLE / together:.1f} a second, {with_two:.2f} times one")
    print(f"memory            {early:.0f} MB after {SAMPLE}, {late:.0f} MB after {documents} more")
    fast = against_plain >= LEAST_AGAINST_PLAIN and with_two >= LEAST_WITH_TWO
    return 0 if fast and late <= early * MOST_GROWTH else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HEATCRM_DATA_DIR"] = folder
        sys.exit(main())
