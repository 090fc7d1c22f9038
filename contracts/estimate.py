"""What a year of heat would cost at one day's prices."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from contracts.facts import AgreedPriceFacts, ConditionFacts, ContractFacts
from contracts.pricing import meters_of, prices_on
from core import german
from core.media import Amounts, Medium
from core.money import ZERO, rounded
from core.periods import Period
from meters.consumption import Metering
from tariffs.engine import year
from tariffs.engine.application import NotApplicable
from tariffs.engine.book import PriceBook
from tariffs.engine.lines import Cost
from tariffs.engine.price_units import in_cents
from tariffs.engine.rates import MissingRate, VatRates
from tariffs.engine.sheet import in_force
from tariffs.engine.stretches import Meter
from tariffs.engine.taxes import vat_by_rate
from tariffs.engine.year import YearCost

FULL_LOAD_HOURS = 1600
"""Stands in for a consumption that nobody has named. Every estimate that uses it says so."""


@dataclass(frozen=True, slots=True)
class CostLine:
    label: str
    working: str
    net: Decimal
    vat_rate: Decimal
    gross: Decimal | None
    """Set where the price includes VAT."""


@dataclass(frozen=True, slots=True)
class Estimate:
    """With `problems`, there are no lines: an estimate without some price would mislead."""

    price_day: date
    vat_rate: Decimal
    instalments: int
    lines: tuple[CostLine, ...] = ()
    assumptions: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()

    @property
    def net(self) -> Decimal:
        return sum((line.net for line in self.lines), ZERO)

    @property
    def vat(self) -> Decimal:
        return sum((vat for _, _, vat in vat_by_rate(self.lines)), ZERO)

    @property
    def vat_rates(self) -> str:
        """Those of the lines: "7 und 19"."""
        return german.listed(german.number(rate) for rate, _, _ in vat_by_rate(self.lines))

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    @property
    def instalment(self) -> Decimal | None:
        return rounded(self.gross / self.instalments, 0) if self.instalments else None


def price_day(book: PriceBook, version_id: int, wanted: date) -> date:
    """`wanted`, or the last adjustment before it for which every price is released."""
    version = book.version_for(version_id, wanted)
    starts = {
        price.valid_from
        for history in in_force(book, wanted, version_id)
        for price in history.prices
        if price.valid_from < wanted
    }
    for day in (wanted, *sorted(starts, reverse=True)):
        running = [h for h in in_force(book, day, version_id) if h.component.kind != "once"]
        if book.version_for(version_id, day) == version and all(h.on(day) for h in running):
            return day
    return wanted


def cost_of_year(
    contract: ContractFacts,
    use: Amounts,
    on: date,
    *,
    books: Mapping[int, PriceBook],
    metering: Metering,
    vat: VatRates,
    list_day: date | None = None,
) -> YearCost | None:
    """A whole year on the conditions of that day, also one before supply begins.

    The price list is that of `list_day`, else of `on`. None if a price or a fact is missing.
    """
    conditions = contract.conditions_on(on)
    book = books[conditions.tariff_id]
    meters, _ = _with_heat_meter(meters_of(metering, Period(on, on)), book, conditions, on)
    agreed = contract.agreed_prices
    pricing = prices_on(book, conditions, on, meters=meters, agreed=agreed, list_day=list_day)
    if pricing.blockers or not pricing.stretches:
        return None
    try:
        return year.cost_of_year(pricing.stretches, use, vat, on)
    except (MissingRate, NotApplicable):
        return None


def estimate(
    book: PriceBook,
    conditions: ConditionFacts,
    day: date,
    *,
    use: Amounts,
    meters: Sequence[Meter],
    agreed: Sequence[AgreedPriceFacts],
    vat: VatRates,
    instalments: int,
) -> Estimate:
    """At the prices of `day`, or at the last that were released in full before it."""
    listed, rate = price_day(book, conditions.tariff_version_id, day), vat.heat.on(day)
    meters, assumptions = _with_heat_meter(meters, book, conditions, day)
    pricing = prices_on(book, conditions, day, meters=meters, agreed=agreed, list_day=listed)
    problems = [blocker.message for blocker in pricing.blockers]
    if Medium.HEAT not in use and conditions.capacity_kw:
        use = {**use, Medium.HEAT: rounded(conditions.capacity_kw * FULL_LOAD_HOURS, 0)}
        assumptions.append(
            f"Angenommen sind {german.number(FULL_LOAD_HOURS)} Volllaststunden im Jahr."
        )
    if Medium.HEAT not in use:
        problems.append("Für eine Schätzung fehlt die Leistung oder der erwartete Verbrauch.")
    if problems:
        return Estimate(listed, rate, instalments, problems=tuple(problems))
    try:
        cost = year.cost_of_year(pricing.stretches, use, vat, day)
    except NotApplicable as error:
        return Estimate(listed, rate, instalments, problems=(error.message,))
    if left_out := dict.fromkeys([*cost.left_out, *_unmetered(book, conditions, listed, meters)]):
        assumptions.append(f"Nicht enthalten: {german.listed(left_out)}.")
    lines = tuple(
        CostLine(one.label, _working(one), one.net, one.vat_rate, one.gross) for one in cost.lines
    )
    return Estimate(listed, rate, instalments, lines, (*assumptions, *pricing.warnings))


def _with_heat_meter(
    meters: Sequence[Meter], book: PriceBook, conditions: ConditionFacts, day: date
) -> tuple[list[Meter], list[str]]:
    """Until a heat meter is installed, the smallest stands in. Also gives the assumption made."""
    if any(meter.medium is Medium.HEAT for meter in meters):
        return list(meters), []
    version = book.version_for(conditions.tariff_version_id, day)
    sized = [one for one in version.terms.components if one.rows_by == "meter_size"]
    sized = [one for one in sized if one.charged_medium is Medium.HEAT]
    sizes = [size for one in sized for row in one.rows if (size := row.at_least or row.up_to)]
    size = min(sizes, default=None)
    said = [f"Angenommen ist die kleinste Zählergröße, {german.number(size)} m³/h."] if size else []
    return [*meters, Meter(Period(day, day), size)], said


def _unmetered(
    book: PriceBook, conditions: ConditionFacts, day: date, meters: Sequence[Meter]
) -> Iterator[str]:
    """The prices that would be owed with a meter for their medium."""
    for history in in_force(book, day, conditions.tariff_version_id):
        if not any(history.component.charged_medium.includes(one.medium) for one in meters):
            yield history.component.label


def _working(cost: Cost) -> str:
    is_monthly = cost.price_unit.endswith("Monat")
    factors = [f"{german.number(cost.quantity)} {cost.unit}"] if cost.unit else []
    if factors or is_monthly:
        price = f"{german.number(cost.price)} {cost.price_unit}"
        factors.append(price + in_cents(cost.price, cost.price_unit))
    factors += ["12 Monate"] if is_monthly else []
    result = "" if cost.gross is None else f"{german.euro(cost.gross)} brutto"
    working = " = ".join(filter(None, [" × ".join(factors), result]))
    return "\n".join(filter(None, [working, *cost.workings]))
