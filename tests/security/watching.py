import re
from contextlib import contextmanager

from django.db import connection


@contextmanager
def writes():
    """The statements that change anything but the count of attempts. A file has a row too."""
    seen = []

    def watch(execute, sql, *rest):
        if not re.match(r"[\s(]*(SELECT|SAVEPOINT|RELEASE|ROLLBACK)", sql):
            seen.extend([] if "core_attempts" in sql else [sql[:80]])
        return execute(sql, *rest)

    with connection.execute_wrapper(watch):
        yield seen
