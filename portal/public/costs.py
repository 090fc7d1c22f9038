"""The cost calculator: what a tariff needs to know, and a year's cost in gross amounts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from contracts.estimate import CostLine, Estimate
from core.money import ZERO, vat_on
from tariffs.engine.terms import UNITS, Component

OTHER_BUILDING = "Anderes Gebäude"


@dataclass(frozen=True, slots=True)
class Questions:
    capacity: bool
    hot_water: bool
    temperature: bool
    default_temperature: Decimal | None
    building_types: tuple[str, ...]
    meter_sizes: tuple[tuple[Decimal, str], ...]
    """A size from each row of the price list, with the row's label."""


def questions_for(components: Sequence[Component]) -> Questions:
    yearly = [one for one in components if one.kind in ("fixed", "energy")]
    warm = [one for one in yearly if one.temperature_factor or one.temperature_surcharge]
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
        hot_water=any(one.capacity != "heating" for one in yearly),
        temperature=bool(warm),
        default_temperature=defaults.pop() if len(defaults) == 1 else None,
        building_types=tuple(dict.fromkeys(types)),
        meter_sizes=tuple(sorted(dict(_meter_sizes(yearly)).items())),
    )


def _needs_capacity(component: Component) -> bool:
    by_kw = (
        component.rows_by in ("zones", "steps")
        or component.minimum_hours is not None
        or any(UNITS[row.unit].per == "kW" for row in component.price_rows)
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
    net = shown = ZERO
    for line in estimate.lines:
        net += line.net
        gross = net + vat_on(net, estimate.vat_rate)
        yield line, gross - shown
        shown = gross
