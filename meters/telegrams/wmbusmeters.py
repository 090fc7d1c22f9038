"""wmbusmeters' JSON, one telegram a line. Each of its drivers names the fields its own way."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from meters import units
from meters.telegrams import status, values
from meters.telegrams.values import Conditions, Measured, NoReading, Passed, Telegram, Unreadable

_Fields = Mapping[str, object]

_REGISTERS = (
    "total_heat_energy", "total_heating", "total_heating_energy", "total_energy_consumption",
    "total_energy", "total", "heat",
)  # fmt: skip
_DUE_REGISTERS: dict[tuple[str, ...], tuple[str, ...]] = {
    ("target_date", "target_datetime"): (
        "target_heat_energy", "target_energy_consumption", "target_energy", "target",
    ),
    ("target_year_date",): ("target_year",),
    ("set_date",): ("energy_at_set_date",),
    ("old_date",): ("energy_at_old_date",),
    ("due_date",): ("due_energy_consumption",),
    ("last_year_date",): ("last_year", "last_year_energy_consumption"),
    ("last_month_date",): ("last_month_energy_consumption",),
    ("meter_year_period_end_date",): ("consumption_previous_year_period",),
    ("meter_month_period_end_date",): ("consumption_previous_month_period",),
    ("key_date", "key_datetime"): ("key_date", "key_datetime"),
    ("prev_month", "prev_month_datetime"): ("prev_1_month",),
    **{(f"prev_{n}_month_date",): (f"prev_{n}_month",) for n in range(1, 15)},
    # The dates of microclima's further storages are its driver's guesses, and wrong.
    ("set_date_1_date",): ("consumption_at_set_date_1",),
}  # fmt: skip
"""The names of a stored value by those of its date. One without a date is of no use."""
_REPORTS = ("status", "current_status", "error_flags")
_ERROR_DATES = ("device_error_date", "meter_date_at_error", "meter_datetime_at_error")
_HOURS_UNMEASURED = 24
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
    report = _report(fields)
    with values.reporting(meter, at, report):
        if water:
            volume = _first(fields, _VOLUMES)
            if volume is None:
                raise values.no_register(meter)
            register = Measured(volume, units.WATER, f"{volume:f}", units.WATER, at)
            return Telegram(line, meter, register, status=report)
        total, dues = _energy(fields, _REGISTERS, at), _dues(fields)
        if total is None:
            if not dues:
                raise values.no_register(meter)
            return Telegram(line, meter, dues[-1], dues=dues[:-1], status=report)
    extras = (_first(fields, keys) for keys in (_VOLUMES, _POWERS, _FLOWS, _RETURNS))
    return Telegram(line, meter, total, Conditions.sifted(*extras), dues, report)


def _report(fields: _Fields) -> str:
    """Some drivers have no flags, only the date of an error or the hours that it lasted."""
    flags = [text for key in _REPORTS if isinstance(text := fields.get(key), str)]
    dates = [at for key in _ERROR_DATES if (at := values.stamp(fields.get(key)))]
    hours = _first(fields, ["time_without_measurement_h"]) or 0
    return (
        status.joined(flags)
        or (f"ERROR_SINCE_{dates[0].date()}" if dates else "")
        or ("TIME_WITHOUT_MEASUREMENT" if hours >= _HOURS_UNMEASURED else "")
    )


def _energy(fields: _Fields, names: Iterable[str], at: datetime | None) -> Measured | None:
    for name in names:
        for unit in units.KWH_PER:
            value = _first(fields, [f"{name}_{unit.lower()}"])
            if value is not None:
                return Measured(value, unit, f"{value:f}", unit, at)
    return None


def _dues(fields: _Fields) -> tuple[Measured, ...]:
    """Oldest first."""
    found = {}
    for dates, names in _DUE_REGISTERS.items():
        for at in filter(None, (values.due_moment(fields.get(key)) for key in dates)):
            with suppress(Unreadable, NoReading):
                if at not in found and (due := _energy(fields, names, at)):
                    found[at] = due
    return tuple(found[at] for at in sorted(found))


def _first(fields: _Fields, keys: Iterable[str]) -> Decimal | None:
    for key in keys:
        value = fields.get(key)
        # JSON allows 1e999999999, which would take minutes to round.
        if isinstance(value, Decimal) and abs(value.adjusted()) < 20 and len(str(value)) < 40:
            return value
    return None
