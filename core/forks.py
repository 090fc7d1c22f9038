"""Lets a command use more than one core."""

import logging
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from django.db import connection, connections

logger = logging.getLogger(__name__)

Work = Callable[[], Iterable[object]]


def available() -> int:
    """How many processes can work at once. Only Linux's system libraries stand a fork."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1


@contextmanager
def beside(count: int, work: Work) -> Iterator[None]:
    """Goes through `work()` in each of `count` copies of this process, which must have one thread.

    A copy may fail or be killed unnoticed, so the block must itself do whatever is left over.
    """
    if count < 1 or sys.platform != "linux" or connection.in_atomic_block:
        yield
        return
    connections.close_all()  # a socket cannot be shared
    fork = multiprocessing.get_context("fork")
    copies = [fork.Process(target=_assist, args=(work, os.getpid())) for _ in range(count)]
    try:
        with suppress(OSError):  # no memory for another process, or no permission
            for copy in copies:
                copy.start()
        yield
    except BaseException:
        for copy in filter(lambda copy: copy.pid, copies):
            copy.terminate()
        raise
    finally:
        for copy in filter(lambda copy: copy.pid, copies):
            copy.join()


def _assist(work: Work, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    os.nice(10)  # pages come first
    try:
        for _ in work():
            if os.getppid() != parent:
                break
    except Exception as error:
        logger.warning("An assisting process has given up: %s", type(error).__name__)
    finally:
        connections.close_all()
