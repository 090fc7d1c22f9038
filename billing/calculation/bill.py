"""One contract's bill for one period."""

from dataclasses import dataclass, replace

from billing import content
from billing.calculation import doubts, printed, provisional, year
from billing.calculation.freezing import frozen_line, frozen_note, frozen_use
from billing.calculation.inputs import Inputs
from billing.calculation.measuring import measure_days, price_and_measure
from core import german
from core.media import Medium
from core.periods import DAY, Period
from meters.consumption import Consumption, Unmeasured
from tariffs.engine.taxes import with_nets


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
    priced = price_and_measure(inputs, inputs.period.days)
    pricing, measured = priced.pricing, priced.measured
    costs, remarks = year.lines_of(inputs, priced)
    notes = {id(note): note for stretch in pricing.stretches for note in stretch.notes}
    used = measured.by_medium.values()
    return Bill(
        lines=(*map(frozen_line, with_nets(costs)), *(charge.line() for charge in inputs.charges)),
        kwh=int(measured.heat.total) if measured.heat else 0,
        meters=tuple(frozen_use(use) for one in used for use in one.meters),
        prices=tuple(dict.fromkeys(frozen_note(note) for note in notes.values())),
        estimates=tuple(sentence for one in used for sentence in one.estimates),
        notes=(
            *provisional.notice(pricing.stretches),
            *_early_start(inputs),
            *remarks,
            *(note for one in used for note in one.notes),
        ),
        warnings=(
            *pricing.warnings,
            *pricing.tariff_warnings,
            *_bound_by_next_invoice(inputs, measured.heat),
        ),
        doubts=(
            *doubts.reasons(unmetered, used),
            *(text for one in used for text in doubts.unread_at_takeover(inputs, one)),
            *doubts.unused_after_takeover(inputs, measured.heat),
            *doubts.overfull_first_bill(inputs, measured.heat),
            *doubts.cooling_as_heat(inputs),
            *doubts.uncharged(inputs, pricing.stretches),
            *provisional.hold(inputs),
            *printed.hold(inputs),
        ),
    )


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
