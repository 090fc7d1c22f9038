"""The units that a heading or a cell may name."""

import re

from core.tables.cells import folded

MONEY = frozenset(("€", "ct", "T€"))

_UNITS = {
    folded(unit): unit
    for unit in (
        *("W", "kW", "MW", "Wh", "kWh", "MWh", "GWh", "MJ", "GJ", "m³", "l", "m³/h", "l/h"),
        *("°C", "°F", "K", "€", "ct", "T€", "%", "m²"),
    )
} | {"euro": "€", "cent": "ct", "cbm": "m³", "qm": "m²", "gradc": "°C"}
_UNIT_LAST = re.compile(r"([-+−]?[0-9][0-9.,'’ –—-]{0,30}?) ?([^\W\d].{0,5}|[€%])")
_UNIT_FIRST = re.compile(r"(€|EUR) ?([-+−]?[0-9].{0,30})")


def unit_named(text: str) -> str:
    """The usual spelling of the unit that `text` is, or ""."""
    return _UNITS.get(folded(re.sub(r"^\W*in\s", "", text)), "")


def number_and_unit(text: str) -> tuple[str, str]:
    """Splits "251,88 MWh". A text without a known unit comes back whole."""
    if (found := _UNIT_LAST.fullmatch(text)) and (unit := unit_named(found[2])):
        return found[1], unit
    if found := _UNIT_FIRST.fullmatch(text):
        return found[2], "€"
    return text, ""
