"""What is entered into a protocol on site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from meters.installations.operations import NewMeter


@dataclass(frozen=True, slots=True)
class Signature:
    name: str
    png: bytes


@dataclass(frozen=True)
class Report:
    day: date
    outcome: str
    results: Mapping[str, str]
    """By the label of each point."""
    signatures: Mapping[str, Signature]
    meter: NewMeter | None = None
    value: Decimal | None = None
    closing_value: Decimal | None = None
    """Of the meter that comes out, if one does."""
    defects: Sequence[str] = ()
    safety_defects: Sequence[str] = ()
    reason: str = ""
    new_day: date | None = None
    remarks: str = ""
    photos: Sequence[bytes] = ()
    supply_temperature: Decimal | None = None
    return_temperature: Decimal | None = None
    set_flow: Decimal | None = None
    """In m³/h."""
    seals: str = ""
