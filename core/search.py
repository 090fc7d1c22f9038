"""Finding records by typed words."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, TypeVar

from django.core.exceptions import FieldError
from django.db import DatabaseError, connection, transaction
from django.db.models import ForeignKey, Model, Q, QuerySet

from core import registry
from core.access import visible
from core.models import User
from core.registry import Searchable

logger = logging.getLogger(__name__)

_Rows = TypeVar("_Rows", bound=QuerySet[Any, Any])
_MOST_WORDS = 6
_TRIGRAM = 3

_also_indexed: list[tuple[type[Model], str]] = []


def matching(
    rows: _Rows,
    fields: Sequence[str],
    text: str,
    *,
    sources: Mapping[str, str] | None = None,
    rare: int = 10_000,
) -> _Rows:
    """The rows in which every word stands in one of the fields.

    `sources` names, for a field that is an annotation, the column that its values come from.
    A word with at most `rare` hits is looked up by index; for the others, the first rows will do.
    """
    words = text[:200].replace("\0", "").replace(",", " ").split()[:_MOST_WORDS]
    if connection.vendor == "postgresql" and fields:
        columns = [(sources or {}).get(field, field) for field in fields]
        long_words = [word for word in words if len(word) >= _TRIGRAM]
        key, model, columns = _nearest(rows.model, columns)
        if (keys := _candidates(model, columns, long_words, rare)) is not None:
            rows = rows.filter(**{f"{key}__in": keys})
    for word in words:
        rows = rows.filter(_holding(word, fields))
    return rows


def _holding(word: str, fields: Sequence[str]) -> Q:
    lookup, spellings = "icontains", {word}
    if connection.vendor == "sqlite" and not word.isascii():
        # SQLite ignores case in ASCII only, so "öztürk" would miss "Öztürk".
        spellings = {word, word.lower(), word.capitalize(), word.upper()}
    elif connection.vendor == "postgresql" and len(word) < _TRIGRAM:
        # No index helps here, and trying each spelling is quicker than folding each row's case.
        cases = ({c for c in (one, one.lower(), one.upper()) if len(c) == 1} for one in word)
        lookup, spellings = "contains", set(map("".join, product(*cases)))
    pairs = ((f"{field}__{lookup}", one) for one in sorted(spellings) for field in fields)
    return Q(*pairs, _connector=Q.OR)


def _nearest(model: type[Model], columns: list[str]) -> tuple[str, type[Model], list[str]]:
    """A list of readings is searched by its meters' columns, and there are far fewer of those."""
    steps = [column.partition("__") for column in columns]
    for field in model._meta.fields:
        if isinstance(field, ForeignKey) and all(a == field.name and b for a, _, b in steps):
            return field.name, field.target_field.model, [rest for _, _, rest in steps]
    return "pk", model, columns


def _candidates(
    model: type[Model], columns: Sequence[str], words: Sequence[str], rare: int
) -> set[Any] | None:
    """The keys that all rare words have in common; None if no word is rare.

    Each table is asked by itself, since no index serves an OR that spans a join.
    """
    if not words:
        return None
    by_table = defaultdict(list)
    for column in columns:
        by_table[column.rpartition("__")[0]].append(column)
    keys = model._base_manager.order_by().values_list("pk")
    arrays, parameters = [], list[Any]()
    for word in words:
        try:
            first, *others = (keys.filter(_holding(word, own)) for own in by_table.values())
        except FieldError:  # an annotation without a source
            return None
        sql, values = first.union(*others, all=True)[: rare + 1].query.sql_with_params()
        arrays.append(f"ARRAY({sql})")
        parameters += values
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(arrays)}", parameters)
        complete = [set(hits) for hits in cursor.fetchone() if len(hits) <= rare]
    return set.intersection(*complete) if complete else None


def find(searchable: Searchable, text: str, user: User, limit: int) -> list[Any]:
    """A record whose first search field is the text comes first."""
    if 0 < len(text) < searchable.shortest:
        return []
    rows = visible(searchable.model._default_manager.all(), user)
    others = list(matching(rows, searchable.fields, text, rare=1000).values_list("pk")[:limit])
    if not others:
        return []
    exact = rows.filter(**{searchable.fields[0]: text.replace("\0", "")}).values_list("pk")[:limit]
    keys = list(dict.fromkeys(key for (key,) in (*exact, *others)))[:limit]
    records = searchable.model._default_manager.all()
    found = (
        records.select_related(*searchable.related) if searchable.related else records
    ).in_bulk(keys)
    return [found[key] for key in keys if key in found]


def index(model: type[Model], *fields: str) -> None:
    """For a large table's columns that only a list searches. The search box's have an index."""
    _also_indexed.extend((model, field) for field in fields)


def install_indexes() -> None:
    """Trigram indexes, where PostgreSQL has them. Without, a search reads the whole table."""
    if connection.vendor != "postgresql":
        return
    wanted = [
        (kind.model, field) for kind in registry.searchables.values() for field in kind.fields
    ]
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for model, field in (*wanted, *_also_indexed):
                if "__" not in field:
                    table = model._meta.db_table
                    # Each search reads the pending list whole, so it is kept short.
                    cursor.execute(
                        f'CREATE INDEX IF NOT EXISTS "search_{table}_{field}" ON "{table}" '
                        f'USING gin (UPPER("{field}"::text) gin_trgm_ops) '
                        "WITH (gin_pending_list_limit = 256)"
                    )
    except DatabaseError as error:
        logger.warning("No search indexes, so large tables will be searched slowly: %s", error)
