"""What a whole year would cost, as the base of the next instalment (AVBFernwärmeV § 25 (1))."""

from collections import defaultdict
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
    by_days = Fraction(period.days.days, period.year.days)
    nets: defaultdict[Decimal, Fraction] = defaultdict(Fraction)
    for line in lines:
        if line.kind != "one_off":
            share = by_season if line.kind in ("energy", "minimum_take") else by_days
            nets[line.vat_rate] += Fraction(line.net) / share
    # Rounded as an invoice is, so that a whole year comes to exactly its gross.
    return sum((cents(net) + vat_on(cents(net), rate) for rate, net in nets.items()), ZERO)
