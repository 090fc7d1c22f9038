"""From bills to a whole year, as the base of the next instalment (AVBFernwärmeV § 25 (1))."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from billing.calculation.neighbours import Invoiced
from billing.content import Line
from contracts.facts import BillingPeriod, ContractFacts
from core.media import Amounts, Medium
from core.money import ZERO, cents, rounded, vat_on
from core.periods import DAY, Period, months_later
from meters.seasons import EVEN, Profile

TELLING_SHARE = Fraction(1, 4)
"""Less of a year's use says little about the whole."""


def last_twelve_months(invoices: Iterable[Invoiced]) -> list[Invoiced]:
    """The latest invoice, with those that lie within the year before its end."""
    invoices = list(invoices)
    if not invoices:
        return []
    first = months_later(max(invoice.days.last for invoice in invoices) + DAY, -12)
    latest = max(invoices, key=lambda invoice: invoice.days.last)
    return [invoice for invoice in invoices if invoice is latest or invoice.days.first >= first]


def seasonal_share(
    contract: ContractFacts, invoices: Iterable[Invoiced], profile: Profile
) -> Fraction:
    """The part of a year's heat that falls on the invoices' days of supply."""
    supplied = contract.supplied
    spans = (supplied.overlap(invoice.days) for invoice in invoices) if supplied else ()
    return sum((profile.share(days) for days in spans if days), Fraction(0))


def yearly_use(contract: ContractFacts, invoices: Sequence[Invoiced], profile: Profile) -> Amounts:
    """The invoices' use scaled to a year: heat by the seasons, any other medium by days.

    Heat is missing where the profile expects no use at all on these days.
    """
    amounts = {}
    if share := seasonal_share(contract, invoices, profile):
        kwh = sum(invoice.kwh for invoice in invoices)
        amounts[Medium.HEAT] = rounded(max(kwh, 0) / share, 0)
    others = defaultdict(list)
    for use in (use for invoice in invoices for use in invoice.meters):
        if use.measures is not Medium.HEAT:
            others[use.measures].append(use)
    for medium, uses in others.items():
        days = Period(min(use.period.first for use in uses), max(use.period.last for use in uses))
        spans = (days.overlap(invoice.days) for invoice in invoices)
        share = sum((EVEN.share(span) for span in spans if span), Fraction(0))
        used = max(sum(-use.used if use.is_deducted else use.used for use in uses), 0)
        amounts[medium] = rounded(Fraction(used) / share, 3 if medium.is_water else 0)
    return amounts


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
            share = by_season if line.is_for_heat else by_days
            nets[line.vat_rate] += Fraction(line.net) / share
    # Rounded as an invoice is, so that a whole year comes to exactly its gross.
    return sum((cents(net) + vat_on(cents(net), rate) for rate, net in nets.items()), ZERO)
