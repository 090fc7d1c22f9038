"""The deadlines that follow from a contract's dates alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from contracts.dates import rules
from contracts.dates.rules import Ruling
from contracts.dates.term import Schedule, months_after
from contracts.facts import ContractFacts
from core import german
from core.periods import DAY


@dataclass(frozen=True, slots=True)
class Milestones:
    schedule: Schedule | None
    awaited_start: date | None
    supply_end: date | None
    pipes_remain: bool
    withdrawal: Ruling | None
    billing: Ruling | None
    reading: Ruling | None = None


def standing_deadlines(milestones: Milestones, today: date) -> list[tuple[str, Ruling]]:
    """Each with the value of its Deadline.Kind."""
    found = {}
    if start := milestones.awaited_start:
        found["supply_start"] = Ruling(
            start, f"Die Lieferung soll laut Vertrag am {german.day(start)} beginnen."
        )
    if end := milestones.supply_end:
        found["supply_end"] = Ruling(
            end,
            f"Der {german.day(end)} ist der letzte Liefertag. Für die Schlussrechnung wird der "
            "Zählerstand dieses Tages gebraucht.",
        )
        if milestones.pipes_remain:
            found["pipes"] = rules.pipes_tolerated(end)
    if milestones.withdrawal:
        found["withdrawal"] = milestones.withdrawal
    if milestones.billing:
        found["billing"] = milestones.billing
    if milestones.reading:
        found["reading"] = milestones.reading
    notices = _notice_deadlines(milestones.schedule, today) if milestones.schedule else ()
    return [*found.items(), *(("notice", ruling) for ruling in notices)]


def next_billing_due(facts: ContractFacts, billed_until: date | None, today: date) -> Ruling | None:
    """For the first period that is not billed and whose day has not passed."""
    months = facts.terms_on(today).bill_within_months
    periods = facts.billing_periods(months_after(today, 12)) if months else []
    unbilled = (p.days for p in periods if p.days.last > (billed_until or date.min))
    rulings = (rules.billing_due(days, months) for days in unbilled)
    return next((ruling for ruling in rulings if ruling.day >= today), None)


def _notice_deadlines(schedule: Schedule, today: date) -> Iterator[Ruling]:
    """Up to the first that is over a year away, so the list is whole if no job runs for a year."""
    day, horizon = today, months_after(today, 12)
    while day <= horizon and (dates := schedule.on(day)).term_end and dates.notice_by:
        yield rules.notice_deadline(schedule, dates.next_possible_end)
        day = dates.notice_by + DAY
