"""The kinds of case, and the steps that each goes through."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum

from commissioning.engine.lead_times import Lead, parse_lead


class Kind(StrEnum):
    NEW = "new"
    REINFORCE = "reinforce"
    RELOCATE = "relocate"
    REMOVE = "remove"
    PAUSE = "pause"
    SHUTDOWN = "shutdown"
    RESTART = "restart"


REQUESTED_KINDS = {
    Kind.NEW.value: "Neuer Anschluss",
    Kind.REINFORCE.value: "Anschluss verstärken",
    Kind.RELOCATE.value: "Anschluss verlegen",
    Kind.REMOVE.value: "Anschluss zurückbauen",
}
ORDERED_KINDS = {
    Kind.PAUSE.value: "Vorübergehende Stilllegung",
    Kind.SHUTDOWN.value: "Endgültige Stilllegung",
    Kind.RESTART.value: "Wiederinbetriebnahme",
}
KINDS = REQUESTED_KINDS | ORDERED_KINDS
FOR_GOOD = (Kind.REMOVE, Kind.SHUTDOWN)
STOPPING = (*FOR_GOOD, Kind.PAUSE)


class Step(StrEnum):
    REQUEST = "request"
    REVIEW = "review"
    DESIGN = "design"
    CHECK = "check"
    OFFER = "offer"
    CONTRACT = "contract"
    ROOM = "room"
    CONSTRUCTION = "construction"
    APPLICATION = "application"
    APPOINTMENT = "appointment"
    PROTOCOL = "protocol"
    SHUTDOWN = "shutdown"


@dataclass(frozen=True, slots=True)
class Planned:
    key: str
    label: str
    action: str
    """What has to happen next while the step is open."""
    lead: Lead | None = None
    """For a network's own step: how long before commissioning it is due."""

    @property
    def is_own(self) -> bool:
        return self.key.startswith(OWN)


OWN = "own:"

STEPS = {
    step: Planned(step.value, label, action)
    for step, label, action in (
        (Step.REQUEST, "Antrag", "Antrag vervollständigen"),
        (Step.REVIEW, "Prüfung des Antrags", "Antrag prüfen"),
        (Step.DESIGN, "Auslegungsdaten", "Auslegungsdaten einholen"),
        (Step.CHECK, "Technische Prüfung", "Auslegung nach TAB prüfen"),
        (Step.OFFER, "Angebot", "Angebot erstellen"),
        (Step.CONTRACT, "Vertrag oder Auftrag", "Unterschrift einholen"),
        (Step.ROOM, "Übergabe des Raums", "Raum abnehmen"),
        (Step.CONSTRUCTION, "Bau des Hausanschlusses", "Hausanschluss fertig melden"),
        (Step.APPLICATION, "Inbetriebnahme-Antrag", "Inbetriebnahme-Antrag einholen"),
        (Step.APPOINTMENT, "Terminvereinbarung", "Termin vereinbaren"),
        (Step.PROTOCOL, "Inbetriebnahme", "Protokoll aufnehmen"),
        (Step.SHUTDOWN, "Stilllegung", "Stilllegung erfassen"),
    )
}

_START_UP = (Step.APPLICATION, Step.APPOINTMENT, Step.PROTOCOL)
_BUILDING = tuple(step for step in Step if step != Step.SHUTDOWN)
_STOP = (Step.APPOINTMENT, Step.SHUTDOWN)
_ROUTES: dict[str, tuple[Step, ...]] = {
    Kind.NEW: _BUILDING,
    Kind.RELOCATE: _BUILDING,
    Kind.REINFORCE: tuple(step for step in _BUILDING if step != Step.ROOM),
    Kind.REMOVE: (Step.REQUEST, Step.REVIEW, Step.OFFER, Step.CONTRACT, *_STOP),
    Kind.PAUSE: (Step.REQUEST, *_STOP),
    Kind.SHUTDOWN: (Step.REQUEST, *_STOP),
    Kind.RESTART: (Step.REQUEST, *_START_UP),
}

# Whatever is not named here waits for every step before it.
_WAITS_UNTIL = {
    Step.DESIGN.value: Step.REQUEST,
    Step.CONSTRUCTION.value: Step.ROOM,
    Step.APPLICATION.value: Step.CONTRACT,
}


def parse_own_step(line: str) -> Planned:
    """From "Station betriebsbereit; 2 Wochen", where the lead time is optional."""
    label, _, lead = (part.strip() for part in line.partition(";"))
    return Planned(f"{OWN}{label}", label, f"Bestätigen: {label}", parse_lead(lead))


def plan(kind: str, *, without: Collection[Step], own: Sequence[Planned]) -> list[Planned]:
    """A network's own steps belong to building work, and come before the application."""
    route = [step for step in _ROUTES[kind] if step not in without]
    planned = [STEPS[step] for step in route]
    if Step.CONSTRUCTION in _ROUTES[kind]:
        at = route.index(Step.APPLICATION)
        planned[at:at] = own
    return planned


def awaited(key: str, planned: Sequence[Planned], done: Collection[str]) -> list[Planned]:
    """The open steps that must be done before this one."""
    keys = [step.key for step in planned]
    before = planned[: keys.index(key)]
    if key.startswith(OWN):
        before = [step for step in before if step.key == Step.REQUEST]
    elif key == Step.APPOINTMENT and Step.APPLICATION in keys:
        before = [STEPS[Step.APPLICATION]]
    elif last := _WAITS_UNTIL.get(key):
        allowed = _BUILDING[: _BUILDING.index(last) + 1]
        before = [step for step in before if step.key in allowed]
    return [step for step in before if step.key not in done]
