"""By how much a day's new prices change each contract's costs (AVBFernwärmeV § 25 (2))."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.instalments.estimates import Use, expected_use
from billing.instalments.models import Adjustment, Plan
from contracts.estimate import cost_of_year
from contracts.facts import ContractFacts
from core.money import rounded
from core.periods import DAY, Period
from meters.loading import load_meters
from tariffs.queries import load_books
from tariffs.reference.queries import vat_rates


@dataclass(frozen=True, slots=True)
class YearlyEffect:
    """A year's gross cost at the old prices and at the new, for the same use."""

    use: Use
    old: Decimal
    new: Decimal
    left_out: tuple[str, ...]

    @property
    def difference(self) -> Decimal:
        return self.new - self.old


def own_percentages(
    plans: Mapping[int, Plan], facts: Mapping[int, ContractFacts], day: date
) -> dict[int, Decimal]:
    """By contract: a year's cost at the prices of `day` against those of the day before.

    A contract is missing if its plan was made with the new prices, or its cost is unknown.
    """
    typed = Adjustment.objects.filter(percent__isnull=False, start__gte=day)
    typed_ids = set(typed.values_list("pk", flat=True))
    facts = {
        pk: one
        for pk, one in facts.items()
        if _rests_on_old_prices(plans[pk], one, day) and plans[pk].adjustment_id not in typed_ids
    }
    return {
        pk: rounded(Fraction(effect.difference) * 100 / Fraction(effect.old), 2)
        for pk, effect in yearly_effects(facts, day).items()
        if effect.old
    }


def yearly_effects(facts: Mapping[int, ContractFacts], day: date) -> dict[int, YearlyEffect]:
    """Of the prices that begin on `day`. A contract is missing if its use or a price is unknown."""
    facts = {pk: _with_conditions_of(one, day) for pk, one in facts.items()}
    books = load_books({one.conditions_on(day).tariff_id for one in facts.values()})
    meters = load_meters({one.supply_point_id for one in facts.values()}, Period(day - DAY, day))
    vat, found = vat_rates(), {}
    for pk, use in expected_use(facts, day).items():
        metering = meters[facts[pk].supply_point_id]
        old, new = (
            cost_of_year(facts[pk], use.amounts, on, books=books, metering=metering, vat=vat)
            for on in (day - DAY, day)
        )
        if old and new:
            found[pk] = YearlyEffect(use, old.gross, new.gross, new.left_out)
    return found


def _with_conditions_of(facts: ContractFacts, day: date) -> ContractFacts:
    """So that a capacity which changes on the same day does not pass for a change of price."""
    return replace(facts, conditions=(replace(facts.conditions_on(day), valid_from=date.min),))


def _rests_on_old_prices(plan: Plan, facts: ContractFacts, day: date) -> bool:
    if (facts.supply_start or date.max) >= day:
        return False
    if plan.announced_on < day or plan.origin in (Plan.Origin.PRICES, Plan.Origin.TAKEOVER):
        return True
    by_last_cost = facts.terms_on(plan.announced_on).instalment_method == "last_cost"
    return plan.origin == Plan.Origin.BILL and by_last_cost
