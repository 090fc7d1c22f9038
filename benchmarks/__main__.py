"""Measures heatcrm against its speed targets. Exits with 1 if one is missed."""

import argparse
import importlib
import os
import sys
import tempfile
from pathlib import Path

import django

from benchmarks import servers
from benchmarks.report import Report

_PARTS = ("debits", "run", "readings", "workbook", "scale", "pdfs")
_SIZES = (
    ("bills", 10_000, "run: contracts to bill"),
    ("contracts", 100_000, "scale: contracts for the large run and the pages"),
    ("requests", 20, "scale: requests per page"),
    ("debits", 10_000, "debits: items in the batch"),
    ("readings", 1_000_000, "readings: rows in the file, 100 per meter"),
    ("houses", 2_000, "workbook: rows of the smaller one"),
    ("documents", 1_000, "pdfs: invoices that one worker renders"),
)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(_PARTS)}; or all")
    for name, default, text in _SIZES:
        parser.add_argument(
            f"--{name}", type=int, default=default, metavar="N", help=f"{text} ({default:,})"
        )
    parser.add_argument(
        "--postgres",
        default="postgres:///postgres",
        metavar="URL",
        help="a PostgreSQL on which you may create databases (%(default)s)",
    )
    parser.add_argument(
        "--no-upkeep", action="store_true", help="scale: leave out verify, backup and restore"
    )
    parser.add_argument("--keep", action="store_true", help="keep the databases, for profiling")
    options = parser.parse_args()
    if unknown := set(options.parts) - {*_PARTS, "all"}:
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if min(getattr(options, name) for name, _, _ in _SIZES) < 1:
        parser.error("sizes start at 1")
    if not options.parts or "all" in options.parts:
        options.parts = _PARTS
    return options


def main() -> int:
    options, report = _options(), Report()
    for name in list(os.environ):
        if name.startswith(("HEATCRM_", "EMAIL_", "GENESIS_")):
            del os.environ[name]
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.redis(Path(folder)) as redis_url,
        servers.Postgres(options.postgres, keep=options.keep) as postgres,
    ):
        os.environ.update(
            DJANGO_SETTINGS_MODULE="heatcrm.settings",
            HEATCRM_DATA_DIR=folder,
            DATABASE_URL=postgres.url(postgres.create("seed")),
            REDIS_URL=redis_url,
        )
        django.setup()
        from benchmarks.bench import Bench

        report.begin(postgres.describe())
        bench = Bench(options, postgres, Path(folder), report)
        for part in options.parts:
            importlib.import_module(f"benchmarks.parts.{part}").measure(bench)
    return report.end()


if __name__ == "__main__":
    sys.exit(main())
