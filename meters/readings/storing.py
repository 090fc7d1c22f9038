"""Inserts readings several times faster than `bulk_create`, which imports of a million need."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connections, router

from core import bulk
from meters.models import Reading
from meters.readings.books import Row

_PLAIN = (type(None), str, int)


def insert(rows: Sequence[Row]) -> None:
    if not rows:
        return
    connection = connections[router.db_for_write(Reading)]
    by_name = {field.attname: field for field in Reading._meta.concrete_fields}
    fields = [by_name[name] for name in Row._fields[1:]]
    prepared: Iterable[list[Any]] = (
        [
            value if type(value) in _PLAIN else field.get_db_prep_save(value, connection)
            for field, value in zip(fields, row[1:], strict=True)
        ]
        for row in rows
    )
    bulk.insert_values(Reading._meta.db_table, [field.attname for field in fields], prepared)
