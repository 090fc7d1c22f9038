"""One contract's bill for one period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from billing import content
from billing.calculation import doubts, provisional, schedule
from billing.calculation.blocked import Blocked, Cause
from billing.calculation.freezing import frozen_line, frozen_note, frozen_use
from billing.calculation.inputs import Inputs
from billing.calculation.measuring import Measured, measure_days, measure_parts
from contracts.pricing import prices_over
from core import german
from core.media import Medium
from core.periods import DAY, Period
from meters.consumption import Consumption, Unmeasured
from tariffs.engine import costing
from tariffs.engine.costing import BillingYear, Cost, Part
from tariffs.engine.rates import MissingRate
from tariffs.engine.stretches import Pricing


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
    period = inputs.period
    pricing, parts, measured = _priced_and_measured(inputs, period.days)
    year = BillingYear(period.year, inputs.contract.owed or period.days, inputs.profile.share)
    costs = costing.costs(parts, measured.between, year)
    if any(stretch.minimum_kwh for stretch in pricing.stretches):
        costs += _shortfall(inputs, year)
    notes = {id(note): note for stretch in pricing.stretches for note in stretch.notes}
    used = measured.by_medium.values()
    return Bill(
        lines=(*map(frozen_line, costs), *(charge.line() for charge in inputs.charges)),
        kwh=int(measured.heat.total) if measured.heat else 0,
        meters=tuple(frozen_use(use) for one in used for use in one.meters),
        prices=tuple(dict.fromkeys(frozen_note(note) for note in notes.values())),
        estimates=tuple(sentence for one in used for sentence in one.estimates),
        notes=(
            *provisional.notice(pricing.stretches),
            *_early_start(inputs),
            *(note for one in used for note in one.notes),
        ),
        warnings=(
            *pricing.warnings,
            *_bound_by_next_invoice(inputs, measured.heat),
            *doubts.unread_at_takeover(inputs, measured.heat),
        ),
        doubts=(*doubts.reasons(unmetered, used), *provisional.hold(inputs)),
    )


def _priced_and_measured(
    inputs: Inputs, days: Period, *, minimums_only: bool = False
) -> tuple[Pricing, list[Part], Measured]:
    contract = inputs.contract
    pricing = prices_over(contract, days, inputs.books, inputs.metering)
    causes: list[Cause] = list(pricing.blockers)
    parts: list[Part] = []
    try:
        stretches = [one for one in pricing.stretches if one.minimum_kwh or not minimums_only]
        parts = costing.cut_by_vat(stretches, _vat_stretches(inputs, days))
    except MissingRate as missing:
        causes.append(missing)
    try:
        supplied = contract.supplied.overlap(days) if contract.supplied else None
        measured = measure_parts(inputs, supplied, parts)
    except Unmeasured as unmeasured:
        causes += unmeasured.problems
    if causes:
        raise Blocked(causes)
    return pricing, parts, measured


def _vat_stretches(inputs: Inputs, days: Period) -> costing.VatStretches:
    if inputs.vat_by_last_day:
        return [(days, inputs.vat.on(days.last))]
    return inputs.vat.stretches(days)


def _shortfall(inputs: Inputs, year: BillingYear) -> Sequence[Cost]:
    days = schedule.settled_days(inputs.contract, inputs.period)
    if days is None:
        return ()
    _, parts, measured = _priced_and_measured(inputs, days, minimums_only=True)
    rate = inputs.vat.on(days.last)
    return [replace(c, vat_rate=rate) for c in costing.shortfalls(parts, measured.between, year)]


def _bound_by_next_invoice(inputs: Inputs, used: Consumption | None) -> tuple[str, ...]:
    """Says so where the following invoice's opening register overrules today's readings."""
    last = inputs.period.days.last
    earlier = {key: register for key, register in inputs.frozen.items() if key[1] < last}
    if used is None or not any(day == last for _, day in inputs.frozen):
        return ()
    try:
        by_readings = measure_days(replace(inputs, frozen=earlier), used.period, Medium.HEAT).total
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
