"""Where a case stands: its steps, its dates and its forms."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from commissioning.engine import checks, steps, tab
from commissioning.engine.lead_times import Earliest, Lead, earliest
from commissioning.engine.questions import Answers
from commissioning.engine.sheets import OWNER_CONSENT
from commissioning.engine.steps import FOR_GOOD, STOPPING, Kind, Planned, Step
from commissioning.models import Appointment, Case, Milestone, Rulebook, Sheet
from commissioning.models.rulebooks import lines
from networks.models import Network


def rulebook_of(network: Network) -> Rulebook:
    try:
        return network.rulebook
    except Rulebook.DoesNotExist:
        return Rulebook(network=network)


def documents_for(rules: Rulebook, step: str, kind: str, *, is_owner: bool) -> dict[str, bool]:
    """Each document that goes with a form, and whether this case needs it."""
    builds = kind not in (Kind.REMOVE, Kind.RESTART)
    wanted = {label: required and builds for label, required in rules.documents(step).items()}
    return wanted | ({OWNER_CONSENT: not is_owner} if step == Step.REQUEST else {})


@dataclass(frozen=True)
class Standing:
    """Reads each thing once, so make a new one after a change."""

    case: Case

    @cached_property
    def rules(self) -> Rulebook:
        return rulebook_of(self.case.network)

    @cached_property
    def done(self) -> dict[str, Milestone]:
        return {one.key: one for one in self.case.milestones.all() if not one.undone}

    @cached_property
    def plan(self) -> list[Planned]:
        return self.rules.plan(self.case.kind)

    @property
    def current(self) -> Planned | None:
        if not self.case.is_active:
            return None
        return next((step for step in self.plan if step.key not in self.done), None)

    @property
    def shown_steps(self) -> list[tuple[Planned, Milestone | None]]:
        """A finished case shows what was done, whatever the network's rules say by now."""
        if self.case.is_active:
            return [(step, self.done.get(step.key)) for step in self.plan]
        return [(Planned(key, one.label, ""), one) for key, one in self.done.items()]

    def step(self, key: str) -> Planned | None:
        return next((step for step in self.plan if step.key == key), None)

    def awaited(self, key: str) -> list[Planned]:
        return steps.awaited(key, self.plan, self.done)

    def can_do(self, key: str) -> bool:
        is_due = self.case.is_active and self.step(key) is not None and key not in self.done
        return is_due and not self.awaited(key)

    @cached_property
    def sheets(self) -> dict[str, Sheet]:
        return {one.step: one for one in self.case.sheets.exclude(state=Sheet.State.SUPERSEDED)}

    def answers(self, step: str) -> Answers:
        """Empty until the form is handed in."""
        sheet = self.sheets.get(step)
        return Answers(sheet.answers if sheet and sheet.state == Sheet.State.SUBMITTED else {})

    @cached_property
    def assessment(self) -> tab.Assessment | None:
        design = self.answers(Step.DESIGN)
        return tab.assess(design, self.rules.conditions()) if design.texts else None

    @cached_property
    def appointment(self) -> Appointment | None:
        return self.case.appointments.filter(state=Appointment.State.PLANNED).first()

    def checklist(self) -> list[checks.Check]:
        defects = self.case.defects.filter(fixed_on=None)
        return checks.checklist(
            lines(self.rules.safety_checklist),
            lines(self.rules.protocol_checklist),
            [checks.Check(defect.text, defect.is_safety) for defect in defects],
        )

    def _leads(self) -> dict[str, tuple[str, Lead | None]]:
        """By step: what it is called in a reason, and how long before the day it must be done."""
        if self.case.kind in STOPPING:
            lead = self.rules.lead("shutdown_lead") if self.case.kind in FOR_GOOD else None
            return {Step.REQUEST: ("Eingang des Antrags", lead)}
        supply = self.rules.lead("supply_lead") if self.case.kind == Kind.NEW else None
        leads: dict[str, tuple[str, Lead | None]] = {
            Step.DESIGN: ("Eingang der Auslegungsdaten", supply),
            Step.CONTRACT: ("der Unterschrift", supply),
            Step.ROOM: ("Übergabe des Raums", self.rules.lead("room_lead")),
            Step.APPLICATION: ("Eingang des Antrags", self.rules.lead("application_lead")),
        }
        leads |= {step.key: (f"„{step.label}“", step.lead) for step in self.plan if step.is_own}
        return {step.key: leads[step.key] for step in self.plan if step.key in leads}

    def earliest(self, today: date) -> Earliest:
        """The first day for the appointment. A step that is still open counts as done `today`."""
        days = {key: milestone.day for key, milestone in self.done.items()}
        waits = [(what, days.get(key, today), lead) for key, (what, lead) in self._leads().items()]
        applied = days.get(Step.REQUEST if self.case.kind in STOPPING else Step.APPLICATION, today)
        return earliest(applied, waits, self.case.network.federal_state)

    def due_on(self, step: Planned) -> date | None:
        """By its lead time where it has one; the step in hand otherwise by the handling time."""
        case, state = self.case, self.case.network.federal_state
        if step.key in (Step.PROTOCOL, Step.SHUTDOWN):
            return self.appointment.day if self.appointment else case.wanted_on
        _, lead = self._leads().get(step.key, ("", None))
        days = [lead.before(case.wanted_on, state)] if lead and case.wanted_on else []
        if step.key == Step.CONTRACT and case.offer_valid_until:
            days.append(case.offer_valid_until)
        on_site = step.is_own or step.key in (Step.ROOM, Step.CONSTRUCTION, Step.APPLICATION)
        if case.wanted_on and (step.key == Step.APPOINTMENT or (on_site and not days)):
            days.append(case.wanted_on)
        handling = self.rules.lead("handling_time")
        if handling and step == self.current and self.done and (step.key in _DESK or not days):
            days.append(handling.after(max(one.day for one in self.done.values()), state))
        return min(days, default=None)

    def next_due(self) -> tuple[Planned, date | None] | None:
        """Of the steps that can be done now, the one that is due first."""
        if (current := self.current) is None:
            return None
        first = (current, self.due_on(current))
        for step in self.plan:
            day = self.due_on(step) if self.can_do(step.key) else None
            if day and first[1] and day < first[1]:
                first = (step, day)
        return first


_DESK = (Step.REVIEW, Step.CHECK, Step.OFFER, Step.APPOINTMENT)
