"""Every run of the tests starts at the same moment, from which the clock runs on.

A test that moves the clock with `time_machine` finds it there again afterwards.
"""

import os
import time
from datetime import UTC, datetime
from pathlib import Path

import time_machine

START = datetime(2026, 12, 21, 8, tzinfo=UTC)


def pytest_configure(config):
    """Before the tests are imported, and for all threads, the live server's too."""
    journey = time_machine.travel(START.timestamp())
    journey.start()
    config.add_cleanup(journey.stop)


def environment(python_path):
    """The variables that give another Python process the clock as it stands here."""
    if not time_machine.escape_hatch.is_travelling():
        return {"PYTHONPATH": str(python_path)}
    return {
        "PYTHONPATH": f"{python_path}{os.pathsep}{Path(__file__).parent / 'startup'}",
        "TEST_CLOCK_AHEAD": str(time.time() - time_machine.escape_hatch.time.time()),
    }
