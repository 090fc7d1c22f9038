"""What a billing period that still runs will cost."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.calculation import lines
from billing.calculation.inputs import Inputs, possible_cuts
from billing.calculation.pricing import prices_over
from core.money import ZERO, cents, rounded, vat_on
from core.periods import DAY, Period
from meters.consumption import Unmeasured, measure
from tariffs.engine.pricing import Stretch

_YEAR = 365 * DAY
# Less than a quarter of a year's use says little about the whole.
_TELLING_SHARE = Fraction(1, 4)


@dataclass(frozen=True, slots=True)
class Projection:
    kwh: int
    measured_kwh: int
    measured_until: date | None
    fixed_net: Decimal
    energy_net: Decimal
    vat: Decimal
    old_prices_from: date | None
    """From this day no prices are released, and the last ones stand in."""

    @property
    def gross(self) -> Decimal:
        return self.fixed_net + self.energy_net + self.vat


def yearly_use(inputs: Inputs, read_on: date) -> int | None:
    """From the customer's own last twelve months up to that reading, if they tell enough."""
    supplied = inputs.contract.supplied
    days = supplied.overlap(Period(read_on - _YEAR + DAY, read_on)) if supplied else None
    for tried in (days, days and days.overlap(inputs.period.days)):
        if tried is None or (share := inputs.profile.share(tried)) < _TELLING_SHARE:
            continue
        if (kwh := _measured(inputs, tried)) is not None:
            return max(0, int(rounded(kwh / share, 0)))
    return None


def project(inputs: Inputs, *, yearly_kwh: int, read_on: date | None) -> Projection | None:
    """Measured up to `read_on`, by the seasons after it. None if the first prices are missing."""
    days, supplied = inputs.period.days, inputs.supplied
    known = supplied.overlap(Period(date.min, read_on)) if supplied and read_on else None
    measured = _measured(inputs, known) if known else None
    known = None if measured is None else known

    def use(part: Period) -> int:
        if supplied is None or (own := supplied.overlap(part)) is None:
            return 0
        past = own.overlap(known) if known else None
        ahead = inputs.profile.share(own) - (inputs.profile.share(past) if past else 0)
        return ((past and _measured(inputs, past)) or 0) + int(rounded(yearly_kwh * ahead, 0))

    cuts = possible_cuts([inputs.contract], inputs.books.values(), inputs.vat, days)
    rates = lines.vat_stretches(inputs)
    fixed: dict[Decimal, Decimal] = defaultdict(Decimal)
    energy: dict[Decimal, Decimal] = defaultdict(Decimal)
    stretches: list[Stretch] = []
    old_prices_from = None
    parts = days.split(cuts)
    for part in parts:
        pricing = prices_over(inputs.contract, part, inputs.books, inputs.metering)
        if not pricing.blockers:
            stretches = list(pricing.stretches)
        elif stretches:
            old_prices_from = old_prices_from or part.first
            last = max(one.period.last for one in stretches)
            stretches = [replace(one, period=part) for one in stretches if one.period.last == last]
        else:
            return None
        for stretch in stretches:
            for span, rate in lines.cut_by_vat(stretch, rates):
                if stretch.kind == "fixed":
                    fixed[rate] += lines.fixed_line(stretch, span, rate, inputs).net
                elif stretch.kind == "energy":
                    energy[rate] += cents(use(span) * stretch.euros_per_unit)
    kwh = sum(use(part) for part in parts)
    energy[rates[-1][1]] += _shortfall(stretches, kwh, inputs)
    return Projection(
        kwh=kwh,
        measured_kwh=measured or 0,
        measured_until=known.last if known else None,
        fixed_net=sum(fixed.values(), ZERO),
        energy_net=sum(energy.values(), ZERO),
        vat=sum((vat_on(fixed[rate] + energy[rate], rate) for rate in {*fixed, *energy}), ZERO),
        old_prices_from=old_prices_from,
    )


def _shortfall(stretches: list[Stretch], kwh: int, inputs: Inputs) -> Decimal:
    """A minimum take is settled over the year, so an interim bill's forecast leaves it out."""
    period, supplied = inputs.period, inputs.supplied
    if supplied is None or inputs.contract.conditions_on(period.days.last).billing_months != 12:
        return ZERO
    share, total = inputs.profile.share(supplied) / inputs.profile.share(period.year), ZERO
    for stretch in {one.component: one for one in stretches if one.minimum_kwh}.values():
        missing = rounded(Fraction(stretch.minimum_kwh or 0) * share, 0) - kwh
        total += cents(max(missing, ZERO) * stretch.euros_per_unit)
    return total


def _measured(inputs: Inputs, days: Period) -> int | None:
    try:
        return int(measure(inputs.metering, days, profile=inputs.profile).total)
    except Unmeasured:
        return None
