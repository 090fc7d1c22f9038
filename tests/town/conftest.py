"""Says after the run how often each mishap has happened, also where several processes share it."""

import os
import sys
from collections import Counter

from django.db import connection

_counts = Counter()

if connection.vendor == "sqlite":
    # A town repeats more statements than the 128 that are kept prepared by default.
    connection.settings_dict["OPTIONS"]["cached_statements"] = 4000


def pytest_runtest_logreport(report):
    if report.when == "call":
        if report.failed and "TOWN_COUNT" in os.environ:
            sys.stdout.write(f"\n{report.longreprtext}\n")  # without waiting for the other seeds
        _counts.update(dict(report.user_properties).get("mishaps", {}))


def pytest_terminal_summary(terminalreporter):
    if _counts:
        terminalreporter.section("what happened in the towns")
        for name, count in sorted(_counts.items()):
            terminalreporter.line(f"{count or 'NEVER':>6}  {name}")
