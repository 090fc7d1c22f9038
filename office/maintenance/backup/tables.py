"""Rows as lists of JSON values that are the same from SQLite and from PostgreSQL.

This works on columns, below the models, so that no default, `auto_now` or custom field can
change a value on its way.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import connection, models

from core import bulk

Row = list[Any]
_Convert = Callable[[Any], Any]

_ROWS_AT_ONCE = 1000
_MICROSECOND = timedelta(microseconds=1)


class Table:
    def __init__(self, model: type[models.Model]) -> None:
        self.name = model._meta.db_table
        self._key = model._meta.auto_field
        self._order = model._meta.pk_fields
        self._fields = {
            str(field.column): field
            for field in model._meta.local_concrete_fields
            if not getattr(field, "generated", False)
        }
        self.columns = sorted(self._fields)

    def file_names(self, rows: Sequence[Row]) -> Iterator[str]:
        for place, column in enumerate(self.columns):
            if isinstance(self._fields[column], models.FileField):
                yield from (row[place] for row in rows if row[place])

    def read(self) -> Iterator[list[Row]]:
        converters = [_to_json(self._fields[column]) for column in self.columns]
        order = _listed([str(field.column) for field in self._order])
        with connection.chunked_cursor() as cursor:
            cursor.execute(f'SELECT {_listed(self.columns)} FROM "{self.name}" ORDER BY {order}')
            while rows := cursor.fetchmany(_ROWS_AT_ONCE):
                yield _converted(rows, converters)

    def write(self, columns: Sequence[str], rows: Sequence[Row]) -> None:
        rows = _converted(rows, [_to_database(self._fields[column]) for column in columns])
        bulk.insert_values(self.name, columns, rows)

    def clear(self) -> None:
        with connection.cursor() as cursor:
            cursor.execute(f'DELETE FROM "{self.name}"')

    def last_id(self) -> int:
        if self._key is None:
            return 0
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute(
                    "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                    [f'"{self.name}"', self._key.column],
                )
            else:
                cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [self.name])
            return cursor.fetchone()[0] or 0

    def continue_after(self, last_id: int) -> None:
        if self._key is None:
            return
        with connection.cursor() as cursor:
            cursor.execute(f'SELECT MAX("{self._key.column}") FROM "{self.name}"')
            last_id = max(last_id, cursor.fetchone()[0] or 0)
            if connection.vendor == "postgresql":
                cursor.execute(
                    "SELECT setval(pg_get_serial_sequence(%s, %s), %s, %s)",
                    [f'"{self.name}"', self._key.column, max(last_id, 1), last_id > 0],
                )
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [self.name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [self.name, last_id])


def tables_of(apps: Apps) -> dict[str, Table]:
    stored = (
        Table(model)
        for model in apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    )
    return {table.name: table for table in sorted(stored, key=lambda table: table.name)}


def _listed(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


def _converted(rows: Sequence[Sequence[Any]], converters: Sequence[_Convert | None]) -> list[Row]:
    copies = [list(row) for row in rows]
    for place, convert in enumerate(converters):
        if convert:
            for row in copies:
                if row[place] is not None:
                    row[place] = convert(row[place])
    return copies


def _kind(field: Any) -> str:
    return _kind(field.target_field) if field.is_relation else str(field.get_internal_type())


def _to_json(field: Any) -> _Convert | None:
    match _kind(field):
        case "DateTimeField":
            return _in_utc
        case "DateField" | "TimeField" | "GenericIPAddressField":
            return str
        case "BooleanField":
            return bool
        case "DecimalField":
            places = field.decimal_places
            # SQLite returns a float, of which fifteen digits are true.
            return lambda n: f"{Decimal(f'{n:.15g}' if isinstance(n, float) else n):.{places}f}"
        case "JSONField":
            # As Django spells it, since a trigger on SQLite compares the text.
            return lambda text: json.dumps(json.loads(text))
        case "UUIDField":
            return lambda value: UUID(str(value)).hex
        case "BinaryField":
            return lambda value: bytes(value).hex()
        case "DurationField":
            return lambda value: value // _MICROSECOND if isinstance(value, timedelta) else value
    return None


def _in_utc(moment: datetime) -> str:
    """Without an offset, as SQLite stores it; Django's PostgreSQL connections are in UTC."""
    return str(moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment)


def _to_database(field: Any) -> _Convert | None:
    match _kind(field):
        case "BinaryField":
            return bytes.fromhex
        case "DurationField" if connection.vendor == "postgresql":
            return lambda value: value * _MICROSECOND
    return None
