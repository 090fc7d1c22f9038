"""Settles 12.345 and 01/02/2024 from the other cells of the column, else of the file."""

from collections.abc import Iterable, Sequence

from core.tables.cells import Cell, clean, day_evidence, number_evidence
from core.tables.columns import Column


class Evidence:
    """What the spellings in a whole table show."""

    def __init__(
        self, rows: Iterable[list[Cell]], columns: Sequence[tuple[int, Column]], separator: str
    ) -> None:
        self._comma_separated = separator == ","
        self._kinds = {column.key: column.kind for _, column in columns}
        self._seen: dict[str, set[str]] = {column.key: set() for _, column in columns}
        typed = [(position, column) for position, column in columns if column.kind != "text"]
        for cells in rows:
            for position, column in typed:
                cell = cells[position] if position < len(cells) else ""
                if not isinstance(cell, str):
                    continue
                if column.kind == "day":
                    if "/" in cell:
                        self._seen[column.key].add(day_evidence(clean(cell)))
                elif "," in cell or "." in cell:
                    figure = column.without_unit(column.split(clean(cell))[0])
                    self._seen[column.key].add(number_evidence(figure))

    def style(self, column: Column, *, has_comma: bool) -> str:
        """The style in which to read an ambiguous cell, or "" if the file does not settle it."""
        seen = self._seen[column.key] - {""}
        if not seen - {"comma"}:
            alike = (self._seen[key] for key, kind in self._kinds.items() if kind == column.kind)
            seen = set().union(*alike) - {""}
        if column.kind == "day":
            return next(iter(seen)) if len(seen) == 1 else ""
        return self._number_style(seen, has_comma=has_comma)

    def has_only_three_decimals(self, column: Column) -> bool:
        """Whether every comma in the column could as well separate thousands."""
        return self._seen[column.key] - {""} == {"comma"}

    def _number_style(self, seen: set[str], *, has_comma: bool) -> str:
        if "en-grouped" in seen:
            return "" if "de" in seen else "en"
        if "de" in seen:
            # Someone who types both 1,5 and 1.5 still never means thousands by a comma.
            return "de" if has_comma or "en" not in seen else ""
        if "en" in seen:
            return "en" if self._comma_separated or "comma" not in seen else ""
        # English Excel, which writes 12,345 for thousands, separates its fields by commas.
        return "de" if "comma" in seen and not self._comma_separated else ""
