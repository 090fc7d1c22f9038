"""One contract's bill for one period."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from billing import content
from billing.calculation import doubts, lines, minimum_take
from billing.calculation.inputs import Blocked, Cause, Inputs
from billing.calculation.pricing import frozen_note, prices_over
from core import german
from core.periods import DAY, Period
from meters.consumption import Consumption, MeterUse, Unmeasured, measure
from tariffs.engine.pricing import Stretch
from tariffs.engine.rates import MissingRate


@dataclass(frozen=True, slots=True)
class Bill:
    lines: tuple[content.Line, ...]
    kwh: int
    meters: tuple[content.MeterUse, ...]
    prices: tuple[content.PriceNote, ...]
    estimates: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    """For staff; the invoice does not show them."""
    doubts: tuple[str, ...] = ()
    """Why the bill stays a draft until staff have looked at it."""


def calculate(inputs: Inputs) -> Bill:
    """Raises Blocked with everything that is missing."""
    if unmetered := doubts.before_first_meter(inputs):
        inputs = doubts.without_use(inputs, unmetered)
    pricing = prices_over(inputs.contract, inputs.period.days, inputs.books, inputs.metering)
    causes: list[Cause] = list(pricing.blockers)
    rates: lines.VatStretches = ()
    try:
        rates = lines.vat_stretches(inputs)
    except MissingRate as missing:
        causes.append(missing)

    parts = [
        (stretch, days, rate)
        for stretch in pricing.stretches
        for days, rate in lines.cut_by_vat(stretch, rates)
    ]
    used: dict[str, Consumption] = {}
    for kind in ("energy", "water"):
        metered = [days for stretch, days, _ in parts if stretch.kind == kind]
        if inputs.supplied and (metered or kind == "energy"):
            try:
                used[kind] = _measure(inputs, inputs.supplied, metered, water=kind == "water")
            except Unmeasured as unmeasured:
                causes += unmeasured.problems
    if causes:
        raise Blocked(causes)

    priced = [
        lines.fixed_line(stretch, days, rate, inputs)
        if stretch.kind == "fixed"
        else lines.metered_line(stretch, days, rate, used[stretch.kind])
        for stretch, days, rate in parts
    ]
    if any(stretch.minimum_kwh for stretch in pricing.stretches):
        priced += _shortfall(inputs, rates)
    notes = {id(note): note for stretch in pricing.stretches for note in stretch.notes}
    return Bill(
        lines=(*priced, *(charge.line() for charge in inputs.charges)),
        kwh=int(used["energy"].total) if used else 0,
        meters=tuple(_frozen_use(use) for one in used.values() for use in one.meters),
        prices=tuple(dict.fromkeys(frozen_note(note) for note in notes.values())),
        estimates=tuple(sentence for one in used.values() for sentence in one.estimates),
        notes=(*_early_start(inputs), *(note for one in used.values() for note in one.notes)),
        warnings=(
            *pricing.warnings,
            *_bound_by_next_invoice(inputs, used.get("energy")),
            *doubts.unread_at_takeover(inputs, used.get("energy")),
        ),
        doubts=tuple(doubts.reasons(unmetered, used.values())),
    )


def _measure(
    inputs: Inputs, days: Period, parts: Iterable[Period], *, water: bool = False
) -> Consumption:
    starts: set[date] = set()
    for part in parts:
        starts |= {part.first, part.last + DAY}
    return measure(
        inputs.metering,
        days,
        starts=starts,
        profile=inputs.profile,
        early_days=inputs.early_reading_days,
        frozen=inputs.frozen,
        water=water,
    )


def _shortfall(inputs: Inputs, rates: lines.VatStretches) -> Sequence[content.Line]:
    days = minimum_take.settled_days(inputs.contract, inputs.period)
    if days is None:
        return ()
    pricing = prices_over(inputs.contract, days, inputs.books, inputs.metering)
    if pricing.blockers:
        raise Blocked(pricing.blockers)
    stretches: list[Stretch] = [stretch for stretch in pricing.stretches if stretch.minimum_kwh]
    try:
        used = _measure(inputs, days, (stretch.period for stretch in stretches))
    except Unmeasured as unmeasured:
        raise Blocked(unmeasured.problems) from unmeasured
    _, last_rate = rates[-1]
    return list(minimum_take.shortfall_lines(stretches, used, last_rate, inputs))


def _bound_by_next_invoice(inputs: Inputs, used: Consumption | None) -> tuple[str, ...]:
    """Says so where the following invoice's opening register overrules today's readings."""
    last = inputs.period.days.last
    earlier = {key: register for key, register in inputs.frozen.items() if key[1] < last}
    if used is None or not any(day == last for _, day in inputs.frozen):
        return ()
    try:
        by_readings = _measure(replace(inputs, frozen=earlier), used.period, ()).total
    except Unmeasured:
        return ()
    if by_readings == used.total:
        return ()
    return (
        f"Die folgende Rechnung beginnt mit einem anderen Stand, als die Ablesungen zum "
        f"{german.day(last)} heute ergeben. Damit keine kWh verloren geht, endet diese Rechnung "
        f"mit jenem Stand: {german.number(used.total)} statt {german.number(by_readings)} kWh. "
        "Soll der neue Stand gelten, stornieren Sie auch die folgende Rechnung.",
    )


def _early_start(inputs: Inputs) -> tuple[str, ...]:
    days, supplied = inputs.period.days, inputs.supplied
    if supplied == days:
        return ()
    before = Period(days.first, supplied.first - DAY) if supplied else days
    return (
        f"Vom {before} wurde noch keine Wärme geliefert. Die verbrauchsunabhängigen Preise "
        "fallen nach Ihrem Vertrag schon für diese Zeit an.",
    )


def _frozen_use(use: MeterUse) -> content.MeterUse:
    meter = use.meter
    return content.MeterUse(
        installation_id=meter.id,
        number=meter.number,
        unit=meter.unit,
        period=use.period,
        registers=tuple(
            content.Register(r.day, r.value, r.amount, r.label, r.estimated, r.read_on)
            for r in use.registers
        ),
        used=use.used,
        is_water=meter.is_water,
        remote=meter.remote,
    )
