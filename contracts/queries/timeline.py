"""A contract's past and future on one line."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from contracts import providers
from contracts.dates.term import Schedule
from contracts.models import Contract, Deadline, Event
from contracts.queries.term import schedule_of
from core import german
from core.periods import DAY

_RENEWALS_SHOWN = 3


@dataclass(frozen=True, slots=True)
class Moment:
    day: date
    title: str
    text: str = ""
    event: Event | None = None
    deadline: Deadline | None = None


def timeline(contract: Contract, today: date) -> list[Moment]:
    events = list(contract.events.select_related("document"))
    moments = [Moment(e.day, e.get_kind_display(), e.explanation, event=e) for e in events]
    moments += [Moment(*moment) for find in providers.moments for moment in find(contract)]
    recorded = {event.kind for event in events}
    for kind, day in (
        (Event.Kind.SIGNED, contract.signed_on),
        (Event.Kind.SUPPLY_STARTED, contract.supply_start),
    ):
        if day and kind not in recorded:
            moments.append(Moment(day, kind.label))
    moments += [
        Moment(
            deadline.due_on,
            deadline.get_kind_display(),
            ""
            if any(deadline.explanation == e.explanation for e in events)
            else deadline.explanation,
            deadline=deadline,
        )
        for deadline in contract.deadlines.all()
    ]
    if contract.is_concluded and (schedule := schedule_of(contract)):
        since = contract.supply_start or date.min
        moments += [m for m in _term_ends(schedule, today) if m.day >= since][-_RENEWALS_SHOWN:]
    return sorted(moments, key=lambda moment: moment.day)


def _term_ends(schedule: Schedule, today: date) -> Iterator[Moment]:
    if (dates := schedule.on(today)).term_end is None:
        return
    last = dates.next_possible_end
    for index, end in enumerate(schedule.ends()):
        if end > last or end == schedule.final_day:
            return
        renewal = german.duration(schedule.terms_on(end + DAY).renewal_months)
        text = (
            f"Ohne Kündigung verlängert sich der Vertrag um {renewal}."
            if end == last
            else f"Verlängerung um {renewal}, weil nicht rechtzeitig gekündigt wurde."
        )
        yield Moment(end, "Ende der Verlängerung" if index else "Ende der ersten Laufzeit", text)
