"""Adjustment dates that wait for a price, and whether their windows are complete."""

from dataclasses import dataclass
from datetime import date, timedelta

from core.periods import Period
from tariffs.engine.book import Derivation, History
from tariffs.engine.derivation import NotComputable, Sources, derive

_LEAD = timedelta(days=45)


@dataclass(frozen=True, slots=True)
class OpenPrice:
    history: History
    day: date
    derivation: Derivation | None
    causes: tuple[str, ...] = ()


def open_prices(history: History, sources: Sources, today: date) -> list[OpenPrice]:
    """Each gap since the first released price, and the next date once it can be computed."""
    component = history.component
    if component.is_quoted or (component.kind == "once" and not component.adjusts):
        return []
    start = max(component.valid_from or date.min, history.version.valid_from)
    days = {history.due_date(max(today, start))}
    if history.prices and history.prices[0].valid_from < today:
        days.update(component.adjustments(Period(history.prices[0].valid_from, today)))
    # A value "in force" exists for any future day, so it shows nothing about completeness.
    has_window = any(one.window not in ("in_force", "latest") for one in component.inputs)
    coming = component.next_adjustment(max(today, start))
    if coming and (has_window or coming <= today + _LEAD):
        days.add(coming)
    found = []
    for day in sorted(day for day in days if day in component.days and not history.on(day)):
        try:
            found.append(OpenPrice(history, day, derive(history, day, sources)))
        except NotComputable as error:
            if day <= today + _LEAD:
                found.append(OpenPrice(history, day, None, tuple(error.causes)))
    return found
