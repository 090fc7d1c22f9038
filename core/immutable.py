"""Database triggers that refuse writes or take note of them, declared beside their models.

Every `migrate` installs them anew, so a migration that rebuilds a table cannot lose one.
A refused write raises IntegrityError on both databases.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from django.db import connection, models, transaction

_PREFIX = "guard_"
_LONGEST_POSTGRESQL_NAME = 63

Event = Literal["INSERT", "UPDATE", "DELETE"]


@dataclass(frozen=True)
class _Trigger:
    table: str
    event: Event
    when: str
    message: str
    lock: str = ""


@dataclass(frozen=True)
class _Watch:
    table: str
    event: Event
    columns: Sequence[str]
    into: type[models.Model]
    selects: Sequence[str]

    def condition(self, differs: str) -> str:
        changes = (f'NEW."{name}" {differs} OLD."{name}"' for name in self.columns)
        return " OR ".join(changes) if self.event == "UPDATE" else "1 = 1"

    @property
    def _fields(self) -> list[Any]:
        return [field for field in self.into._meta.concrete_fields if not field.primary_key]

    @property
    def _insert(self) -> str:
        columns = ", ".join(field.column for field in self._fields)
        return f"INSERT INTO {self.into._meta.db_table} ({columns})"

    @property
    def for_each_row(self) -> str:
        rows = {"INSERT": ["NEW"], "UPDATE": ["OLD", "NEW"], "DELETE": ["OLD"]}[self.event]
        selects = (sql.replace("ROW.", f"{row}.") for row in rows for sql in self.selects)
        return " ".join(f"{self._insert} {sql};" for sql in selects)

    @property
    def for_all_rows(self) -> str:
        """PostgreSQL's way for inserts, of which an import makes a million."""
        names = ", ".join(field.column for field in self._fields)
        typed = ", ".join(f"hit.{f.column}::{f.db_type(connection)}" for f in self._fields)
        return " ".join(
            f"{self._insert} SELECT DISTINCT {typed} FROM inserted, "
            f"LATERAL ({sql.replace('ROW.', 'inserted.')} OFFSET 0) AS hit ({names});"
            for sql in self.selects
        )


_triggers: dict[str, _Trigger | _Watch] = {}


def refuse(
    model: type[models.Model], event: Event, *, name: str, when: str, message: str, lock: str = ""
) -> None:
    """`when` is SQL over OLD and NEW that both databases understand; it may hold subqueries.

    A subquery does not see what a concurrent transaction has written. `lock` names a row, as
    `table WHERE …`, on which PostgreSQL makes such writers take turns. SQLite always does.
    """
    table = model._meta.db_table
    _triggers[f"{_PREFIX}{table}_{name}"] = _Trigger(table, event, when, message, lock)


def protect(model: type[models.Model], *, when: str = "1 = 1") -> None:
    """No UPDATE and no DELETE of the rows for which `when`, SQL over OLD, holds."""
    message = f"{model._meta.db_table}: this row is immutable"
    refuse(model, "UPDATE", name="update", when=when, message=message)
    refuse(model, "DELETE", name="delete", when=when, message=message)


def watch(
    model: type[models.Model],
    columns: Sequence[str],
    selects: Sequence[str],
    *,
    into: type[models.Model],
    only_updates: bool = False,
) -> None:
    """Adds what the SQL `selects` find to the table `into`, after a row is inserted, deleted, or
    changed in one of `columns`.

    They give that table's fields in order, without its key, and call the row `ROW`.
    For a change, they run for the old row and for the new one.
    """
    table = model._meta.db_table
    events: Sequence[Event] = ["UPDATE"] if only_updates else ["INSERT", "UPDATE", "DELETE"]
    for event in events:
        name = f"{_PREFIX}{table}_note_{event.lower()}"
        _triggers[name] = _Watch(table, event, columns, into, selects)


def installed_triggers() -> set[str]:
    postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgname FROM pg_trigger WHERE pg_table_is_visible(tgrelid)"
            if postgresql
            else "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        )
        return {name for (name,) in cursor.fetchall() if name.startswith(_PREFIX)}


def missing_triggers() -> set[str]:
    """Declared, but not in the database or switched off there."""
    if connection.vendor != "postgresql":
        return set(_triggers) - installed_triggers()
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgname FROM pg_trigger "
            "WHERE pg_table_is_visible(tgrelid) AND tgenabled IN ('O', 'A')"
        )
        working = {name for (name,) in cursor.fetchall()}
    return {name for name in _triggers if name[:_LONGEST_POSTGRESQL_NAME] not in working}


def drop_triggers() -> None:
    postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        for name in installed_triggers():
            cursor.execute(
                f'DROP FUNCTION "{name}" CASCADE' if postgresql else f'DROP TRIGGER "{name}"'
            )


@transaction.atomic
def install_triggers() -> None:
    drop_triggers()
    statements = _for_postgresql if connection.vendor == "postgresql" else _for_sqlite
    with connection.cursor() as cursor:
        for name, trigger in _triggers.items():
            for statement in statements(name, trigger):
                cursor.execute(statement)


@contextmanager
def lifted(guarded: Iterable[type[models.Model]]) -> Iterator[None]:
    """For erasing personal data. No other connection sees the tables without their triggers."""
    tables = {model._meta.db_table for model in guarded}
    names = [name for name, trigger in _triggers.items() if trigger.table in tables]
    postgresql = connection.vendor == "postgresql"
    with transaction.atomic(), connection.cursor() as cursor:
        for name in names:
            cursor.execute(
                f'DROP FUNCTION "{name}" CASCADE' if postgresql else f'DROP TRIGGER "{name}"'
            )
        yield
        for name in names:
            for statement in (_for_postgresql if postgresql else _for_sqlite)(
                name, _triggers[name]
            ):
                cursor.execute(statement)


def _for_sqlite(name: str, trigger: _Trigger | _Watch) -> list[str]:
    if isinstance(trigger, _Watch):
        return [
            f'CREATE TRIGGER "{name}" AFTER {trigger.event} ON "{trigger.table}" FOR EACH ROW '
            f"WHEN {trigger.condition('IS NOT')} BEGIN {trigger.for_each_row} END"
        ]
    return [
        f'CREATE TRIGGER "{name}" BEFORE {trigger.event} ON "{trigger.table}" FOR EACH ROW '
        f"WHEN {trigger.when} BEGIN SELECT RAISE(ABORT, '{trigger.message}'); END"
    ]


def _for_postgresql(name: str, trigger: _Trigger | _Watch) -> list[str]:
    if isinstance(trigger, _Watch):
        body, each = trigger.for_all_rows, "REFERENCING NEW TABLE AS inserted FOR EACH STATEMENT"
        if trigger.event != "INSERT":
            body = trigger.for_each_row
            each = f"FOR EACH ROW WHEN ({trigger.condition('IS DISTINCT FROM')})"
        # A plan is kept, and one made while the tables were small would go on reading them whole.
        return [
            f'CREATE OR REPLACE FUNCTION "{name}"() RETURNS trigger LANGUAGE plpgsql '
            "SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off "
            f"AS $$ BEGIN {body} RETURN NULL; END $$",
            f'CREATE TRIGGER "{name}" AFTER {trigger.event} ON "{trigger.table}" {each} '
            f'EXECUTE FUNCTION "{name}"()',
        ]
    row = "OLD" if trigger.event == "DELETE" else "NEW"
    lock = f"PERFORM 1 FROM {trigger.lock} FOR NO KEY UPDATE; " if trigger.lock else ""
    return [
        f'CREATE OR REPLACE FUNCTION "{name}"() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN '
        f"{lock}IF {trigger.when} THEN RAISE integrity_constraint_violation "
        f"USING MESSAGE = '{trigger.message}'; END IF; RETURN {row}; END $$",
        f'CREATE TRIGGER "{name}" BEFORE {trigger.event} ON "{trigger.table}" FOR EACH ROW '
        f'EXECUTE FUNCTION "{name}"()',
    ]
