"""A real installation in a temporary folder, driven through its commands."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests.harness import clock

ROOT = Path(__file__).parent.parent


class Installation:
    def __init__(self, folder, **environment):
        inherited = {
            name: value
            for name, value in os.environ.items()
            if name not in ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
        }
        self.folder = Path(folder)
        self.environment = {
            **inherited,
            "HEATCRM_DATA_DIR": str(folder),
            **clock.environment(ROOT),
            **environment,
        }

    def run(self, *arguments, check=True):
        done = subprocess.run(
            [sys.executable, "-m", "heatcrm", *map(str, arguments)],
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert not (check and done.returncode), done.stderr
        return done

    def json(self, *arguments):
        return json.loads(self.run(*arguments, "--json").stdout)

    def python(self, code):
        """What the code prints, run with the installation's models imported."""
        return self.run("shell", "--verbosity", "0", "--command", code).stdout.strip()

    @contextmanager
    def running(self, module, *arguments):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        with subprocess.Popen(command, env=self.environment, stdout=subprocess.DEVNULL) as process:
            try:
                yield process
            finally:
                process.terminate()


@contextmanager
def empty_database(like=None):
    """The settings for a new database of the kind that the tests run on.

    `like` is the URL of a PostgreSQL database to copy.
    """
    url = os.environ.get("DATABASE_URL")
    if not url:
        yield {}
        return
    name = f"test_heatcrm_{os.getpid()}_{time.monotonic_ns()}"
    parts = urlsplit(url)
    with psycopg.connect(url, autocommit=True) as server:
        template = f"TEMPLATE {urlsplit(like).path[1:]}" if like else ""
        server.execute(f"CREATE DATABASE {name} {template}")
        try:
            yield {"DATABASE_URL": f"postgres://{parts.netloc}/{name}?{parts.query}"}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    """The condition's first true value. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.2)
    return value
