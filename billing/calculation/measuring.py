"""What the meters say about the parts of a bill."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.calculation.inputs import Inputs
from core.media import Medium
from core.periods import DAY, Period
from meters.consumption import Consumption, Unmeasured, measure
from tariffs.engine.costing import Part


@dataclass(frozen=True, slots=True)
class Measured:
    by_medium: dict[Medium, Consumption]
    """Empty where nothing was supplied yet."""

    @property
    def heat(self) -> Consumption | None:
        return self.by_medium.get(Medium.HEAT)

    def between(self, charged: Medium, days: Period) -> Decimal:
        counted = (used for medium, used in self.by_medium.items() if charged.includes(medium))
        return sum((used.between(days) for used in counted), Decimal(0))


def measure_parts(inputs: Inputs, days: Period | None, parts: Sequence[Part]) -> Measured:
    """Heat, and every other medium that a part charges. Raises Unmeasured with all problems."""
    found, problems = {}, []
    for medium in inputs.metering.media(days) if days else ():
        metered = [
            part.days
            for part in parts
            if part.stretch.kind != "fixed" and part.stretch.medium.includes(medium)
        ]
        if days and (metered or medium is Medium.HEAT):
            try:
                found[medium] = measure_days(inputs, days, medium, metered)
            except Unmeasured as unmeasured:
                problems += list(unmeasured.problems)
    if problems:
        raise Unmeasured(problems)
    return Measured(found)


def measure_days(
    inputs: Inputs, days: Period, medium: Medium, parts: Iterable[Period] = ()
) -> Consumption:
    starts: set[date] = set()
    for part in parts:
        starts |= {part.first, part.last + DAY}
    return measure(
        inputs.metering,
        days,
        starts=starts,
        profile=inputs.profile,
        early_days=inputs.early_reading_days,
        frozen=inputs.frozen,
        medium=medium,
    )
