"""An input's window by the names of its months. What is stored is their distance from an anchor."""

from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.description import month_name
from tariffs.forms.editor.shapes import Values, kind_of

_ADJUSTS, _OFFSET = kind_of(codec.COMPONENT, "adjusts"), kind_of(codec.INPUT, "first")
_OFFERED = range(-36, 18)
"""Months from January of the adjustment's year."""


def adjustment_months(values: Values) -> list[int]:
    try:
        return [month for month, _ in _ADJUSTS.read(values.get("adjusts", ""))]
    except Refused:
        return []


def anchor_month(entry: Values, adjusted_in: list[int]) -> int | None:
    """The month that counts as 0, for the year's first adjustment. None without any."""
    return 1 if entry.get("anchor") == "jahr" else next(iter(adjusted_in), None)


def choices(entry: Values, attribute: str, anchor: int | None) -> dict[str, str]:
    offsets = {month - (anchor or 1) + 1 for month in _OFFERED}
    if (chosen := _offset(entry, attribute)) is not None:
        offsets.add(chosen)
    names = {str(offset): _name(offset, anchor) for offset in sorted(offsets)}
    if entry.get("window") == "stand" and entry.get("anchor") != "jahr":
        del names["0"]
        names = {"0": "Tag der Anpassung", **names}
    return {"": "Bitte wählen", **names}


def keep_months(entry: Values, anchor: int | None) -> None:
    """Keeps the months that were chosen by name when the adjustment dates or the anchor change."""
    named_for = _offset(entry, "named_for")
    on_the_day = entry.get("window") == "stand" and _offset(entry, "first") == 0
    if anchor and named_for and not on_the_day:
        for attribute in ("first", "last"):
            if (offset := _offset(entry, attribute)) is not None:
                entry[attribute] = str(offset + named_for - anchor)


def _offset(entry: Values, attribute: str) -> int | None:
    try:
        return int(_OFFSET.read(entry.get(attribute, "")))
    except Refused:
        return None


def _name(offset: int, anchor: int | None) -> str:
    if anchor is None:
        side = "vor" if offset < 0 else "nach"
        return f"{abs(offset)}. Monat {side} der Anpassung" if offset else "Monat der Anpassung"
    return month_name(anchor - 1 + offset)
