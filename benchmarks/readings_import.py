"""Imports invented contracts and readings through the commands, into a database of its own.

    python benchmarks/readings_import.py [--contracts N] [--readings N] [--help]

Exits with 1 if the readings take more than 2 minutes a million, or more than 300 MB.
"""

import argparse
import csv
import json
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
SECONDS_PER_MILLION = 120
MEGABYTES = 300
DAYS_READ = 1800


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.wall:6.1f} s wall, {self.cpu:6.1f} s CPU, {self.megabytes:4.0f} MB"


def command(environment: dict[str, str], *arguments: object) -> Cost:
    started = time.perf_counter()
    line = [sys.executable, str(MANAGE), *map(str, arguments)]
    with subprocess.Popen(line, env=environment, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments[0]} failed")
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - started, cpu, usage.ru_maxrss / 1024, output)


def contract_lines(count: int, start: date) -> Iterator[str]:
    yield (
        "Vertragsnummer;Kundennummer;Name;Straße;PLZ;Ort;Abnahmestelle;Tarif;Lieferbeginn;"
        "Leistung kW;Zählernummer;Größe;Einheit;Einbaustand\n"
    )
    for n in range(count):
        yield (
            f"V-{n};K-{n};Familie Müller {n};Musterstraße {n};01234;Musterstadt;A-{n};"
            f"kehl-huehnerbund;{start:%d.%m.%Y};12;{n:08};1,5;MWh;0\n"
        )


def reading_lines(meters: int, rounds: int, start: date) -> Iterator[str]:
    """Round by round and the newest first, so that no meter's readings stand together."""
    yield "Zählernummer;Datum;Stand\n"
    for days in range(DAYS_READ // rounds * rounds, 0, -(DAYS_READ // rounds)):
        day = f"{start + timedelta(days):%d.%m.%Y}"
        for n in range(meters):
            kwh = days * (30 + n % 20)
            yield f"{n:08};{day};{kwh // 1000},{kwh % 1000:03}\n"


def bare_insert(source: Path, target: Path) -> float:
    """CPU seconds for the least that any import does: read the rows and store them unchecked."""
    started = time.process_time()
    with source.open(encoding="cp1252") as stream, closing(sqlite3.connect(target)) as database:
        database.execute("CREATE TABLE reading (meter, day, value, UNIQUE (meter, day))")
        rows = csv.reader(stream, delimiter=";")
        database.executemany("INSERT INTO reading VALUES (?, ?, ?)", rows)
        database.commit()
    return time.process_time() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=10_000)
    parser.add_argument("--readings", type=int, default=1_000_000)
    parser.add_argument("--again", action="store_true", help="import the readings twice")
    parser.add_argument("--database-url", default="", help="an empty PostgreSQL database")
    options = parser.parse_args()
    rounds = options.readings // options.contracts
    if not 1 <= rounds <= DAYS_READ:
        parser.error(f"each contract needs 1 to {DAYS_READ} readings")
    count = rounds * options.contracts
    start = date.today() - timedelta(DAYS_READ + 1)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        environment = os.environ | {
            "HEATCRM_DATA_DIR": name,
            "DATABASE_URL": options.database_url,
            "REDIS_URL": "",
        }
        contracts, readings = folder / "contracts.csv", folder / "readings.csv"
        with contracts.open("w", encoding="cp1252") as stream:
            stream.writelines(contract_lines(options.contracts, start))
        with readings.open("w", encoding="cp1252") as stream:
            stream.writelines(reading_lines(options.contracts, rounds, start))
        command(environment, "migrate")
        command(environment, "load_examples")

        def imported(name: str, path: Path, key: str, expected: int) -> Cost:
            cost = command(environment, name, path, "--json")
            if (found := json.loads(cost.output)[key]) != expected:
                sys.exit(f"{name}: {found} {key}, not {expected}")
            print(f"{name:17}{expected:10,} {key:10}{cost}", flush=True)
            return cost

        imported("import_contracts", contracts, "created", options.contracts)
        cost = imported("import_readings", readings, "created", count)
        if options.again:
            imported("import_readings", readings, "unchanged", count)
        bare = bare_insert(readings, folder / "bare.sqlite3")

    print(f"The readings take {cost.cpu / bare:.0f} times the CPU of a bare insert ({bare:.1f} s).")
    allowed = SECONDS_PER_MILLION * max(count / 1_000_000, 1)
    return int(cost.wall > allowed or cost.megabytes > MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
