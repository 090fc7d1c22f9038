"""RIG_STOP and RIG_MARK are `module:function:n`. Before the function's nth call, RIG_MARK writes
the file `marked` into the data folder. RIG_STOP writes `stopped` and waits for the file `go`.

RIG_ASSISTANT makes a part of each contract. The forked assistant of `bill` stops inside its first,
and `bill` itself starts only then.

PDFs are laid out only with RIG_REAL_PDFS.
"""

import os
import pkgutil
from datetime import timedelta
from functools import wraps
from itertools import count

from django.apps import AppConfig
from django.conf import settings

from tests.operation.rig import printer
from tests.processes import wait_for


def stop():
    (settings.DATA_DIR / "pid").write_text(str(os.getpid()))
    (settings.DATA_DIR / "stopped").touch()
    wait_for((settings.DATA_DIR / "go").exists)


def _mark():
    (settings.DATA_DIR / "marked").touch()


def _before_call(point, action):
    owner, name, nth = point.split(":")
    owner = pkgutil.resolve_name(owner)
    function, calls = getattr(owner, name), count(1)

    @wraps(function)
    def rigged(*args, **kwargs):
        if next(calls) == int(nth):
            action()
        return function(*args, **kwargs)

    setattr(owner, name, rigged)


def _stop_the_assistant():
    leader, stopped = os.getpid(), settings.DATA_DIR / "stopped"
    _before_call(
        "billing.runs.execution:_do_part:1",
        lambda: os.getpid() == leader and wait_for(stopped.exists),
    )
    _before_call(
        "billing.invoices.storage:book_invoices:1", lambda: os.getpid() != leader and stop()
    )


class Rig(AppConfig):
    name = "tests.operation.rig"

    def ready(self):
        from billing.runs import execution
        from core.jobs import queue, runner
        from core.pdf import engine

        execution.CHUNK_SIZE = 2
        # One worker at a time, which ticks only between jobs: a running job is a dead one.
        runner.SILENCE = timedelta(0)
        queue._schedule.clear()
        if not os.environ.get("RIG_REAL_PDFS"):
            engine._written = printer.written
        for variable, action in (("RIG_STOP", stop), ("RIG_MARK", _mark)):
            if point := os.environ.get(variable):
                _before_call(point, action)
        if os.environ.get("RIG_ASSISTANT"):
            execution.CHUNK_SIZE = 1
            _stop_the_assistant()
