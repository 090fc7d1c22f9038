"""The price check of whole tariffs."""

import hashlib
import pickle
from collections.abc import Sequence
from typing import NamedTuple

from django.core.cache import cache

from tariffs.engine.book import PriceBook
from tariffs.engine.check import Checked, check_prices, clause_warnings
from tariffs.engine.terms import Component
from tariffs.queries import SourceStore

_KEPT_SECONDS = 24 * 3600


class Section(NamedTuple):
    book: PriceBook
    warnings: list[tuple[Component, str]]
    flagged: list[Checked]
    rest: list[Checked]


def of_books(books: Sequence[PriceBook], store: SourceStore | None = None) -> list[Section]:
    """Every price ever released is derived anew. So the result is kept under a hash of all that
    it follows from, and any change to a clause, price or index value misses it."""
    store = store or SourceStore(history for book in books for history in book.histories())
    # The books' pickle would also hold what their shared terms have worked out so far.
    digest = hashlib.sha256(repr(books).encode() + pickle.dumps(store))
    key = f"price-check-2:{digest.hexdigest()}"
    sections: list[Section] | None = cache.get(key)
    if sections is None:
        sections = [_section(book, store) for book in books]
        cache.set(key, sections, _KEPT_SECONDS)
    return sections


def _section(book: PriceBook, store: SourceStore) -> Section:
    histories = book.histories()
    checked = [one for history in histories for one in check_prices(history, store.of(history))]
    return Section(
        book,
        [(h.component, warning) for h in histories for warning in clause_warnings(h.component)],
        [one for one in checked if one.stands_out],
        [one for one in checked if not one.stands_out],
    )
