"""Inserting many rows at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper

_Row = TypeVar("_Row", bound=models.Model)
_TAKEN_AS_THEY_ARE = (
    models.BooleanField,
    models.CharField,
    models.ForeignKey,
    models.IntegerField,
    models.TextField,
)
_REMOVABLE = """
    SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),
           format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass, conname,
                  pg_get_constraintdef(oid))
    FROM pg_constraint WHERE conrelid = ANY(%(tables)s::regclass[]) AND contype = 'f'
    UNION ALL
    SELECT format('DROP INDEX %%s', indexrelid::regclass), pg_get_indexdef(indexrelid)
    FROM pg_index WHERE indrelid = ANY(%(tables)s::regclass[])
        AND indexrelid NOT IN (SELECT conindid FROM pg_constraint)
"""


def insert(rows: Iterable[_Row]) -> list[_Row]:
    """Like `bulk_create` for new rows of plain values, which get their keys.

    On PostgreSQL it uses COPY, at a fraction of the Python time. Triggers and constraints apply.
    """
    rows, connection = list(rows), connections[DEFAULT_DB_ALIAS]
    if not rows:
        return rows
    model = type(rows[0])
    if connection.vendor != "postgresql":
        return model._base_manager.bulk_create(rows)
    fields = model._meta.concrete_fields
    readers = [_reader(field, connection) for field in fields]
    with connection.cursor() as cursor:
        _assign_keys(cursor, [row for row in rows if row.pk is None])
    values = ([read(row) for read in readers] for row in rows)
    insert_values(model._meta.db_table, [str(field.column) for field in fields], values)
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
    return rows


def insert_values(table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Writes values that are ready for the database, past the model and its defaults."""
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.ops.quote_name
    target = f"{quoted(table)} ({', '.join(map(quoted, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", list(rows))


@contextmanager
def indexed_afterwards(tables: Iterable[str]) -> Iterator[None]:
    """For filling whole tables, in a transaction. PostgreSQL then builds their indexes and checks
    their foreign keys once, at the end, instead of keeping a pending check for each row."""
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "postgresql":
        yield
        return
    connection.check_constraints()  # a table with pending checks cannot be altered
    with connection.cursor() as cursor:
        cursor.execute(_REMOVABLE, {"tables": [connection.ops.quote_name(one) for one in tables]})
        statements = cursor.fetchall()
        for removing, _ in statements:
            cursor.execute(removing)
        yield
        for _, restoring in reversed(statements):
            cursor.execute(restoring)


def _assign_keys(cursor: Any, rows: Sequence[models.Model]) -> None:
    if not rows:
        return
    meta = rows[0]._meta
    cursor.execute(
        "SELECT nextval((SELECT pg_get_serial_sequence(%s, %s)::regclass)) "
        "FROM generate_series(1, %s)",
        [meta.db_table, meta.pk.column, len(rows)],
    )
    for row, (key,) in zip(rows, cursor.fetchall(), strict=True):
        row.pk = key


def _reader(field: Any, connection: BaseDatabaseWrapper) -> Callable[[models.Model], Any]:
    is_day = type(field) is models.DateField and not (field.auto_now or field.auto_now_add)
    if is_day or isinstance(field, _TAKEN_AS_THEY_ARE):
        return attrgetter(field.attname)
    return lambda row: field.get_db_prep_save(field.pre_save(row, True), connection)
