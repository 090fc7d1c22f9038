import argparse
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection

from benchmarks import copies, seed
from benchmarks.processes import Cost
from benchmarks.report import Report
from benchmarks.servers import Postgres


class Bench:
    """What the parts share: the options, the report, and databases made from one seed."""

    def __init__(
        self, options: argparse.Namespace, postgres: Postgres, folder: Path, report: Report
    ) -> None:
        self.options, self.folder, self.report = options, folder, report
        self.small_run: tuple[int, Cost] | None = None
        """The bills and cost of the part `run`, which `scale` compares with."""
        self._postgres = postgres
        self._current = "seed"
        seed.install()
        connection.close()
        postgres.create("empty")
        postgres.create("examples", template="seed")
        seed.add_contracts(folder)

    @contextmanager
    def database(self, name: str, *, template: str = "") -> Iterator[None]:
        """This process and its children work on a copy of `template`, or of the current one."""
        before = self._current
        connection.close()
        self._use(self._postgres.create(name, template or before))
        yield
        self._use(before)
        self._postgres.drop(name)

    @contextmanager
    def contracts(self, name: str, at_least: int) -> Iterator[int]:
        """A database of whole copies of the seed. Yields how many contracts it has."""
        times = math.ceil(at_least / seed.CONTRACTS)
        with self.database(name, template="seed"):
            copies.multiply(times)
            yield times * seed.CONTRACTS

    def _use(self, name: str) -> None:
        connection.close()
        connection.settings_dict["NAME"] = self._postgres.database(name)
        os.environ["DATABASE_URL"] = self._postgres.url(name)
        self._current = name
