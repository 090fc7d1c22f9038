"""Runs heatcrm's commands and says what they cost.

This file is also the program that starts them: a child inherits its parent's peak memory, so it
needs a small parent.
"""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class Cost(NamedTuple):
    seconds: float
    cpu: float
    """Of the command and its children, without the database server."""
    megabytes: float
    """The peak of its largest process."""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu:.1f} s of Python CPU, {self.megabytes:.0f} MB)"


def command(*arguments: object) -> tuple[Cost, str]:
    """With start-up. Returns the cost and the standard output."""
    with tempfile.NamedTemporaryFile("r") as figures:
        line = [sys.executable, "-I", __file__, figures.name, sys.executable, "manage.py"]
        done = subprocess.run(
            [*line, *map(str, arguments)], cwd=ROOT, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(f"{arguments[0]} failed:\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}")
        return Cost(*json.load(figures)), done.stdout


@contextmanager
def background(*arguments: object) -> Iterator[subprocess.Popen[bytes]]:
    line, nowhere = [sys.executable, *map(str, arguments)], subprocess.DEVNULL
    with subprocess.Popen(line, cwd=ROOT, stdout=nowhere, stderr=nowhere) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def server() -> Iterator[int]:
    """`serve`, on the port that is yielded."""
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        port = listener.getsockname()[1]
    with background("manage.py", "serve", "--port", port) as process:
        while True:
            with socket.socket() as visitor:
                if visitor.connect_ex(("127.0.0.1", port)) == 0:
                    break
            if process.poll() is not None:
                sys.exit("The server has ended.")
            time.sleep(0.2)
        yield port


@contextmanager
def workers() -> Iterator[tuple[subprocess.Popen[bytes], subprocess.Popen[bytes]]]:
    """Two Celery workers of one process each."""
    line = ("-m", "celery", "-A", "heatcrm", "worker", "--pool", "solo", "--without-mingle", "-n")
    with background(*line, "first") as first, background(*line, "second") as second:
        yield first, second


def wait_while(busy: Callable[[], bool], workers: Iterable[subprocess.Popen[bytes]]) -> None:
    while busy():
        if any(worker.poll() is not None for worker in workers):
            sys.exit("A Celery worker has ended.")
        time.sleep(0.2)


@contextmanager
def paused(process: subprocess.Popen[bytes]) -> Iterator[None]:
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def resident_megabytes(process: subprocess.Popen[bytes]) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process.pid)])) / 1024


def _measure(figures: str, *line: str) -> int:
    started = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(line[0], line, os.environ), 0)
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    cost = [time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak]
    Path(figures).write_text(json.dumps(cost))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(_measure(*sys.argv[1:]))
