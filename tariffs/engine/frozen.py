"""A derivation as the JSON that is stored with its price."""

import json
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from tariffs.engine.book import Derivation, InputValue, RowDerivation

_NUMBERS = ("value", "base", "price", "previous_price", "fuel_share")


def freeze(derivation: Derivation | None) -> dict[str, Any]:
    if derivation is None:
        return {}
    return {"format": 1, **json.loads(json.dumps(asdict(derivation), default="{:f}".format))}


def thaw(stored: dict[str, Any]) -> Derivation | None:
    if not stored:
        return None
    return Derivation(
        stored["formula"],
        tuple(InputValue(**_typed(one)) for one in stored["inputs"]),
        tuple(RowDerivation(**_typed(row)) for row in stored["rows"]),
        stored["against_base"],
        stored["invented"],
    )


def _typed(stored: dict[str, Any]) -> dict[str, Any]:
    lists = {key: tuple(value) for key, value in stored.items() if isinstance(value, list)}
    numbers = {key: Decimal(stored[key]) for key in _NUMBERS if stored.get(key) is not None}
    return stored | lists | numbers
