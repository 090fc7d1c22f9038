import logging
import os
import time
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from core import commands
from core.jobs import runner

logger = logging.getLogger(__name__)


class Command(commands.Command):
    help = "Runs jobs and the schedule without Redis. `serve` starts one by itself."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--once", action="store_true", help="stop when no job waits")
        # Only for `serve`, whose worker stops when that process is gone.
        parser.add_argument("--parent", type=int, help=SUPPRESS)

    def handle(self, *, once: bool, parent: int | None, **_: Any) -> None:
        if once:
            runner.tick(timezone.now())
            runner.run_pending()
            return
        next_tick = 0.0
        try:
            while parent is None or os.getppid() == parent:
                try:
                    if time.monotonic() >= next_tick:
                        runner.tick(timezone.now())
                        next_tick = time.monotonic() + settings.TICK_SECONDS
                    if not runner.run_next():
                        time.sleep(0.3)
                except (DatabaseError, InterfaceError) as error:
                    logger.warning("The database does not answer: %s", type(error).__name__)
                    connection.close()
                    time.sleep(2)
        except KeyboardInterrupt:
            pass
