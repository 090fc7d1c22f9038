"""Whether today's readings still bear out a register that an invoice has printed."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from core import german
from meters import units
from meters.consumption import Metering
from meters.registers import (
    ESTIMATED,
    INTERPOLATED,
    KINDS,
    InstalledMeter,
    Register,
    anchors,
    register_at,
)
from meters.seasons import Profile, profile_for

_TRIFLE_KWH, _TRIFLE_WATER = Decimal(50), Decimal(1)
"""A register that was not read may be off by so much. The next bill evens that out."""
_WEATHER = Decimal("0.2")
"""An estimate may be off by this share of what was used between its day and the nearest reading."""


def contradictions(
    metering: Metering,
    installation_id: int,
    number: str,
    printed: Sequence[Register],
    profile: Profile,
    only: date | None = None,
) -> dict[date, str]:
    """A sentence for each of one meter's registers on one invoice that cannot stand, by day."""
    judged = [register for register in printed if only in (None, register.day)]
    known = (*metering.meters, *metering.sub_meters)
    meter = next((one for one in known if one.id == installation_id), None) or next(
        (one for one in known if one.number == number and printed[-1].day in one.days), None
    )
    if meter is None:
        message = f"Zähler {number} gehört nicht mehr zu dieser Abnahmestelle."
        return {register.day: message for register in judged}
    profile = profile_for(meter.medium, profile)
    estimates = [register.day for register in printed if register.estimated]
    return {
        register.day: _message(meter, register, profile)
        for register in judged
        if not _stands(meter, register, estimates, profile)
    }


def _stands(
    meter: InstalledMeter, printed: Register, estimates: Sequence[date], profile: Profile
) -> bool:
    real = [point for point in meter.points if point.kind != ESTIMATED]
    before = next((point for point in reversed(real) if point.day <= printed.day), None)
    if before and before.day == (printed.read_on or printed.day):
        difference = abs(units.amount(before.total, meter.unit) - printed.amount)
        return difference <= (0 if _was_read(printed) else _trifle(meter))
    if _was_read(printed) and not printed.read_on:
        return False
    today = _today(meter, printed.day, profile)
    if today is None:
        return False
    allowed = _trifle(meter)
    if printed.estimated and not today.estimated:
        distances = (abs(units.amount(one.total, meter.unit) - today.amount) for one in real)
        allowed = max(allowed, _WEATHER * min(distances))
    if abs(today.amount - printed.amount) <= allowed:
        return True
    # It may have been interpolated from an estimate at which its invoice began or ended.
    others = [day for day in estimates if day != printed.day]
    then = _today(meter, printed.day, profile, others) if others and not printed.estimated else None
    return then is not None and abs(then.amount - printed.amount) <= allowed


def _was_read(printed: Register) -> bool:
    return not printed.estimated and printed.label != KINDS[INTERPOLATED]


def _trifle(meter: InstalledMeter) -> Decimal:
    return _TRIFLE_WATER if meter.is_water else _TRIFLE_KWH


def _today(
    meter: InstalledMeter, day: date, profile: Profile, estimates: Sequence[date] = ()
) -> Register | None:
    if meter.loaded_days is not None and day not in meter.loaded_days:
        return None
    return register_at(meter, anchors(meter, estimates), day, profile)


def _message(meter: InstalledMeter, printed: Register, profile: Profile) -> str:
    unit, day = units.WATER if meter.is_water else "kWh", german.day(printed.day)
    billed = f"{units.shown(printed.amount, unit)} ({printed.label})"
    text = f"Zähler {meter.number} ist zum {day} mit {billed} abgerechnet"
    if today := _today(meter, printed.day, profile):
        return f"{text}; heute gelten {units.shown(today.amount, unit)} ({today.label})."
    if meter.days.last < printed.day:
        return f"{text}, wurde aber schon am {german.day(meter.days.last)} ausgebaut."
    return f"{text}; dieser Stand gilt nicht mehr."
