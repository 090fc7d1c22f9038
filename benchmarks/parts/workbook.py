"""Moving in: a workbook with a contract and twelve readings in each row, in two sizes."""

import json
import sys
from datetime import date
from pathlib import Path

from openpyxl import Workbook

from benchmarks import processes, seed
from benchmarks.bench import Bench
from benchmarks.processes import Cost
from core import german

_YEAR = seed.TODAY.year - 1


def measure(bench: Bench) -> None:
    report, count = bench.report, bench.options.houses
    report.heading(f"A workbook of {count:,} contracts with twelve readings across")
    small, large = (_imported(bench, rows) for rows in (count, 10 * count))
    report.figure(f"{count:,} rows", small)
    report.figure(f"{10 * count:,} rows", large)
    report.target("In at most 300 MB", f"{small.megabytes:.0f} MB", met=small.megabytes <= 300)
    ratio = large.cpu / small.cpu
    report.target(
        "Ten times the rows take at most 11 times the CPU", f"{ratio:.1f}", met=ratio <= 11
    )


def _imported(bench: Bench, rows: int) -> Cost:
    write(path := bench.folder / "workbook.xlsx", rows)
    with bench.database("workbook", template="examples"):
        cost, output = processes.command("import_contracts", path, "--json", *answers())
    result = json.loads(output)
    if result["created"] != rows or result["skipped"] or "in_review" in result:
        sys.exit(f"import_contracts did not take all {rows} rows whole: {output[:500]}")
    return cost


def answers() -> list[str]:
    given = (f"Abgerechnet bis=31.12.{_YEAR - 1}", "Tarif=kehl-huehnerbund", "Einheit=kWh")
    return [f"--set={answer}" for answer in (*given, "Gezahlte Abschläge=alle")]


def write(path: Path, rows: int) -> None:
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Abrechnung")
    house = ["Name", "Straße", "PLZ Ort", "Anschluss seit", "kW", "Zähler-Nr.", "Abschlag"]
    sheet.append([*house, "Anfangsstand", *(month[:3] for month in german.MONTHS)])
    for n in range(rows):
        address = [f"Familie Müller {n}", f"Musterstraße {n}", "01234 Musterstadt"]
        readings = [50_000 + month * (1200 + n % 300) for month in range(13)]
        sheet.append([*address, date(2015, 10, 1), 15, f"{n:08}", 185, *readings])
    book.save(path)
