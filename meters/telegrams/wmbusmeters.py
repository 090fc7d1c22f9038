"""wmbusmeters' JSON, one telegram a line. Each of its drivers names the fields its own way."""

import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal

from meters import units
from meters.telegrams import values
from meters.telegrams.values import Conditions, Measured, NoReading, Passed, Telegram, Unreadable

_Fields = Mapping[str, object]

_REGISTERS = (
    "total_heat_energy", "total_heating", "total_heating_energy", "total_energy_consumption",
    "total_energy", "total", "heat",
)  # fmt: skip
_DUE_REGISTERS = (
    ("target", ("target_heat_energy", "target_energy_consumption", "target_energy", "target")),
    ("set", ("energy_at_set_date",)),
    ("due", ("due_energy_consumption",)),
)
_VOLUMES = ("total_heating_m3", "total_volume_m3", "total_m3", "total_water_m3", "volume_m3")
_POWERS = ("power_kw", "current_power_kw", "current_power_consumption_kw")
_FLOWS = ("flow_temperature_c", "supply_temperature_c", "t1_temperature_c", "forward_c", "flow_c")
_RETURNS = ("return_temperature_c", "t2_temperature_c", "return_c")
_CLOCKS = ("meter_datetime", "device_datetime", "device_date_time", "meter_date")


def read(lines: Iterable[str]) -> Iterator[Telegram | Passed]:
    for line, text in enumerate(lines, start=1):
        if text.strip():
            try:
                yield _telegram(line, _fields(text))
            except (Unreadable, NoReading) as cause:
                yield Passed.because(line, cause)


def _fields(text: str) -> _Fields:
    if "{" not in text:
        raise NoReading("Kein Telegramm, sondern eine Textzeile.")
    try:
        fields = json.loads(text, parse_float=Decimal, parse_int=Decimal)
    except (ValueError, RecursionError, ArithmeticError):
        fields = None
    if not isinstance(fields, dict):
        raise Unreadable("Die Zeile ist kein vollständiges Telegramm.")
    return fields


def _telegram(line: int, fields: _Fields) -> Telegram:
    water = values.is_water(str(fields.get("media", "")))
    meter = values.identifier(fields.get("id"))
    clock = next(filter(None, (values.stamp(fields.get(key)) for key in _CLOCKS)), None)
    at = values.moment(values.stamp(fields.get("timestamp"), utc=True), clock)
    status = values.printable(str(fields.get("status") or "OK"), 150)
    status = "" if status == "OK" else status
    if water:
        volume = _first(fields, _VOLUMES)
        if volume is None:
            raise values.no_register(meter)
        register = Measured(volume, units.WATER, f"{volume:f}", units.WATER, at)
        return Telegram(line, meter, register, status=status)
    total, due = _energy(fields, _REGISTERS, at), _due(fields)
    if total is None:
        if due is None:
            raise values.no_register(meter)
        return Telegram(line, meter, due, status=status)
    extras = (_first(fields, keys) for keys in (_VOLUMES, _POWERS, _FLOWS, _RETURNS))
    return Telegram(line, meter, total, Conditions.sifted(*extras), due, status)


def _energy(fields: _Fields, names: Iterable[str], at: datetime | None) -> Measured | None:
    for name in names:
        for unit in units.KWH_PER:
            value = _first(fields, [f"{name}_{unit.lower()}"])
            if value is not None:
                return Measured(value, unit, f"{value:f}", unit, at)
    return None


def _due(fields: _Fields) -> Measured | None:
    for prefix, names in _DUE_REGISTERS:
        if at := values.due_moment(fields.get(f"{prefix}_date", fields.get(f"{prefix}_datetime"))):
            try:
                return _energy(fields, names, at)
            except (Unreadable, NoReading):
                return None
    return None


def _first(fields: _Fields, keys: Iterable[str]) -> Decimal | None:
    for key in keys:
        value = fields.get(key)
        # JSON allows 1e999999999, which would take minutes to round.
        if isinstance(value, Decimal) and abs(value.adjusted()) < 20 and len(str(value)) < 40:
            return value
    return None
