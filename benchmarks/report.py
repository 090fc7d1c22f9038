import os
import platform
import re
from pathlib import Path


class Report:
    """Prints as it goes, so that an interrupted benchmark still shows what it measured."""

    def __init__(self) -> None:
        self._met: list[bool] = []

    def begin(self, database: str) -> None:
        print(f"{os.cpu_count()} cores, {_processor()}; Python {platform.python_version()}")
        print(database, flush=True)

    def heading(self, text: str) -> None:
        print(f"\n{text} (load average {os.getloadavg()[0]:.1f})", flush=True)

    def figure(self, label: str, value: object) -> None:
        print(f"         {label:46}{value}", flush=True)

    def target(self, wording: str, value: object, *, met: bool) -> None:
        self._met.append(met)
        print(f"  {'met' if met else 'MISSED':7}{wording}: {value}", flush=True)

    def end(self) -> int:
        print(f"\n{sum(self._met)} of {len(self._met)} targets met.")
        return 0 if all(self._met) else 1


def _processor() -> str:
    facts = Path("/proc/cpuinfo")
    named = facts.exists() and re.search(r"model name\s*: (.+)", facts.read_text())
    return named[1] if named else platform.machine()
