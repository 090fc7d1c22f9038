"""What a supply point used in a period and in its parts.

Every quantity is a difference of rounded registers, so the parts always add up to the whole.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from types import MappingProxyType
from typing import Literal

from core import german
from core.errors import Refused
from core.media import Medium
from core.money import rounded
from core.periods import DAY, Period
from meters import units
from meters.registers import (
    ESTIMATED,
    InstalledMeter,
    Point,
    Register,
    anchors,
    as_read,
    register_at,
)
from meters.seasons import DEFAULT, Profile, profile_for

Frozen = Mapping[tuple[int, date], Register]
"""Registers that stand on live invoices, by installation and day."""

_NOTHING_FROZEN: Frozen = MappingProxyType({})


@dataclass(frozen=True, slots=True)
class Assessed:
    """Heat that no meter shows: used without one, or measured wrongly (AVBFernwärmeV § 21)."""

    days: Period
    kwh: int
    reason: str

    def until(self, day: date, profile: Profile) -> Decimal:
        start = self.days.first - DAY
        day = min(max(day, start), self.days.last)
        return rounded(Fraction(self.kwh) * profile.progress(start, day, self.days.last), 0)


@dataclass(frozen=True, slots=True)
class Unclear:
    """Days for which a meter, or the deduction behind it, may not show the whole truth."""

    days: Period
    message: str


@dataclass(frozen=True, slots=True)
class Metering:
    """All that is known about a supply point's meters."""

    supply_point_id: int
    meters: tuple[InstalledMeter, ...] = ()
    assessments: tuple[Assessed, ...] = ()
    sub_meters: tuple[InstalledMeter, ...] = ()
    """Other supply points' meters behind this one's. What they measure is deducted."""
    sub_assessments: tuple[Assessed, ...] = ()
    """What is assessed at those supply points, with the opposite sign."""
    unclear: tuple[Unclear, ...] = ()

    def during(
        self, period: Period, medium: Medium = Medium.HEAT
    ) -> list[tuple[InstalledMeter, Period]]:
        """The meters of that medium, each with the days of `period` that it is charged for."""
        return [
            (meter, days)
            for meter in self.meters
            if meter.medium is medium and (days := meter.days.overlap(period))
        ]

    def media(self, period: Period) -> list[Medium]:
        """Heat, and whatever else a meter has measured by the end of `period`."""
        metered = {meter.medium for meter in self.meters if meter.days.first <= period.last}
        return [medium for medium in Medium if medium is Medium.HEAT or medium in metered]

    def gaps(self, period: Period) -> list[Period]:
        """The days with neither a heat meter nor an assessment."""
        covered = [days for _, days in self.during(period)]
        covered += [days for item in self.assessments if (days := item.days.overlap(period))]
        gaps, reached = [], period.first - DAY
        for days in sorted(covered):
            if days.first - DAY > reached:
                gaps.append(Period(reached + DAY, days.first - DAY))
            reached = max(reached, days.last)
        if reached < period.last:
            gaps.append(Period(reached + DAY, period.last))
        return gaps


@dataclass(frozen=True, slots=True)
class MeterUse:
    meter: InstalledMeter
    period: Period
    registers: tuple[Register, ...]
    """The opening value, the cuts in between, the closing value."""
    passed_over: tuple[date, ...] = ()
    """The days of readings that wait for review and would move a register once accepted."""
    is_deducted: bool = False

    @property
    def used(self) -> Decimal:
        return self.registers[-1].amount - self.registers[0].amount

    def until(self, day: date) -> Decimal:
        """What it adds to the supply point's use; negative for a sub-meter."""
        reached = [register for register in self.registers if register.day <= day]
        used = reached[-1].amount - self.registers[0].amount if reached else Decimal(0)
        return -used if self.is_deducted else used


@dataclass(frozen=True, slots=True)
class Consumption:
    period: Period
    meters: tuple[MeterUse, ...]
    used_until: Mapping[date, Decimal]
    """From the period's start to the end of each part."""
    assessed: Decimal = Decimal(0)
    estimates: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def total(self) -> Decimal:
        return self.used_until[self.period.last]

    def between(self, part: Period) -> Decimal:
        """`part` is one of the parts that were measured, or several in a row."""
        return self.used_until[part.last] - self.used_until[part.first - DAY]


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    kind: Literal["no_meter", "no_reading", "in_review", "negative_rest"]
    installation_id: int | None
    days: Period


class Unmeasured(Refused):
    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(" ".join(problem.message for problem in problems))
        self.problems = tuple(problems)


def measure(
    metering: Metering,
    period: Period,
    *,
    starts: Iterable[date] = (),
    profile: Profile = DEFAULT,
    early_days: int = 0,
    frozen: Frozen = _NOTHING_FROZEN,
    medium: Medium = Medium.HEAT,
) -> Consumption:
    """A new part begins on each of `starts`. The last reading may be `early_days` early."""
    profile, is_heat = profile_for(medium, profile), medium is Medium.HEAT
    cuts = [part.last for part in period.split(starts)]
    eve = period.first - DAY
    problems = [_no_meter(gap) for gap in metering.gaps(period)] if is_heat else []
    own = [meter for meter in metering.meters if meter.medium is medium]
    behind = [meter for meter in metering.sub_meters if meter.medium is medium]
    uses: list[MeterUse] = []
    for meters, is_deducted in ((own, False), (behind, True)):
        for found in _uses(meters, period, cuts, profile, early_days, frozen, is_deducted):
            if isinstance(found, Problem):
                problems.append(found)
            else:
                uses.append(replace(found, is_deducted=True) if is_deducted else found)
    if problems:
        raise Unmeasured(problems)

    assessments = [a for a in metering.assessments if is_heat and a.days.overlap(period)]
    elsewhere = [a for a in metering.sub_assessments if is_heat and a.days.overlap(period)]
    assessments += elsewhere

    def assessed(items: Iterable[Assessed], day: date) -> Decimal:
        return sum((a.until(day, profile) - a.until(eve, profile) for a in items), Decimal(0))

    used_until = {eve: Decimal(0)}
    for cut in cuts:
        used_until[cut] = sum((use.until(cut) for use in uses), assessed(assessments, cut))
    deducted = [use for use in uses if use.is_deducted]
    takes_off = any(use.used > 0 for use in deducted) or any(a.kwh < 0 for a in elsewhere)
    if used_until[period.last] < 0 and takes_off:
        raise Unmeasured([_negative_rest(deducted, used_until[period.last], period, medium)])
    notes = [note for use in uses for note in _notes(use)]
    notes += [_assessed_note(a, period, assessed([a], period.last)) for a in assessments]
    return Consumption(
        period=period,
        meters=tuple(uses),
        used_until=used_until,
        assessed=assessed(assessments, period.last),
        estimates=tuple(sentence for use in uses for sentence in _estimates(use)),
        notes=tuple(notes),
    )


def _uses(
    meters: Sequence[InstalledMeter],
    period: Period,
    cuts: Sequence[date],
    profile: Profile,
    early_days: int,
    frozen: Frozen,
    is_deducted: bool,
) -> Iterator[MeterUse | Problem]:
    eve = period.first - DAY
    billed = [meter for meter in meters if (meter.id, eve) in frozen]
    yield from _removed_since_billed(billed, period, frozen)
    for meter in meters:
        if (days := meter.days.overlap(period)) is None:
            continue
        use = _use(meter, days, cuts, profile, early_days, frozen)
        is_late = billed and meter not in billed and meter.days.first <= eve
        if use is None:
            yield _no_reading(meter, days, early_days)
        elif is_late and (meter.replaces_id or not is_deducted):
            # Entered after the previous invoice was issued, so nothing of it has been billed.
            opening = as_read(meter.points[0], meter.unit, eve)
            yield replace(use, registers=(opening, *use.registers[1:]))
        elif days.last < period.last and (meter.id, period.last) in frozen:
            # The following invoice has settled this removal already, from that register on.
            closing = replace(frozen[meter.id, period.last], day=days.last)
            yield replace(use, registers=(*use.registers[:-1], closing))
        else:
            yield use


def _use(
    meter: InstalledMeter,
    days: Period,
    cuts: Sequence[date],
    profile: Profile,
    early_days: int,
    frozen: Frozen,
) -> MeterUse | None:
    wanted = [days.first - DAY, *(cut for cut in cuts if days.first <= cut < days.last), days.last]
    fixed = {day: frozen[meter.id, day] for day in wanted if (meter.id, day) in frozen}
    points = anchors(meter, [day for day, register in fixed.items() if register.estimated])
    early = _early_reading(points, days, early_days)
    registers = []
    for day in wanted:
        register = fixed.get(day) or register_at(meter, points, day, profile)
        if register is None:
            if early is None:
                return None
            register = as_read(early, meter.unit, day)
        registers.append(register)
    open_days = [day for day in wanted if day not in fixed] if meter.in_review else []
    return MeterUse(meter, days, tuple(registers), _passed_over(meter, points, open_days))


def _passed_over(
    meter: InstalledMeter, points: Sequence[Point], days: Iterable[date]
) -> tuple[date, ...]:
    found: set[date] = set()
    for day in days:
        before = max((point.day for point in points if point.day <= day), default=date.min)
        after = min((point.day for point in points if point.day >= day), default=date.max)
        found.update(waiting for waiting in meter.in_review if before < waiting < after)
    return tuple(sorted(found))


def _early_reading(points: Sequence[Point], days: Period, early_days: int) -> Point | None:
    last = points[-1]
    in_time = last.day in days and (days.last - last.day).days <= early_days
    return last if in_time and last.kind != ESTIMATED else None


def _removed_since_billed(
    billed: Iterable[InstalledMeter], period: Period, frozen: Frozen
) -> Iterator[MeterUse]:
    """A removal may be entered after an invoice has gone past it. The difference is owed now."""
    eve = period.first - DAY
    for meter in billed:
        if meter.days.last <= eve:
            opening = frozen[meter.id, eve]
            closing = as_read(meter.points[-1], meter.unit, period.first)
            if closing.amount != opening.amount:
                yield MeterUse(meter, Period(period.first, period.first), (opening, closing))


def _no_meter(gap: Period) -> Problem:
    return Problem(f"Vom {gap} ist kein Wärmezähler eingebaut.", "no_meter", None, gap)


def _negative_rest(
    deducted: Sequence[MeterUse], rest: Decimal, period: Period, medium: Medium
) -> Problem:
    numbers = german.listed(use.meter.number for use in deducted)
    what = f"von Unterzähler {numbers}" if deducted else "des hinter dem Zähler angesetzten Teils"
    return Problem(
        f"Nach Abzug {what} bleibt vom {period} ein negativer Verbrauch "
        f"({units.shown(rest, medium.unit)}). Bitte prüfen Sie die Zählerstände.",
        "negative_rest",
        deducted[0].meter.id if deducted else None,
        period,
    )


def _no_reading(meter: InstalledMeter, days: Period, early_days: int) -> Problem:
    missing = f"Für Zähler {meter.number} fehlt ein Zählerstand am oder nach dem "
    missing += german.day(days.last)
    if waiting := [day for day in meter.in_review if (days.last - day).days <= early_days]:
        message = f"{missing}; der Stand vom {german.day(min(waiting))} wartet auf Prüfung."
        return Problem(message, "in_review", meter.id, days)
    return Problem(f"{missing}.", "no_reading", meter.id, days)


def _estimates(use: MeterUse) -> Iterator[str]:
    estimated = [register for register in use.registers[1:] if register.estimated]
    if estimated:
        last = estimated[-1]
        yield (
            f"Der Stand des Zählers {use.meter.number} am {german.day(last.day)} ist geschätzt "
            f"(§ 20 Abs. 2 AVBFernwärmeV). {last.note}"
        ).strip()


def _notes(use: MeterUse) -> Iterator[str]:
    number, unit = use.meter.number, use.meter.unit
    opening, closing = use.registers[0], use.registers[-1]
    if closing.read_on and closing.day != use.period.first:
        yield (
            f"Zähler {number} wurde am {german.day(closing.read_on)} abgelesen; "
            f"dieser Stand gilt als Endstand zum {german.day(closing.day)}."
        )
    if use.meter.days.last < use.period.first:
        yield (
            f"Zähler {number} wurde schon am {german.day(use.meter.days.last)} ausgebaut. "
            "Der Unterschied zwischen dem Ausbaustand und dem zuletzt abgerechneten Stand "
            "wird mit dieser Rechnung ausgeglichen."
        )
    elif opening.read_on == use.meter.days.first - DAY:
        yield f"Zähler {number} wird ab seinem Einbaustand abgerechnet."
    steps = list(pairwise(use.registers))
    if any(
        later.value < earlier.value and later.amount > earlier.amount for earlier, later in steps
    ):
        yield f"Die Anzeige des Zählers {number} ist übergelaufen und hat wieder bei null begonnen."
    if any(later.amount < earlier.amount for earlier, later in steps):
        how = "geschätzte" if opening.estimated else "abgerechnete"
        effect = (
            "Die zu viel abgezogene Menge wird nachberechnet."
            if use.is_deducted
            else "Die zu viel berechnete Menge wird Ihnen gutgeschrieben."
        )
        yield (
            f"Der zuletzt {how} Stand des Zählers {number} ({units.shown(opening.value, unit)}) "
            f"war zu hoch. {effect}"
        )


def _assessed_note(item: Assessed, period: Period, kwh: Decimal) -> str:
    days = item.days.overlap(period)
    if not item.kwh:
        return f"Vom {days} ist kein Verbrauch angesetzt: {item.reason}"
    verb = "abgezogen" if item.kwh < 0 else "hinzugerechnet"
    return f"Für die Zeit vom {days} sind {german.number(abs(kwh))} kWh {verb}: {item.reason}"
