"""What a whole year would cost, as the base of the next instalment (AVBFernwärmeV § 25 (1))."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.calculation.pricing import prices_over
from billing.content import Line
from contracts.facts import BillingPeriod, ContractFacts
from core.money import ZERO, cents, rounded, vat_on
from core.periods import Period
from meters.consumption import Metering
from meters.seasons import Profile
from tariffs.engine.book import PriceBook
from tariffs.engine.rates import MissingRate, Rates


def scaled_to_year(kwh: int, days: Period, profile: Profile) -> int | None:
    """None where the profile expects no use at all on these days."""
    share = profile.share(days)
    return max(0, int(rounded(Fraction(kwh) / share, 0))) if share else None


def cost_of_year(
    contract: ContractFacts,
    kwh: int,
    on: date,
    *,
    books: Mapping[int, PriceBook],
    metering: Metering,
    vat: Rates,
) -> Decimal | None:
    """Gross, at the prices in force `on` that day; None if one of them is not released."""
    pricing = prices_over(contract, Period(on, on), books, metering)
    if pricing.blockers or not pricing.stretches:
        return None
    net = ZERO
    for stretch in pricing.stretches:
        if stretch.kind == "fixed":
            net += stretch.annual_amount
        elif stretch.kind == "energy":
            net += cents(max(Decimal(kwh), stretch.minimum_kwh or ZERO) * stretch.euros_per_unit)
    try:
        return net + vat_on(net, vat.on(on))
    except MissingRate:
        return None


def billed_cost_of_year(
    lines: Iterable[Line], period: BillingPeriod, supplied: Period, profile: Profile
) -> Decimal | None:
    """A bill's gross scaled to a year: heat by the seasons, the rest by days, one-offs not."""
    by_season = profile.share(supplied) / profile.share(period.year)
    if not by_season:
        return None
    heat = rest = ZERO
    for line in lines:
        gross = line.net * (100 + line.vat_rate) / 100
        if line.kind in ("energy", "minimum_take"):
            heat += gross
        elif line.kind != "one_off":
            rest += gross
    return cents(Fraction(heat) / by_season + Fraction(rest) * period.year.days / period.days.days)
