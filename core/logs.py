"""Log lines without personal data.

An exception's text may quote a row, a path may hold a token, a query string a name, and a
library may log whatever it was given. So a line keeps where it happened and drops the values.
"""

import copy
import logging
import re
import traceback
from collections.abc import Iterator, Mapping
from typing import Any

_HIDDEN = "…"
_PERSONAL = re.compile(
    r"[^\s@]+@[^\s@]+"  # an e-mail address, or a URL with a password
    r"|\b[A-Z]{2}\d\d(?: ?[A-Z0-9]){11,30}\b"  # an IBAN
    r"|(?<![\w/])/\S+"  # a path
)
# Ours log keys and task names only.
_OWN_PACKAGES = (
    "billing", "commissioning", "contracts", "core", "customers", "meters", "networks", "office",
    "payments", "portal", "tariffs", "workflows",
)  # fmt: skip


class PrivateFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        record = copy.copy(record)
        record.msg, record.args, record.exc_text = _message(record), None, None
        return super().format(record)

    def formatException(self, exc_info: Any) -> str:
        return "\nwhich led to\n".join(reversed([_trace(error) for error in _chain(exc_info[1])]))


def _message(record: logging.LogRecord) -> str:
    if request := getattr(record, "request", None):
        match = getattr(request, "resolver_match", None)
        route = f"/{match.route}" if match else _HIDDEN
        return f"{getattr(record, 'status_code', '')} {getattr(request, 'method', '')} {route}"
    is_own = record.name.partition(".")[0] in _OWN_PACKAGES

    def harmless(value: object) -> object:
        if isinstance(value, BaseException):
            return _name(value)
        return value if is_own or isinstance(value, int | float) else _HIDDEN

    text = _name(record.msg) if isinstance(record.msg, BaseException) else str(record.msg)
    if isinstance(record.args, Mapping):
        text %= {key: harmless(value) for key, value in record.args.items()}
    elif record.args:
        text %= tuple(map(harmless, record.args))
    return _PERSONAL.sub(_HIDDEN, text)


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _trace(error: BaseException) -> str:
    return "".join(["Traceback:\n", *traceback.format_tb(error.__traceback__), _name(error)])


def _name(error: BaseException) -> str:
    """The class, with those codes that tell the cause without quoting a value."""
    codes = (
        getattr(error, "errno", None),
        getattr(error, "sqlite_errorname", None),
        getattr(error, "sqlstate", None),
        getattr(getattr(error, "diag", None), "constraint_name", None),
    )
    return " ".join([type(error).__name__, *(f"[{code}]" for code in codes if code)])
