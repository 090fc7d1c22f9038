"""Finding records by typed words."""

import logging
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any, TypeVar

from django.core.exceptions import FieldError
from django.db import DatabaseError, connection, transaction
from django.db.models import ForeignKey, Model, Q, QuerySet
from django.db.models.query import EmptyQuerySet

from core import folding, registry, spelling
from core.access import visible
from core.models import Note, User
from core.registry import Searchable

logger = logging.getLogger(__name__)

_Rows = TypeVar("_Rows", bound=QuerySet[Any, Any])
_MOST_WORDS = 6
_TRIGRAM = 3
_FEW = 300
_WORD, _SPELLING = "WORD", "SPELLING{}"
_CODES = re.compile(r"(^|_)(number|place|reference|iban|email|postcode|id|code|username|filename)$")
"""Columns that are compared as typed. In all others, spelling and accents do not count."""
# For a frequent word the planner would read all hits or rows, unaware of what folding case costs.
_BY_INDEX = """
    SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
    SELECT hits{further} FROM (SELECT ARRAY({first}) AS hits OFFSET 0) AS longest;
    RESET enable_seqscan; RESET enable_hashjoin; RESET enable_mergejoin
"""

_also_indexed: list[tuple[type[Model], str]] = [(Note, "text")]


def matching(
    rows: _Rows,
    fields: Sequence[str],
    text: str,
    *,
    sources: Mapping[str, str] | None = None,
    rare: int = 10_000,
    at_start: bool = False,
) -> _Rows:
    """The rows in which every word stands in one of the fields; with `at_start`, begins a word.

    `sources` names, for a field that is an annotation, the column that its values come from.
    A word with at most `rare` hits is looked up by index; for the others, the first rows will do.
    """
    words = _words(text)
    if connection.vendor == "postgresql" and fields:
        columns = [(sources or {}).get(field, field) for field in fields]
        key, model, columns = _nearest(rows.model, columns)
        keys, others = _candidates(model, tuple(columns), words, rare, at_start)
        if keys is not None:
            if keys and others and key != "pk" and not sources:
                near = _with_all(model._base_manager.filter(pk__in=keys), others, columns, at_start)
                keys, others = set(near.order_by().values_list("pk", flat=True)), []
            if not keys:
                return rows.none()
            rows, words = rows.filter(**{f"{key}__in": keys}), words if sources else others
    return _with_all(rows, words, fields, at_start)


def _words(text: str) -> list[str]:
    return spelling.words(text[:200])[:_MOST_WORDS]


def _with_all(rows: _Rows, words: Sequence[str], fields: Sequence[str], at_start: bool) -> _Rows:
    for word in words:
        rows = rows.filter(_holding(word, spelling.spellings(word), fields, at_start))
    return rows


def _holding(word: str, folded: Sequence[str], fields: Sequence[str], at_start: bool) -> Q:
    """`folded` are the word's spellings. One that no index finds is not worth folding each row."""
    is_folded = at_start or len(word) >= _TRIGRAM or word.startswith(" ")
    texts = [field for field in fields if is_folded and not _CODES.search(field)]
    ways = [("startswith", ""), ("contains", " "), ("contains", "-")]
    pairs = (
        (f"{field}__folded__{how}", before + one)
        for one, field, (how, before) in product(
            folded, texts, ways if at_start else [("contains", "")]
        )
    )
    codes = [field for field in fields if field not in texts]
    return Q(*pairs, _connector=Q.OR) | _holding_as_typed(word, codes, at_start)


def _holding_as_typed(word: str, fields: Sequence[str], at_start: bool) -> Q:
    lookup, spellings = "icontains", {word}
    if connection.vendor == "sqlite" and not word.isascii():
        # SQLite ignores case in ASCII only, so "öztürk" would miss "Öztürk".
        spellings = {word, word.lower(), word.capitalize(), word.upper()}
    elif connection.vendor == "postgresql" and len(word) < _TRIGRAM and not at_start:
        # No index helps here, and trying each spelling is quicker than folding each row's case.
        cases = ({c for c in (one, one.lower(), one.upper()) if len(c) == 1} for one in word)
        lookup, spellings = "contains", set(map("".join, product(*cases)))
    ways = [("istartswith", ""), (lookup, " "), (lookup, "-")] if at_start else [(lookup, "")]
    pairs = (
        (f"{field}__{how}", before + one)
        for one, field, (how, before) in product(sorted(spellings), fields, ways)
    )
    return Q(*pairs, _connector=Q.OR)


def _nearest(model: type[Model], columns: list[str]) -> tuple[str, type[Model], list[str]]:
    """A list of readings is searched by its meters' columns, and there are far fewer of those."""
    steps = [column.partition("__") for column in columns]
    for field in model._meta.fields:
        if isinstance(field, ForeignKey) and all(a == field.name and b for a, _, b in steps):
            return field.name, field.target_field.model, [rest for _, _, rest in steps]
    return "pk", model, columns


def _candidates(
    model: type[Model], columns: tuple[str, ...], words: Sequence[str], rare: int, at_start: bool
) -> tuple[set[Any] | None, list[str]]:
    """The keys that the rare words have in common, or None; and the words that remain to check."""
    hits = _indexed_hits(model, columns, words, rare + 1, at_start)
    complete = {word: set(keys) for word, keys in hits.items() if len(keys) <= rare}
    others = [word for word in words if word not in complete]
    return set.intersection(*complete.values()) if complete else None, others


def _indexed_hits(
    model: type[Model], columns: tuple[str, ...], words: Sequence[str], limit: int, at_start: bool
) -> dict[str, list[Any]]:
    """Up to `limit` keys, in no order, for each word that was looked up in an index.

    The longest word is likely the rarest. If it has few hits, the others are not looked up.
    """
    asked = sorted((one for one in words if at_start or len(one) >= _TRIGRAM), key=len)[::-1]
    if connection.vendor != "postgresql" or not asked:
        return {}
    lookups = [_lookup_of(word, model, columns, limit, at_start) for word in asked]
    if not (usable := [lookup for lookup in lookups if lookup]):
        return {}
    first, *others = usable
    further = "".join(
        f", CASE WHEN cardinality(hits) >= {min(limit, _FEW)} THEN ARRAY({sql}) END"
        for sql, _ in others
    )
    with connection.cursor() as cursor:
        cursor.execute(
            _BY_INDEX.format(first=first[0], further=further),
            [pattern for _, patterns in (*others, first) for pattern in patterns],
        )
        while cursor.description is None:
            cursor.nextset()
        found = zip(asked, cursor.fetchone(), strict=True)
    return {word: keys for word, keys in found if keys is not None}


def _lookup_of(
    word: str, model: type[Model], columns: tuple[str, ...], limit: int, at_start: bool
) -> tuple[str, list[str]] | None:
    """The SQL and patterns that find the word in all its spellings."""
    folded = spelling.spellings(word)
    if (query := _lookup(model, columns, limit, at_start, len(folded))) is None:
        return None
    texts = {_WORD: word} | {_SPELLING.format(n): one for n, one in enumerate(folded)}
    escaped = connection.ops.prep_for_like_query
    return query[0], [
        re.sub(r"[A-Z]+[0-9]*", lambda found: escaped(texts[found[0]]), pattern)
        for pattern in query[1]
    ]


@cache
def _lookup(
    model: type[Model], columns: tuple[str, ...], limit: int, at_start: bool, spellings: int
) -> tuple[str, Sequence[Any]] | None:
    """The SQL and patterns that find placeholders. Building them takes longer than running them.

    Each table is asked by itself, since no index serves an OR that spans a join.
    """
    by_table = defaultdict(list)
    for column in columns:
        by_table[column.rpartition("__")[0]].append(column)
    keys = model._base_manager.order_by().values_list("pk")
    folded = [_SPELLING.format(n) for n in range(spellings)]
    try:
        first, *others = (
            keys.filter(_holding(_WORD, folded, own, at_start)) for own in by_table.values()
        )
    except FieldError:  # an annotation without a source
        return None
    return first.union(*others, all=True)[:limit].query.sql_with_params()


def find(searchable: Searchable, text: str, user: User, limit: int) -> list[Any]:
    """A record whose first search field is the text comes first."""
    if 0 < len(text) < searchable.shortest:
        return []
    rows, named_by = searchable.model._default_manager.all(), searchable.fields[0]
    text = text.replace("\0", "")
    names = _some_hits(searchable, text, user, limit)
    keys = [key for key, name in names.items() if name == text]
    if len(names) == limit:
        # Both comparisons, for whichever of them the column has an index.
        exact = rows.filter(**{named_by: text, f"{named_by}__iexact": text})
        keys = list(visible(exact, user).values_list("pk", flat=True)[:limit])
    if searchable.phone and (digits := spelling.phone_digits(text)):
        callers = rows.filter(**{f"{searchable.phone}__digits__contains": digits}).order_by()
        keys += visible(callers, user).values_list("pk", flat=True)[:limit]
    if not (keys := list(dict.fromkeys([*keys, *names]))[:limit]):
        return []
    found = (rows.select_related(*searchable.related) if searchable.related else rows).in_bulk(keys)
    return [found[key] for key in keys if key in found]


def _some_hits(searchable: Searchable, text: str, user: User, limit: int) -> dict[Any, object]:
    """Their keys and first fields. Of a frequent word's hits, any will do.

    One or two letters stand in almost anything, so they find only the words that they begin.
    """
    model, fields, words = searchable.model, tuple(searchable.fields), _words(text)
    rows, at_start = model._default_manager.all(), len(text) < _TRIGRAM and text.isalpha()

    keys = None
    if len(words) == 1:
        keys = _indexed_hits(model, fields, words, _FEW, at_start).get(words[0])
    if keys == []:
        return {}
    if keys:
        # With a LIMIT, PostgreSQL would walk the index of the order until it meets these keys.
        found = list(visible(rows.filter(pk__in=keys), user).values_list("pk", fields[0]))
        if len(found) >= limit or len(keys) < _FEW:
            return dict(found[:limit])
    hits = matching(rows, fields, text, rare=2 * _FEW, at_start=at_start)
    if isinstance(hits, EmptyQuerySet):
        return {}
    return dict(visible(hits, user).values_list("pk", fields[0])[:limit])


def index(model: type[Model], *fields: str) -> None:
    """For a large table's columns that only a list searches. The search box's have an index."""
    _also_indexed.extend((model, field) for field in fields)


def install_indexes() -> None:
    """Trigram indexes, where PostgreSQL has them. Without, a search reads the whole table."""
    if connection.vendor != "postgresql":
        return
    kinds = registry.searchables.values()
    columns = [(kind.model, field) for kind in kinds for field in kind.fields if "__" not in field]
    wanted = [(kind.model, kind.phone, "digits", folding.DIGITS) for kind in kinds if kind.phone]
    wanted += [
        (model, field, "search", "UPPER({0}::text)")
        if _CODES.search(field)
        else (model, field, "folded", folding.POSTGRESQL_FOLDED)
        for model, field in (*columns, *_also_indexed)
    ]
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for model, field, prefix, expression in wanted:
                table, indexed = model._meta.db_table, expression.format(f'"{field}"')
                if prefix == "folded":
                    cursor.execute(f'DROP INDEX IF EXISTS "search_{table}_{field}"')
                # Each search reads the pending list whole, so it is kept short.
                cursor.execute(
                    f'CREATE INDEX IF NOT EXISTS "{prefix}_{table}_{field}" ON "{table}" '
                    f"USING gin (({indexed}) gin_trgm_ops) WITH (gin_pending_list_limit = 256)"
                )
    except DatabaseError as error:
        logger.warning("No search indexes, so large tables will be searched slowly: %s", error)
