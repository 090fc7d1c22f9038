"""Readings that are typed into the form of a step which ends a bill."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from core.errors import Refused
from core.models import Actor
from meters.models import Installation, Reading
from meters.readings.operations import record_reading


def reading_field(installation: Installation) -> str:
    """The name under which a refused reading is reported."""
    return f"reading_{installation.pk}"


def record_closing_readings(
    readings: Mapping[Installation, Decimal],
    *,
    supply_point_ids: set[int],
    day: date,
    kind: str,
    note: str,
    today: date,
    actor: Actor,
) -> tuple[str, ...]:
    """Stores them for the end of `day`, and returns the doubts of those that wait for review."""
    doubts = []
    for installation, value in readings.items():
        field = reading_field(installation)
        if installation.supply_point_id not in supply_point_ids:
            raise Refused("Dieser Zähler gehört zu einer anderen Abnahmestelle.", field=field)
        try:
            reading = record_reading(
                installation, day=day, value=value, kind=kind, note=note, today=today, actor=actor
            )
        except Refused as refusal:
            raise Refused(refusal.message, field=field) from refusal
        if reading.state == Reading.State.DOUBTFUL:
            doubts.append(reading.doubt)
    return tuple(doubts)
