"""Estimates by the customer's own use, else by comparable customers (AVBFernwärmeV § 20 (2))."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from statistics import median

from dateutil.relativedelta import relativedelta

from core import german
from core.media import Medium
from core.periods import DAY, Period
from meters import units
from meters.consumption import Metering, Unmeasured, measure
from meters.registers import ESTIMATED, InstalledMeter, Point, anchors
from meters.seasons import Profile, profile_for

LEAST_SHARE = Fraction(1, 4)
"""Less of a year's use than this says too little about the rest."""


@dataclass(frozen=True, slots=True)
class Basis:
    yearly: Fraction
    """kWh, or m³, in a whole year."""
    source: str
    """Completes the sentence "Grundlage ist …"."""


@dataclass(frozen=True, slots=True)
class Peer:
    yearly: Fraction
    capacity_kw: Decimal | None = None
    area: Decimal | None = None


def lineage(metering: Metering, meter: InstalledMeter) -> Metering:
    """The meter with those that it replaced, and without the ones beside it."""
    by_id = {other.id: other for other in metering.meters}
    line = [meter]
    while line[0].replaces_id in by_id:
        line.insert(0, by_id[line[0].replaces_id])
    alike = (replace(one, stated_medium=meter.stated_medium) for one in line)
    return Metering(metering.supply_point_id, tuple(alike))


def own_use(metering: Metering, profile: Profile, since: date = date.min) -> Basis | None:
    """From the last twelve months that were really measured, but not from before `since`."""
    meters = [meter for meter in metering.meters if meter.days.last >= since]
    if not meters:
        return None
    medium = meters[-1].medium
    read = [max(p.day for p in meter.points if p.kind != ESTIMATED) for meter in meters]
    still_open = [day for day, meter in zip(read, meters, strict=True) if day < meter.days.last]
    last = min(still_open, default=max(read))
    first = max(last - relativedelta(years=1) + DAY, since, min(m.days.first for m in meters))
    if last < first:
        return None
    period = Period(first, last)
    share = profile_for(medium, profile).share(period)
    if share < LEAST_SHARE:
        return None
    try:
        used = measure(metering, period, profile=profile, medium=medium).total
    except Unmeasured:
        return None
    shown = units.shown(used, medium.unit)
    return Basis(Fraction(used) / share, f"der Verbrauch vom {period} ({shown})")


def pace(meter: InstalledMeter, profile: Profile) -> Fraction | None:
    """A heat meter's kWh a year from its first register to its last, also an estimated one."""
    first, last = meter.points[0], meter.points[-1]
    share = profile.share(Period(first.day + DAY, last.day)) if first.day < last.day else 0
    used = Fraction(last.total - first.total) * units.KWH_PER[meter.unit]
    return used / share if share else None


def handed_over(last_year_kwh: Decimal) -> Basis:
    return Basis(
        Fraction(last_year_kwh), f"der Vorjahresverbrauch ({units.shown(last_year_kwh, 'kWh')})"
    )


def comparable(
    peers: Sequence[Peer], capacity_kw: Decimal | None, area: Decimal | None
) -> Basis | None:
    """The median, scaled by capacity or else by floor area where those are known."""
    if not peers:
        return None
    by_capacity = [peer.yearly / Fraction(peer.capacity_kw) for peer in peers if peer.capacity_kw]
    by_area = [peer.yearly / Fraction(peer.area) for peer in peers if peer.area]
    if capacity_kw and by_capacity:
        values = [rate * Fraction(capacity_kw) for rate in by_capacity]
        scale = f", umgerechnet auf {units.shown(capacity_kw, 'kW')} Anschlussleistung"
    elif area and by_area:
        values = [rate * Fraction(area) for rate in by_area]
        scale = f", umgerechnet auf {units.shown(area, 'm²')} Fläche"
    else:
        values, scale = [peer.yearly for peer in peers], ""
    yearly = median(values)
    whose = german.counted(len(values), "vergleichbaren Kunden", "vergleichbaren Kunden")
    return Basis(
        yearly,
        f"der mittlere Verbrauch von {whose} im selben Netz{scale} "
        f"({german.number(yearly, 0)} kWh im Jahr)",
    )


def estimate(
    meter: InstalledMeter, day: date, basis: Basis, profile: Profile, digits: int | None = None
) -> Point:
    """Goes on from the last register before `day`, which may be an estimate itself."""
    start = [point for point in anchors(meter) if point.day < day][-1]
    days = Period(start.day + DAY, day)
    share = profile_for(meter.medium, profile).share(days)
    used = basis.yearly * share
    in_unit = used if meter.is_water else used / units.KWH_PER[meter.unit]
    value, carry = start.value + units.as_displayed(in_unit, meter.unit), start.carry
    if digits:
        wraps, value = divmod(value, 10**digits)
        carry += wraps * 10**digits
    weights = (
        "nach der jahreszeitlichen Gewichtung" if meter.medium is Medium.HEAT else "nach Tagen"
    )
    note = (
        f"Grundlage ist {basis.source}. Auf die Zeit vom {days} entfallen {weights} "
        f"{german.number(share * 100, 1)} % eines Jahresverbrauchs."
    )
    return Point(day, value, carry, ESTIMATED, note)
