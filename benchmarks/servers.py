"""The benchmark's own databases and its own Redis. Nothing else on the machine is touched."""

import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

import psycopg

_SETTINGS = ("server_version", "shared_buffers", "work_mem", "fsync", "autovacuum")


class Postgres:
    def __init__(self, url: str, *, keep: bool) -> None:
        self._url, self._keep = urlsplit(url), keep
        self._prefix = f"heatcrm_benchmark_{secrets.token_hex(3)}_"
        self._made: list[str] = []
        try:
            self._server = psycopg.connect(url, autocommit=True)
        except psycopg.Error as error:
            sys.exit(f"PostgreSQL does not answer; name yours with --postgres URL.\n{error}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for name in list(self._made):
            self.drop(name)
        self._server.close()

    def url(self, name: str) -> str:
        query = f"?{self._url.query}" if self._url.query else ""
        return f"postgres://{self._url.netloc}/{self.database(name)}{query}"

    def database(self, name: str) -> str:
        return self._prefix + name

    def create(self, name: str, template: str = "") -> str:
        source = self.database(template) if template else "template0"
        # The default strategy writes every page to the log as well.
        how = " STRATEGY FILE_COPY" if self._server.info.server_version >= 150_000 else ""
        self._server.execute(
            f"CREATE DATABASE {self.database(name)} TEMPLATE {source} ENCODING 'UTF8'{how}"
        )
        self._made.append(name)
        return name

    def drop(self, name: str) -> None:
        self._made.remove(name)
        if self._keep:
            print(f"Kept: {self.database(name)}")
        else:
            self._server.execute(f"DROP DATABASE {self.database(name)} WITH (FORCE)")

    def describe(self) -> str:
        values = (self._server.execute(f"SHOW {name}").fetchall()[0][0] for name in _SETTINGS)
        return "PostgreSQL: " + ", ".join(map(" ".join, zip(_SETTINGS, values, strict=True)))


@contextmanager
def redis(folder: Path) -> Iterator[str]:
    if not shutil.which("redis-server"):
        sys.exit("The benchmark starts a Redis of its own and needs redis-server on the PATH.")
    socket = folder / "redis.sock"
    line = ["redis-server", "--port", "0", "--unixsocket", str(socket), "--save", ""]
    with subprocess.Popen(line, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            while not socket.exists():
                if server.poll() is not None:
                    sys.exit("redis-server did not start.")
                time.sleep(0.05)
            yield f"redis+socket://{socket}"
        finally:
            server.terminate()
