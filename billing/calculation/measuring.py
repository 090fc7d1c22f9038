"""The prices of some days, and what the meters say about their parts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.calculation.blocked import Blocked, Cause
from billing.calculation.inputs import Inputs
from contracts.pricing import prices_over
from core.media import Medium
from core.periods import DAY, Period
from meters.consumption import Consumption, Unmeasured, measure
from tariffs.engine import costing
from tariffs.engine.lines import Part
from tariffs.engine.rates import MissingRate, Vat
from tariffs.engine.stretches import Pricing


@dataclass(frozen=True, slots=True)
class Measured:
    by_medium: dict[Medium, Consumption]
    """Empty where nothing was supplied yet."""

    @property
    def heat(self) -> Consumption | None:
        return self.by_medium.get(Medium.HEAT)

    def between(self, charged: Medium, days: Period) -> Decimal:
        counted = (used for medium, used in self.by_medium.items() if charged.includes(medium))
        return sum((used.between(days) for used in counted), Decimal(0))


@dataclass(frozen=True, slots=True)
class Priced:
    pricing: Pricing
    parts: list[Part]
    supplied: Period | None
    measured: Measured


def price_and_measure(inputs: Inputs, days: Period, *, minimums_only: bool = False) -> Priced:
    """Raises Blocked with everything that is missing."""
    contract = inputs.contract
    pricing = prices_over(contract, days, inputs.books, inputs.metering)
    causes: list[Cause] = list(pricing.blockers)
    stretches = [one for one in pricing.stretches if one.minimum_kwh or not minimums_only]
    supplied = contract.supplied.overlap(days) if contract.supplied else None
    parts: list[Part] = []
    try:
        parts = costing.cut(stretches, lambda vat: _vat_stretches(inputs, vat, days))
    except MissingRate as missing:
        causes.append(missing)
    try:
        measured = _measure_parts(inputs, supplied, parts)
    except Unmeasured as unmeasured:
        causes += unmeasured.problems
    if causes:
        raise Blocked(causes)
    return Priced(pricing, parts, supplied, measured)


def _vat_stretches(inputs: Inputs, vat: Vat, days: Period) -> costing.VatStretches:
    """By the last day, the days of each of the year's bills keep that bill's rate."""
    rates = inputs.vat.of(vat)
    if not inputs.vat_by_last_day:
        return rates.stretches(days)
    bills = [inputs.period.days, *(invoice.days for invoice in inputs.invoiced)]
    found: list[tuple[Period, Decimal]] = []
    for part in [days] if days == bills[0] else days.split(bill.first for bill in bills):
        rate = rates.on(part.last)
        if found and found[-1][1] == rate:
            part = Period(found.pop()[0].first, part.last)
        found.append((part, rate))
    return found


def _measure_parts(inputs: Inputs, days: Period | None, parts: Sequence[Part]) -> Measured:
    """Heat, and every other medium that a part charges. Raises Unmeasured with all problems."""
    found, problems = {}, []
    for medium in inputs.metering.media(days) if days else ():
        metered = [
            part.days
            for part in parts
            if part.stretch.is_metered and part.stretch.medium.includes(medium)
        ]
        chooses = any(part.stretch.band and part.stretch.band.medium is medium for part in parts)
        if days and (metered or chooses or medium is Medium.HEAT):
            try:
                found[medium] = measure_days(inputs, days, medium, metered)
            except Unmeasured as unmeasured:
                problems += list(unmeasured.problems)
    if problems:
        raise Unmeasured(problems)
    return Measured(found)


def measure_days(
    inputs: Inputs, days: Period, medium: Medium, parts: Iterable[Period] = ()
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
        medium=medium,
    )
