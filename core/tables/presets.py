"""The values that the user gives for what a table lacks."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from core.errors import Refused
from core.tables.cells import BadValue, clean
from core.tables.columns import Column
from core.tables.headings import Heading
from core.tables.matching import Matcher, UnclearHeadings
from core.tables.wording import heading_key

Slot = tuple[str, Hashable]

_OF_ONE_ROW = re.compile(r"(.+?) ?@ ?([0-9]{1,7})")


class Presets:
    """People type German, whatever the file does: 18.000 is eighteen thousand."""

    def __init__(self, values: Mapping[str, str], matcher: Matcher) -> None:
        self._matcher = matcher
        self._typed = values
        self.for_all: dict[Slot, tuple[Any, str]] = {}
        """Each value with the unit that was typed behind it."""
        for name, text in values.items():
            if not _OF_ONE_ROW.fullmatch(name):
                column, variant = self._named(name)
                if (given := _parsed(name, column, text))[0] is not None:
                    self.for_all[column.key, variant] = given

    def by_row(self, headings: Iterable[Heading]) -> dict[int, dict[Slot, tuple[Any, str]]]:
        """A cell is named by its column, or by the file's own heading."""
        own = {heading_key(h.text): (h.column, h.variant) for h in headings if h.column}
        cells: dict[int, dict[Slot, tuple[Any, str]]] = defaultdict(dict)
        for name, text in self._typed.items():
            if found := _OF_ONE_ROW.fullmatch(name):
                column, variant = own.get(heading_key(found[1])) or self._named(found[1])
                cells[int(found[2])][column.key, variant] = _parsed(name, column, text)
        return dict(cells)

    def _named(self, name: str) -> tuple[Column, Hashable]:
        try:
            match = self._matcher.named(name)
        except UnclearHeadings as refusal:
            raise Refused(refusal.message, field="set") from None
        assert match.column
        return match.column, match.variant


def _parsed(name: str, column: Column, text: str) -> tuple[Any, str]:
    try:
        return column.typed(clean(text))
    except BadValue as bad:
        raise Refused(f"Vorgabe für „{name}“: {bad.message}", field="set") from None
