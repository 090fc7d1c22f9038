"""A bill's lines, given that steps by use, caps and minimum takes hold for the billing year."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

from billing.calculation import outlook, schedule
from billing.calculation.blocked import Blocked
from billing.calculation.inputs import Inputs, has_minimum_take, has_yearly_prices
from billing.calculation.measuring import Priced, measure_days, price_and_measure
from billing.calculation.neighbours import Invoiced
from contracts.pricing import prices_over
from core.media import Medium
from core.money import ZERO, rounded
from core.periods import DAY, Period, months_later
from meters.consumption import Unmeasured
from tariffs.engine import adjustments, bands, costing
from tariffs.engine.application import NotApplicable
from tariffs.engine.bands import Level, Levels
from tariffs.engine.lines import BillingYear, Cost
from tariffs.engine.stretches import Blocker

INTERIM = (
    "Stufen und Zonen nach dem Verbrauch und ein Höchstpreis gelten für das ganze Abrechnungsjahr. "
    "Die Rechnung, die das Jahr vollständig macht, gleicht den Unterschied aus."
)


def lines_of(inputs: Inputs, own: Priced) -> tuple[list[Cost], tuple[str, ...]]:
    """The lines, and what the invoice says about them. Raises Blocked."""
    try:
        return _lines(inputs, own)
    except Unmeasured as unmeasured:
        raise Blocked(unmeasured.problems) from unmeasured
    except NotApplicable as error:
        tariff_id = inputs.contract.conditions_on(inputs.period.days.last).tariff_id
        raise Blocked([Blocker(error.message, "contract", tariff_id)]) from error


def _lines(inputs: Inputs, own: Priced) -> tuple[list[Cost], tuple[str, ...]]:
    contract, period, use = inputs.contract, inputs.period, own.measured.between
    year = BillingYear(period.year, contract.owed or period.days, inputs.profile.share)
    is_part = period.days != period.year
    has_minimum = is_part and has_minimum_take(contract, inputs.books)
    is_yearly = is_part and has_yearly_prices(contract, inputs.books)
    days = schedule.year_days(contract, period) if has_minimum or is_yearly else period.days
    if days == period.days:
        return costing.whole_year(own.parts, use, year, _actual(own, year)), ()

    others = [one for one in inputs.invoiced if one.days.overlap(days)]
    others = [one for one in others if not one.days.overlap(period.days)]
    covered = [period.days, *(one.days for one in others)]
    settles = is_yearly and not schedule.gaps_between(days.first, days.last + DAY, covered)
    owes_minimum = has_minimum and period.days.last == days.last and _had_minimum(inputs, days)
    whole = None
    if settles or owes_minimum:
        whole = price_and_measure(inputs, days, minimums_only=not settles)
    levels = _actual(whole, year) if whole and settles else _expected(inputs, days, year)
    parts = bands.choose(own.parts, levels)
    lines = list(costing.costs(parts, use, year))
    if whole and owes_minimum:
        reached = bands.choose(whole.parts, _actual(whole, year))
        lines += costing.shortfalls(reached, whole.measured.between, year)
    lines = adjustments.adjusted(lines, parts, use, with_caps=False)
    if whole and settles:
        annual = costing.whole_year(whole.parts, whole.measured.between, year, levels)
        lines += adjustments.settlement(whole.parts, annual, _billed(others, lines))
    is_interim = not settles and any(part.stretch.is_yearly for part in own.parts)
    return lines, (INTERIM,) if is_interim else ()


def _had_minimum(inputs: Inputs, days: Period) -> bool:
    """Also one that ended before the year's last bill began."""
    pricing = prices_over(inputs.contract, days, inputs.books, inputs.metering)
    return any(stretch.minimum_kwh for stretch in pricing.stretches)


def _billed(
    invoices: Sequence[Invoiced], lines: Sequence[Cost]
) -> dict[tuple[str, adjustments.Tax], Decimal]:
    amounts: defaultdict[tuple[str, adjustments.Tax], Decimal] = defaultdict(lambda: ZERO)
    for cost in lines:
        amounts[cost.component, adjustments.tax_of(cost)] += cost.amount
    for line in (line for one in invoices for line in one.lines if line.kind != "one_off"):
        tax = line.vat_rate, line.gross is not None
        amounts[line.component, tax] += line.net if line.gross is None else line.gross
    return amounts


def _actual(priced: Priced, year: BillingYear) -> Levels:
    def level(medium: Medium) -> Level:
        if priced.supplied is None:
            return Level(Decimal(0))
        share = year.share(medium, priced.supplied) or year.share(Medium.WATER, priced.supplied)
        return Level(priced.measured.between(medium, priced.supplied), share)

    return level


def _expected(inputs: Inputs, days: Period, year: BillingYear) -> Levels:
    """Last year's use, else the use so far scaled by the weights."""

    @cache
    def level(medium: Medium) -> Level:
        kwh, supplied = _last_year(inputs, medium), inputs.contract.supplied
        so_far = supplied and supplied.overlap(Period(days.first, inputs.period.days.last))
        if kwh is None and so_far:
            share = year.share(medium, so_far) or year.share(Medium.WATER, so_far)
            kwh = rounded(Fraction(measure_days(inputs, so_far, medium).total) / share, 0)
        return Level(kwh or Decimal(0), is_expected=True)

    return level


def _last_year(inputs: Inputs, medium: Medium) -> Decimal | None:
    """From its invoices; from the previous system, where that billed some of it or later days."""
    contract, first = inputs.contract, inputs.period.year.first
    before = Period(months_later(first, -12), first - DAY)
    takeover = contract.takeover
    if medium is Medium.HEAT and takeover and takeover.last_year_kwh is not None:
        until = takeover.billed_until or (contract.fixed_prices_from or first) - DAY
        if until >= before.first:
            return Decimal(takeover.last_year_kwh)
    invoices = [one for one in inputs.invoiced if one.days.last in before]
    if outlook.seasonal_share(contract, invoices, inputs.profile) < outlook.TELLING_SHARE:
        return None
    return outlook.yearly_use(contract, invoices, inputs.profile).get(medium)
