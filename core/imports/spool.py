"""Sorts more rows than fit into memory, in a temporary SQLite file."""

import pickle
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from core.tables import Row

SortKey = Callable[[Row], tuple[str, int]]


def sorted_chunks(rows: Iterable[Row], key: SortKey, size: int) -> Iterator[list[Row]]:
    """`key` gives a group and a place in it. A chunk ends between groups, short of ten sizes."""
    names: list[str] = []

    def packed() -> Iterator[tuple[str, int, int, bytes]]:
        for row in rows:
            if not names:
                names.extend(row.values)
            yield *key(row), row.number, pickle.dumps((row.units, *row.values.values()))

    # An empty name gives a private database that SQLite keeps on disk once it grows, and removes.
    with closing(sqlite3.connect("")) as spool:
        spool.execute("CREATE TABLE spool (name TEXT, place INTEGER, number INTEGER, cells BLOB)")
        spool.executemany("INSERT INTO spool VALUES (?, ?, ?, ?)", packed())
        chunk: list[Row] = []
        previous = None
        ordered = spool.execute(
            "SELECT name, number, cells FROM spool ORDER BY name, place, number"
        )
        for group, number, cells in ordered:
            if len(chunk) >= (size if group != previous else 10 * size):
                yield chunk
                chunk = []
            units, *values = pickle.loads(cells)
            chunk.append(Row(number, dict(zip(names, values, strict=True)), units))
            previous = group
        if chunk:
            yield chunk
