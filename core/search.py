"""Finding records by typed words."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Q, QuerySet

from core.access import visible
from core.models import User
from core.registry import Searchable

_Rows = TypeVar("_Rows", bound=QuerySet[Any, Any])
_MOST_WORDS = 6


def matching(rows: _Rows, fields: Sequence[str], text: str) -> _Rows:
    """The rows in which every word stands in one of the fields."""
    for word in text[:200].replace("\0", "").replace(",", " ").split()[:_MOST_WORDS]:
        found = Q()
        for spelling in _spellings(word):
            for field in fields:
                found |= Q(**{f"{field}__icontains": spelling})
        rows = rows.filter(found)
    return rows


def _spellings(word: str) -> set[str]:
    # SQLite ignores case in ASCII only, so "öztürk" would miss "Öztürk".
    if word.isascii() or connection.vendor != "sqlite":
        return {word}
    return {word, word.lower(), word.capitalize(), word.upper()}


def find(searchable: Searchable, text: str, user: User, limit: int) -> list[Any]:
    """A record whose first search field is the text comes first."""
    rows = visible(searchable.model._default_manager.all(), user)
    if searchable.related:
        rows = rows.select_related(*searchable.related)
    exact = list(rows.filter(**{searchable.fields[0]: text.replace("\0", "")})[:limit])
    others = matching(rows, searchable.fields, text)[:limit]
    return [*exact, *(record for record in others if record not in exact)][:limit]
