"""A supply point has at most one contract on any day."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date

from core import german
from core.periods import Period


@dataclass(frozen=True, slots=True)
class Occupancy:
    place: Hashable
    number: str
    first: date
    last: date | None

    @property
    def period(self) -> Period:
        return Period.open_ended(self.first, self.last)


def overlaps(occupancies: Iterable[Occupancy]) -> dict[str, str]:
    """A message for each contract that collides with one named before it, by contract number."""
    taken: defaultdict[Hashable, list[Occupancy]] = defaultdict(list)
    messages = {}
    for candidate in occupancies:
        others = taken[candidate.place]
        if other := next((o for o in others if o.period.overlap(candidate.period)), None):
            messages[candidate.number] = _message(candidate, other)
        else:
            others.append(candidate)
    return messages


def _message(candidate: Occupancy, other: Occupancy) -> str:
    runs = str(other.period) if other.last else f"ab {german.day(other.first)}, ohne Lieferende"
    shared = max(candidate.first, other.first)
    return (
        f"Der Vertrag {candidate.number} überschneidet sich ab dem {german.day(shared)} mit dem "
        f"Vertrag {other.number} an derselben Abnahmestelle ({runs}). Ein Vertrag kann frühestens "
        "am Tag nach dem Lieferende des vorigen beginnen."
    )
