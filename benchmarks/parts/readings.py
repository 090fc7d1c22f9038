"""A takeover into an empty installation: the contracts, then a hundred readings for each."""

import json
import math
import sys
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from benchmarks import processes, seed
from benchmarks.bench import Bench
from benchmarks.processes import Cost

_PER_METER, _DAYS_APART = 100, 18
_START = seed.TODAY - timedelta(_PER_METER * _DAYS_APART + 1)


def measure(bench: Bench) -> None:
    report, meters = bench.report, math.ceil(bench.options.readings / _PER_METER)
    count, path = meters * _PER_METER, bench.folder / "import.csv"
    with bench.database("readings", template="examples"):
        report.heading(f"{count:,} readings of {meters:,} meters")
        contracts = _imported("import_contracts", path, _contract_lines(meters), meters)
        report.figure("import_contracts", contracts)
        cost = _imported("import_readings", path, _reading_lines(meters), count)
        report.figure("import_readings", cost)
    per_million = cost.seconds * 1_000_000 / count
    report.target(
        "A million readings take at most 120 s", f"{per_million:.0f} s", met=per_million <= 120
    )
    report.target("In at most 300 MB", f"{cost.megabytes:.0f} MB", met=cost.megabytes <= 300)


def _imported(command: str, path: Path, lines: Iterator[str], expected: int) -> Cost:
    with path.open("w", encoding="cp1252") as stream:
        stream.writelines(lines)
    cost, output = processes.command(command, path, "--json")
    if (created := json.loads(output)["created"]) != expected:
        sys.exit(f"{command} created {created} records, not {expected}.")
    return cost


def _contract_lines(count: int) -> Iterator[str]:
    yield (
        "Vertragsnummer;Kundennummer;Name;Straße;PLZ;Ort;Abnahmestelle;Tarif;Lieferbeginn;"
        "Leistung kW;Zählernummer;Größe;Einheit;Einbaustand\n"
    )
    for n in range(count):
        yield (
            f"V-{n};K-{n};Familie Müller {n};Musterstraße {n};01234;Musterstadt;A-{n};"
            f"kehl-huehnerbund;{_START:%d.%m.%Y};12;{n:08};1,5;MWh;0\n"
        )


def _reading_lines(meters: int) -> Iterator[str]:
    """Round by round and the newest first, so that no meter's readings stand together."""
    yield "Zählernummer;Datum;Stand\n"
    for days in range(_PER_METER * _DAYS_APART, 0, -_DAYS_APART):
        day = f"{_START + timedelta(days):%d.%m.%Y}"
        for n in range(meters):
            kwh = days * (30 + n % 20)
            yield f"{n:08};{day};{kwh // 1000},{kwh % 1000:03}\n"
