"""A list's page, without counting or joining all the rows that are not shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.db.models.query import ModelIterable

LOOK_AHEAD = 1000
_LAST_PAGE = 10**7


@dataclass(frozen=True)
class Sheet:
    records: Sequence[Any]
    number: int
    size: int
    count: int
    """Of the whole list, or only as far as was looked."""
    is_counted: bool

    @property
    def pages(self) -> int:
        return _pages(self.count, self.size)


def sheet(rows: QuerySet[Any] | list[Any], asked: str, size: int, *, count: bool = False) -> Sheet:
    """A long list is counted only on request. A number past the end gives the last page."""
    number = int(asked) if asked.isascii() and asked.isdigit() and len(asked) < 20 else 1
    number = min(max(number, 1), _LAST_PAGE)
    if not isinstance(rows, list) and _is_of_plain_records(rows):
        rows, start = _in_stable_order(rows), (number - 1) * size
        keys = list(rows.values_list("pk", flat=True)[start : start + LOOK_AHEAD + 1])
        if keys or number == 1:
            found = {row.pk: row for row in rows.order_by().filter(pk__in=keys[:size])}
            records = [found[key] for key in keys[:size] if key in found]
            if len(keys) <= LOOK_AHEAD:
                return Sheet(records, number, size, start + len(keys), is_counted=True)
            return Sheet(
                records, number, size, rows.count() if count else start + LOOK_AHEAD, count
            )
    total = len(rows) if isinstance(rows, list) else rows.count()
    number = min(number, _pages(total, size))
    return Sheet(list(rows[(number - 1) * size : number * size]), number, size, total, True)


def _pages(count: int, size: int) -> int:
    return max(1, -(-count // size))


def _is_of_plain_records(rows: QuerySet[Any]) -> bool:
    query = rows.query
    special = query.is_sliced or query.combinator or query.distinct or query.group_by
    return rows._iterable_class is ModelIterable and not special


def _in_stable_order(rows: QuerySet[Any]) -> QuerySet[Any]:
    """Rows that sort alike could otherwise show up on two pages, and others on none."""
    terms = rows.query.order_by or rows.model._meta.ordering or ()
    last = str(terms[-1]) if terms else ""
    unique = {"pk", *(field.name for field in rows.model._meta.fields if field.unique)}
    if last.lstrip("-") in unique:
        return rows
    return rows.order_by(*terms, "-pk" if last.startswith("-") else "pk")
