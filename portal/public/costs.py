"""The cost calculator: what a tariff needs to know, and a year's cost in gross amounts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from contracts.estimate import CostLine, Estimate
from core.media import Medium
from core.money import ZERO
from tariffs.engine.quantities import Quantity
from tariffs.engine.taxes import vat_by_rate
from tariffs.engine.terms import Component

OTHER_BUILDING = "Anderes Gebäude"


@dataclass(frozen=True, slots=True)
class Questions:
    capacity: bool
    area: bool
    dwellings: bool
    flow: bool
    needs_flow: bool
    """No spread stands in for it."""
    hot_water: bool
    temperature: bool
    default_temperature: Decimal | None
    building_types: tuple[str, ...]
    meter_sizes: tuple[tuple[Decimal, str], ...]
    """A size from each row of the price list, with the row's label."""


def questions_for(components: Sequence[Component]) -> Questions:
    yearly = [one for one in components if one.kind != "once"]
    yearly = [one for one in yearly if one.charged_medium is Medium.HEAT]
    by_flow = [one for one in yearly if Quantity.FLOW in one.quantities]
    warm = [
        one
        for one in yearly
        if one.has_temperature_rule or one.measure is Quantity.RETURN_TEMPERATURE
    ]
    defaults = {one.default_temperature for one in warm}
    types = [
        name
        for one in yearly
        if one.rows_by == "building_type"
        for row in one.rows
        for name in row.building_types or (OTHER_BUILDING,)
    ]
    return Questions(
        capacity=any(_needs_capacity(one) for one in yearly),
        area=any(Quantity.AREA in one.quantities for one in yearly),
        dwellings=any(Quantity.DWELLINGS in one.quantities for one in yearly),
        flow=bool(by_flow),
        needs_flow=any(not one.spread for one in by_flow),
        hot_water=any(one.capacity != "heating" for one in yearly),
        temperature=bool(warm),
        default_temperature=defaults.pop() if len(defaults) == 1 else None,
        building_types=tuple(dict.fromkeys(types)),
        meter_sizes=tuple(sorted(dict(_meter_sizes(yearly)).items())),
    )


def _needs_capacity(component: Component) -> bool:
    by_kw = (
        bool(component.quantities & {Quantity.CAPACITY, Quantity.FULL_LOAD_HOURS})
        or component.minimum_hours is not None
        or component.spread is not None
    )
    return by_kw and component.capacity != "hot_water"


def _meter_sizes(components: Sequence[Component]) -> Iterator[tuple[Decimal, str]]:
    for component in components:
        below = Decimal(0)
        for row in component.price_rows if component.rows_by == "meter_size" else ():
            below = row.up_to or row.at_least or below + 1
            yield below, f"{row.label} m³/h" if row.label[-1:].isdigit() else row.label


def gross_lines(estimate: Estimate) -> Iterator[tuple[CostLine, Decimal]]:
    """VAT is rounded on the running sum, so that the lines add up to the total."""
    shown = ZERO
    for count, line in enumerate(estimate.lines, 1):
        gross = sum((net + vat for _, net, vat in vat_by_rate(estimate.lines[:count])), ZERO)
        yield line, gross - shown
        shown = gross
