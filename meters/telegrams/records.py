"""M-Bus data records, as libmbus and Elvaco both pass them on."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from meters import units
from meters.telegrams import status, values
from meters.telegrams.values import Conditions, Measured, NoReading, Telegram, Unreadable

ENERGY, VOLUME, POWER, FLOW, RETURN, CLOCK = "energy", "volume", "power", "flow", "return", "clock"
ERRORS = "errors"
_MOST_STORAGES = 60

_UNIT = re.compile(
    r"(?P<factor>1e[-+]?[0-9]{1,2}|[0-9]{1,9}(\.[0-9]{1,9})?)?\s*(?P<prefix>my|[mkMG])??\s*"
    r"(?P<base>Wh|J|W|m\^?3|m³|l|deg C|.?.?C)"
)
_PREFIXES = {"my": -6, "m": -3, None: 0, "k": 3, "M": 6, "G": 9}


@dataclass(frozen=True, slots=True)
class Record:
    """An instantaneous value of the main unit, without tariff. Storage 0 is the present."""

    quantity: str
    unit: str
    value: str
    storage: int = 0


def telegram(
    line: int,
    meter: str,
    medium: str,
    received: datetime | None,
    records: Sequence[Record],
    state: str,
) -> Telegram:
    """`state` is what the header's status byte says."""

    def find(quantity: str, storage: int = 0) -> Record | None:
        return next((r for r in records if (r.quantity, r.storage) == (quantity, storage)), None)

    water = values.is_water(medium)
    at = values.moment(received, values.stamp(_local(find(CLOCK))))
    flags = find(ERRORS)
    report = status.joined([state, status.of_flags(flags.value) if flags else ""])
    with values.reporting(meter, at, report):
        if (record := find(VOLUME if water else ENERGY)) is None:
            raise values.no_register(meter)
        register = _measured(record, at)
    if water:
        return Telegram(line, meter, register, status=report)
    dues: dict[datetime, Measured] = {}
    for storage in sorted({r.storage for r in records if r.storage})[:_MOST_STORAGES]:
        stored = find(ENERGY, storage)
        if stored and (due_at := values.due_moment(_local(find(CLOCK, storage)))):
            with suppress(Unreadable, NoReading):
                dues.setdefault(due_at, _measured(stored, due_at))
    extras = (_extra(find(quantity)) for quantity in (VOLUME, POWER, FLOW, RETURN))
    stored_values = tuple(dues[day] for day in sorted(dues))
    return Telegram(line, meter, register, Conditions.sifted(*extras), stored_values, report)


def _local(clock: Record | None) -> str | None:
    # libmbus appends a Z to the meter's own clock, which runs on local time.
    return clock.value.removesuffix("Z") if clock else None


def _scaled(record: Record) -> tuple[Decimal, str]:
    """In Wh, J, W, m³ or °C."""
    found = _UNIT.fullmatch(record.unit.strip())
    if not found:
        raise Unreadable(f"Die Einheit „{values.printable(record.unit)}“ ist unbekannt.")
    value = values.number(record.value) * Decimal(found["factor"] or 1)
    value, base = value.scaleb(_PREFIXES[found["prefix"]]), found["base"]
    if base == "l":
        return value.scaleb(-3), units.WATER
    return value, units.WATER if base.startswith("m") else base


def _measured(record: Record, at: datetime | None) -> Measured:
    value, unit = _scaled(record)
    if unit not in (("Wh", "J") if record.quantity == ENERGY else (units.WATER,)):
        raise Unreadable(f"Die Einheit „{values.printable(record.unit)}“ passt nicht zum Stand.")
    return Measured(value, unit, record.value.strip(), " ".join(record.unit.split()), at)


def _extra(record: Record | None) -> Decimal | None:
    if record is None:
        return None
    try:
        value, unit = _scaled(record)
    except Unreadable:
        return None
    if record.quantity == POWER:
        return value.scaleb(-3) if unit == "W" else None
    return value
