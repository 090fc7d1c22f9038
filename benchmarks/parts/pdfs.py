"""Invoice PDFs: against plain WeasyPrint, and through one and two Celery workers."""

import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from django.db import connection
from django.db.models import Avg

from benchmarks import processes
from benchmarks.bench import Bench
from benchmarks.parts.run import bill_all
from billing.content import InvoiceContent
from billing.documents import markup
from billing.documents.operations import make_pdfs
from billing.models import Invoice, InvoiceFile
from core.jobs import enqueue
from core.models import Job

_COMPARED, _WARM_UP, _PER_JOB, _ROUNDS = 40, 20, 5, 5


def measure(bench: Bench) -> None:
    report, documents = bench.report, max(bench.options.documents, 100)
    # The first worker makes all of the one share and half of the other: a tenth over `documents`.
    for_one, for_two = documents * 6 // 10 // _ROUNDS, documents // _ROUNDS
    with bench.contracts("pdfs", _ROUNDS * (for_one + for_two) + 2 * _WARM_UP) as count:
        bill_all(count)
        Job.objects.all().delete()
        report.heading("Invoice PDFs")
        invoices = Invoice.objects.order_by("contract_id")
        plain, ours = _against_plain([invoice.content for invoice in invoices[:_COMPARED]])
        report.figure("plain WeasyPrint call", f"{plain * 1000:.0f} ms each")
        report.figure("heatcrm", f"{ours * 1000:.0f} ms each")
        ids = iter(invoices.values_list("pk", flat=True))
        with processes.workers() as workers:
            first, second = workers
            _render(ids, 2 * _WARM_UP, workers)
            early = processes.resident_megabytes(first)
            alone = together = 0.0
            # In turns, since a virtual machine's speed drifts by more than the target allows.
            for _ in range(_ROUNDS):
                with processes.paused(second):
                    alone += _render(ids, for_one, workers)
                together += _render(ids, for_two, workers)
            late = processes.resident_megabytes(first)
        one, two = _ROUNDS * for_one / alone, _ROUNDS * for_two / together
        size = InvoiceFile.objects.aggregate(mean=Avg("pdf__size"))["mean"]
    report.figure("a file", f"{size / 1024:.0f} kB")
    report.figure("one worker, with storing and outbox", f"{one:.1f} a second")
    report.figure("two workers", f"{two:.1f} a second")
    report.target(
        "At least 1.4 times as fast as plain WeasyPrint",
        f"{plain / ours:.2f} times",
        met=plain >= 1.4 * ours,
    )
    report.target(
        "Two workers at least 1.8 times one", f"{two / one:.2f} times", met=two >= 1.8 * one
    )
    report.target(
        f"Memory flat (within a tenth) over {documents:,} documents",
        f"{early:.0f} MB, then {late:.0f} MB",
        met=late <= 1.1 * early,
    )
    report.target("The goal of 10 a second", f"{two:.1f} with two workers", met=two >= 10)


def _render(ids: Iterator[int], count: int, workers: Sequence[subprocess.Popen[bytes]]) -> float:
    """Queues that many invoices, waits for their files, and returns the seconds."""
    chosen, started = list(islice(ids, count)), time.perf_counter()
    for start in range(0, len(chosen), _PER_JOB):
        enqueue(make_pdfs, invoice_ids=chosen[start : start + _PER_JOB])
    processes.wait_while(Job.objects.filter(task=make_pdfs.name, finished_at=None).exists, workers)
    seconds = time.perf_counter() - started
    if InvoiceFile.objects.filter(pk__in=chosen).count() != len(chosen):
        sys.exit("Not every invoice got its file.")
    return seconds


def _against_plain(contents: Sequence[InvoiceContent]) -> tuple[float, float]:
    """Seconds each. Both are warmed up and take turns, in processes of their own."""
    connection.close()
    fork, plain, ours = multiprocessing.get_context("fork"), 0.0, 0.0
    with fork.Pool(1) as first, fork.Pool(1) as second:
        first.apply(_seconds, [_plain, contents[:4]])
        second.apply(_seconds, [markup.render_pdf, contents[:4]])
        for start in range(4, len(contents), 4):
            plain += first.apply(_seconds, [_plain, contents[start : start + 4]])
            ours += second.apply(_seconds, [markup.render_pdf, contents[start : start + 4]])
    return plain / (len(contents) - 4), ours / (len(contents) - 4)


def _seconds(
    render: Callable[[InvoiceContent], object], contents: Sequence[InvoiceContent]
) -> float:
    started = time.perf_counter()
    for content in contents:
        render(content)
    return time.perf_counter() - started


def _plain(content: InvoiceContent) -> None:
    """The same HTML, stylesheet and fonts, handed over as one document."""
    from weasyprint import HTML

    from core.pdf.engine import stylesheet
    from core.pdf.fetcher import FACES, FONTS

    css = stylesheet(content.seller.colour) + "".join(
        f'@font-face {{ font-family: Document; src: url("file://{FONTS / name}"); {descriptors} }}'
        for name, descriptors in FACES.items()
    )
    annex = markup.annex_html(content).partition("<body>")[2].partition("</body>")[0]
    html = markup.letter_html(content).replace("</head>", f"<style>{css}</style></head>")
    HTML(string=html.replace("</body>", f'<div class="annex">{annex}</div></body>')).write_pdf()
