"""A rigged installation, as the tests drive it from outside."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager, suppress

import psycopg

from tests.processes import Installation, wait_for


class Site(Installation):
    def __init__(self, folder, **environment):
        super().__init__(
            folder, DJANGO_SETTINGS_MODULE="tests.operation.rig.settings", **environment
        )

    def step(self, call):
        return self.python(f"from tests.operation.rig import steps; steps.{call}")

    def finish(self, *commands):
        return json.loads(self.step(f"finish(*{commands!r})"))

    def ask(self, query):
        """The first value of the answer, read without starting Django."""
        url = self.environment.get("DATABASE_URL")
        with closing(
            psycopg.connect(url) if url else sqlite3.connect(self.folder / "heatcrm.sqlite3")
        ) as database:
            return database.execute(query).fetchone()[0]

    @contextmanager
    def start(self, command, *, within=(), **environment):
        """At the end, the process is killed together with its children."""
        with subprocess.Popen(
            [*within, sys.executable, "-m", *command.split()],
            env={**self.environment, **environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                if process.returncode is None:
                    with suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)

    def wait_until(self, sign, process):
        wait_for(lambda: (self.folder / sign).exists() or process.poll() is not None)
        assert (self.folder / sign).exists(), process.stdout.read()

    def let_go(self):
        (self.folder / "go").touch()
