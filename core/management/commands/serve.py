import os
import signal
import subprocess
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.conf import settings
from django.db import connection
from waitress.server import create_server

from core import commands, first_start, schema, serving
from core.errors import Refused

_LARGEST_REQUEST = 300 * 2**20
# A person waits for this, and holds one of few threads meanwhile.
_SQLITE_WAIT_SECONDS = 15


class Command(commands.Command):
    help = "Serves heatcrm, with the embedded worker and schedule unless REDIS_URL is set."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
        parser.add_argument(
            "--host", default="127.0.0.1", metavar="ADDRESS", help="default: 127.0.0.1"
        )
        parser.add_argument("--threads", type=int, default=8, metavar="N", help="default: 8")

    def handle(self, *, host: str, port: int, threads: int, **_: Any) -> None:
        if "HEATCRM_URL" not in os.environ:
            # The worker writes links into mails, so it must know the port too.
            os.environ["HEATCRM_URL"] = settings.SITE_URL = f"http://127.0.0.1:{port}"
        schema.migrate_if_unused(self.note)
        is_new = first_start.is_pending()
        connection.close()
        if connection.vendor == "sqlite":
            connection.settings_dict["OPTIONS"]["timeout"] = _SQLITE_WAIT_SECONDS
        try:
            server = create_server(
                serving.application(),
                host=host,
                port=port,
                threads=threads,
                max_request_body_size=_LARGEST_REQUEST,
                # Behind a proxy, Django reads its headers itself.
                clear_untrusted_proxy_headers=not (
                    settings.PROXIES or settings.SECURE_SSL_REDIRECT
                ),
            )
        except (OSError, ValueError) as error:
            raise Refused(
                f"Der Server kann {host}:{port} nicht öffnen ({error}). "
                "Wählen Sie mit --port einen freien Port."
            ) from error
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        with _embedded_worker() if settings.JOB_RUNNER == "embedded" else nullcontext():
            self.stdout.write(f"heatcrm läuft auf http://{host}:{port}/ (Ende mit Strg+C)")
            if is_new:
                self.stdout.write(
                    f"Es gibt noch keinen Benutzer. Öffnen Sie {settings.SITE_URL}/einrichten/\n"
                    f"Einrichtungscode: {first_start.code()}"
                )
            self.stdout.flush()
            server.run()


@contextmanager
def _embedded_worker() -> Iterator[None]:
    """A child process, so that long jobs slow no request. It is restarted if it dies."""
    stop = threading.Event()

    def supervise() -> None:
        command = [sys.executable, "-m", "heatcrm", "worker", "--parent", str(os.getpid())]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        while not stop.is_set():
            with subprocess.Popen(command, env=environment) as worker:
                while not stop.wait(1) and worker.poll() is None:
                    pass
                worker.terminate()

    thread = threading.Thread(target=supervise)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
