"""The heat behind a main meter that no sub-meter shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from core.periods import Period
from meters.consumption import Assessed, Metering, Unclear


@dataclass(frozen=True, slots=True)
class SubPoint:
    """A supply point with a sub-meter for heat."""

    number: str
    metering: Metering
    """With its heat meters alone."""
    deducted: frozenset[int]
    """Those of them that are behind the main meter in question."""

    def is_behind(self, days: Period) -> bool | None:
        """By the meters of these days, else the last before them, else the first after them.
        None where those disagree."""
        meters = self.metering.meters
        near = [one for one in meters if one.days.overlap(days)]
        if not near:
            ends = [one.days.last for one in meters if one.days.last < days.first]
            day = max(ends) if ends else min(one.days.first for one in meters)
            near = [one for one in meters if day in one.days]
        answers = {one.id in self.deducted for one in near}
        return answers.pop() if len(answers) == 1 else None


def assessed_behind(points: Sequence[SubPoint]) -> Iterator[Assessed]:
    """As the main bill counts them. The reason given there is another customer's business."""
    for point in points:
        reason = f"Ansatz für die Abnahmestelle {point.number} hinter Ihrem Zähler."
        for item in point.metering.assessments:
            if item.kwh and point.is_behind(item.days):
                yield replace(item, kwh=-item.kwh, reason=reason)


def unclear_behind(points: Sequence[SubPoint]) -> Iterator[Unclear]:
    for point in points:
        for item in point.metering.assessments:
            if item.kwh and point.is_behind(item.days) is None:
                yield Unclear(
                    item.days,
                    f"Der Verbrauch, der vom {item.days} an der Abnahmestelle {point.number} "
                    "angesetzt ist, ist nicht abgezogen: Nur ein Teil ihrer Zähler wird hier "
                    "abgezogen.",
                )
        days = [one.days for one in point.metering.meters if one.id in point.deducted]
        span = Period(min(one.first for one in days), max(one.last for one in days))
        for gap in point.metering.gaps(span):
            yield Unclear(
                gap,
                f"Vom {gap} hatte die Abnahmestelle {point.number} keinen Unterzähler; dafür ist "
                "nichts abgezogen. Tragen Sie dort einen Ersatzwert ein, notfalls mit 0 kWh.",
            )
