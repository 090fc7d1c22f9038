"""What people are told while the database is busy or gone."""

import sqlite3
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

OUTAGES = (OperationalError, InterfaceError)


def is_busy(error: BaseException) -> bool:
    """Whether SQLite gave up waiting for its one writer."""
    return getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


def explain(error: BaseException) -> str:
    """For the command line."""
    if is_busy(error):
        return (
            "Eine längere Arbeit, etwa ein Import, belegt die Datenbank. "
            "Bitte wiederholen Sie den Befehl danach."
        )
    cause = str(error).partition("\n")[0]
    return (
        f"Die Datenbank antwortet nicht ({cause}). Sobald sie es wieder tut, können Sie den "
        "Befehl wiederholen."
    )


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's handler500, which also gets the errors of middleware."""
    error = sys.exception()
    if not isinstance(error, OUTAGES):
        return defaults.server_error(request)
    page = render_to_string("503.html", {"busy": is_busy(error)})
    return HttpResponse(page, status=503, headers={"Retry-After": "60"})
