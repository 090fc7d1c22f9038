"""A whole year of supply at one day's prices, worked out as its bill would be."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.media import Amounts, Medium, amount_of
from core.money import ZERO
from core.periods import Period
from tariffs.engine import costing
from tariffs.engine.costing import BillingYear, Cost, Part
from tariffs.engine.rates import Rates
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
        return self.net + sum(vat for _, _, vat in costing.vat_by_rate(self.lines))


def cost_of_year(stretches: Sequence[Stretch], use: Amounts, vat: Rates, day: date) -> YearCost:
    """`stretches` are one day's, and the VAT is that of `day`. Raises MissingRate."""
    days = Period.year(day.year)
    year = BillingYear(days, days, lambda part: Fraction(part.days))
    unknown = [s for s in stretches if s.kind != "fixed" and amount_of(use, s.medium) is None]
    parts = [Part(stretch, days, vat.on(day)) for stretch in stretches if stretch not in unknown]

    def used(medium: Medium, _: Period) -> Decimal:
        return amount_of(use, medium) or Decimal(0)

    lines = (*costing.costs(parts, used, year), *costing.shortfalls(parts, used, year))
    return YearCost(lines, tuple(dict.fromkeys(stretch.label for stretch in unknown)))
