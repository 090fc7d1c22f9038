"""How numbers, dates and texts look on the wire."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, WithJsonSchema

_DECIMAL = r"-?[0-9]{1,15}(\.[0-9]{1,12})?"


def _exact(value: object) -> Decimal:
    # A JSON number with a fraction has been a float by the time it gets here.
    if type(value) in (str, int) and re.fullmatch(_DECIMAL, str(value)):
        return Decimal(str(value))
    raise ValueError('Erwartet wird eine Zahl als Text mit Dezimalpunkt, etwa "1234.5".')


def _day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"(19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}", value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise ValueError("Erwartet wird ein Datum wie 2025-12-31.")


def _text(value: str) -> str:
    if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]", value):
        raise ValueError("Der Text enthält Steuerzeichen.")
    return value.strip()


class Inline:
    """Lists an enum's values at its field. By its name, one `Kind` would replace all others."""

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> dict[str, Any]:
        return {"type": "string", "enum": handler.resolve_ref_schema(handler(schema))["enum"]}


_AS_STRING = WithJsonSchema({"type": "string", "pattern": f"^{_DECIMAL}$", "examples": ["1234.50"]})

Amount = Annotated[
    Decimal, PlainSerializer(lambda value: f"{value:f}", return_type=str), _AS_STRING
]
GivenAmount = Annotated[Decimal, BeforeValidator(_exact), _AS_STRING]
GivenDay = Annotated[date, BeforeValidator(_day)]
GivenText = Annotated[str, Field(max_length=2000), AfterValidator(_text)]
GivenId = Annotated[int, Field(ge=0, le=2**63 - 1)]
