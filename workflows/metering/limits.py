"""Contracts whose meters reported more capacity, or a warmer return, than was agreed."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Exists, Max, OuterRef, QuerySet

from billing.instalments.estimates import expected_use
from contracts.estimate import cost_of_year
from contracts.facts import ConditionFacts, ContractFacts
from contracts.models import Contract
from contracts.queries import billable, facts_of, load_facts
from core.chunks import chunks
from core.media import Medium
from core.money import ZERO, cents
from core.periods import Period
from meters import queries
from meters.loading import load_meters
from meters.models import Reading
from tariffs.queries import load_books
from tariffs.reference.queries import vat_rates
from workflows.metering.models import ExcessCharge
from workflows.metering.sources import total_capacity

_Limit = Callable[[ContractFacts, ConditionFacts, date], Decimal | None]


@dataclass(frozen=True, slots=True)
class Breach:
    contract: Contract
    limit: Decimal
    peak: Decimal
    day: date
    days_over: int
    settled: bool = False

    @property
    def excess(self) -> Decimal:
        return self.peak - self.limit


def over_capacity(contracts: QuerySet[Contract], year: int) -> list[Breach]:
    def limit(contract: ContractFacts, agreed: ConditionFacts, day: date) -> Decimal | None:
        return total_capacity(agreed.capacity_kw, agreed.hot_water_kw)

    charged: dict[int, Decimal] = defaultdict(Decimal)
    charges = ExcessCharge.objects.filter(year=year, contract__in=contracts)
    for pk, kw in charges.values_list("contract", "excess_kw"):
        charged[pk] += kw
    return [
        replace(breach, settled=charged[breach.contract.pk] >= breach.excess)
        for breach, _ in _breaches(contracts, Period.year(year), "power_kw", limit)
    ]


def over_return_temperature(contracts: QuerySet[Contract], year: int) -> list[Breach]:
    """The contract's own temperature counts, else the limit in its terms."""

    def limit(contract: ContractFacts, agreed: ConditionFacts, day: date) -> Decimal | None:
        degrees = agreed.return_temperature or contract.terms_on(day).return_temperature_limit
        return None if degrees is None else Decimal(degrees)

    return [
        replace(breach, settled=(facts.conditions[-1].return_temperature or 0) >= int(breach.peak))
        for breach, facts in _breaches(contracts, Period.year(year), "return_temperature", limit)
    ]


def price_per_excess_kw(breach: Breach, year: int) -> Decimal | None:
    """What each further kW would have cost in fixed prices, for the year's days of supply."""
    facts, day = facts_of(breach.contract), Period(breach.day, breach.day)
    agreed = facts.conditions_on(breach.day)
    books = load_books([agreed.tariff_id])
    metering = load_meters([facts.supply_point_id], day)[facts.supply_point_id]
    expected = expected_use({facts.id: facts}, breach.day).get(facts.id)
    use = expected.amounts if expected else {Medium.HEAT: Decimal(0)}
    vat, amounts = vat_rates(), []
    for extra in (0, breach.excess):
        kw = (agreed.capacity_kw or ZERO) + extra
        raised = replace(facts, conditions=(replace(agreed, valid_from=date.min, capacity_kw=kw),))
        cost = cost_of_year(raised, use, breach.day, books=books, metering=metering, vat=vat)
        if cost is None:
            return None
        amounts.append(
            sum((line.net for line in cost.lines if line.kind in ("fixed", "percent")), ZERO)
        )
    whole = Period.year(year)
    supplied = facts.supplied.overlap(whole) if facts.supplied else None
    share = Fraction(supplied.days if supplied else 0, whole.days)
    return cents(Fraction(amounts[1] - amounts[0]) / Fraction(breach.excess) * share) or None


def _breaches(
    contracts: QuerySet[Contract], period: Period, column: str, limit_of: _Limit
) -> Iterator[tuple[Breach, ContractFacts]]:
    """The database finds each supply point's peak; single days are read only where it is over."""
    reported = Reading.objects.filter(
        queries.ACCEPTED, day__range=(period.first, period.last), **{f"{column}__isnull": False}
    )
    here = reported.filter(installation__supply_point=OuterRef("supply_point"))
    candidates = billable(period).filter(Exists(here), pk__in=contracts).order_by("pk")
    ids = list(candidates.values_list("pk", flat=True))
    for chunk in chunks(ids):
        facts = load_facts(chunk)
        places = reported.filter(
            installation__supply_point__in=[f.supply_point_id for f in facts.values()]
        )
        peaks = dict(places.values_list("installation__supply_point").annotate(Max(column)))
        limits = {
            pk: own
            for pk, contract in facts.items()
            if (own := _limits(contract, period, limit_of))
            and peaks.get(contract.supply_point_id, 0) > min(limit for _, limit in own)
        }
        days = defaultdict(list)
        over = reported.filter(
            installation__supply_point__in=[facts[pk].supply_point_id for pk in limits]
        )
        for place, day, value in over.values_list("installation__supply_point", "day", column):
            days[place].append((day, value))
        rows = Contract.objects.select_related("customer", "supply_point").in_bulk(list(limits))
        for pk, own in limits.items():
            excesses = [
                (value - limit, day, limit)
                for part, limit in own
                for day, value in days[facts[pk].supply_point_id]
                if value > limit and day in part
            ]
            if excesses:
                excess, day, limit = max(excesses)
                count = len({day for _, day, _ in excesses})
                yield Breach(rows[pk], limit, limit + excess, day, count), facts[pk]


def _limits(
    contract: ContractFacts, period: Period, limit_of: _Limit
) -> list[tuple[Period, Decimal]]:
    supplied = contract.supplied.overlap(period) if contract.supplied else None
    return [
        (part, limit)
        for part, agreed in (contract.stretches(supplied) if supplied else ())
        if (limit := limit_of(contract, agreed, part.first)) is not None
    ]
