"""What a year of heat would cost at one day's prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core import german
from core.money import ZERO, cents, rounded, vat_on
from core.periods import Period
from tariffs.engine.book import PriceBook
from tariffs.engine.pricing import AgreedPrice, Meter, Situation, Stretch, price_contract
from tariffs.engine.sheet import in_force

FULL_LOAD_HOURS = 1600
"""Stands in for a consumption that nobody has named. Every estimate that uses it says so."""


@dataclass(frozen=True, slots=True)
class CostLine:
    label: str
    working: str
    net: Decimal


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
        return vat_on(self.net, self.vat_rate)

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


def estimate(
    book: PriceBook,
    situation: Situation,
    *,
    kwh: int | None,
    meter_sizes: Sequence[Decimal | None],
    vat_rate: Decimal,
    instalments: int,
    agreed: Sequence[AgreedPrice] = (),
) -> Estimate:
    """`situation.period` is the day of the prices."""
    day, assumptions = situation.period.first, []
    if not meter_sizes and (smallest := _smallest_meter(book, situation)) is not None:
        assumptions.append(
            f"Angenommen ist die kleinste Zählergröße, {german.number(smallest)} m³/h."
        )
        meter_sizes = [smallest]
    meters = [Meter(Period(day, day), size) for size in meter_sizes or [None]]
    pricing = price_contract(book, [situation], meters=meters, agreed=agreed)
    problems = [blocker.message for blocker in pricing.blockers]
    if kwh is None and situation.capacity_kw:
        kwh = int(rounded(situation.capacity_kw * FULL_LOAD_HOURS, 0))
        assumptions.append(
            f"Angenommen sind {german.number(FULL_LOAD_HOURS)} Volllaststunden im Jahr."
        )
    if kwh is None:
        problems.append("Für eine Schätzung fehlt die Leistung oder der erwartete Verbrauch.")
    if kwh is None or problems:
        return Estimate(day, vat_rate, instalments, problems=tuple(problems))
    lines = tuple(_line(stretch, Decimal(kwh)) for stretch in pricing.stretches)
    return Estimate(day, vat_rate, instalments, lines, (*assumptions, *pricing.warnings))


def _smallest_meter(book: PriceBook, situation: Situation) -> Decimal | None:
    version = book.version_for(situation.version_id, situation.period.first)
    sized = [one for one in version.terms.components if one.rows_by == "meter_size"]
    sizes = [size for one in sized for row in one.rows if (size := row.at_least or row.up_to)]
    return min(sizes, default=None)


def _line(stretch: Stretch, kwh: Decimal) -> CostLine:
    price = f"{german.number(stretch.price)} {stretch.price_unit}"
    if stretch.kind == "energy":
        billed = max(kwh, stretch.minimum_kwh or 0)
        working = f"{german.number(billed)} kWh × {price}"
        return CostLine(stretch.label, working, cents(billed * stretch.euros_per_unit))
    steps = list(stretch.workings)
    if stretch.unit:
        steps.insert(0, f"{german.number(stretch.quantity)} {stretch.unit} × {price}")
    return CostLine(stretch.label, "\n".join(steps), stretch.annual_amount)
