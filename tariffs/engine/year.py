"""A whole year of supply at one day's prices, worked out as its bill would be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.media import Amounts, Medium, amount_of
from core.money import ZERO
from core.periods import Period
from tariffs.engine import costing, taxes
from tariffs.engine.bands import Level
from tariffs.engine.lines import BillingYear, Cost
from tariffs.engine.rates import VatRates
from tariffs.engine.stretches import Stretch


@dataclass(frozen=True, slots=True)
class YearCost:
    lines: tuple[Cost, ...]
    left_out: tuple[str, ...]
    """The labels of the prices on a medium whose use is unknown."""

    @property
    def net(self) -> Decimal:
        return sum((line.net for line in self.lines), ZERO)

    @property
    def gross(self) -> Decimal:
        return self.net + sum(vat for _, _, vat in taxes.vat_by_rate(self.lines))


def cost_of_year(stretches: Sequence[Stretch], use: Amounts, vat: VatRates, day: date) -> YearCost:
    """`stretches` are one day's, and the VAT is that of `day`.

    Raises MissingRate, or NotApplicable for a use above a closed last row.
    """
    days = Period.year(day.year)
    year = BillingYear(days, days, lambda part: Fraction(part.days))
    unknown = [one for one in stretches if one.is_metered and amount_of(use, one.medium) is None]
    known = [replace(one, period=days) for one in stretches if one not in unknown]
    parts = costing.cut(known, lambda kind: [(days, vat.of(kind).on(day))])

    def used(medium: Medium, _: Period = days) -> Decimal:
        return amount_of(use, medium) or Decimal(0)

    lines = costing.whole_year(parts, used, year, lambda medium: Level(used(medium)))
    left_out = dict.fromkeys(stretch.label for stretch in unknown)
    return YearCost(tuple(taxes.with_nets(lines)), tuple(left_out))
