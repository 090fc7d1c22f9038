from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.urls import reverse

from commissioning.engine.sheets import SHEETS
from commissioning.engine.steps import Step
from commissioning.models import Case
from commissioning.queries import costs
from commissioning.queries.readiness import hindrances
from commissioning.queries.standing import Standing
from commissioning.views.links import step_url
from commissioning.views.lists import STATE_TONES
from core.pages import DetailPage, Fact, Link, Panel, badge, facts_of


class CasePage(DetailPage):
    model = Case
    list_url_name = "commissioning:cases"
    template_name = "commissioning/case.html"
    attachments = True

    @cached_property
    def standing(self) -> Standing:
        return Standing(self.object)

    def get_title(self) -> str:
        return f"{self.object}: {self.object.get_kind_display()}"

    def _link(self, label: str, name: str) -> Link:
        return Link(label, reverse(f"commissioning:{name}", args=[self.object.pk]))

    def hindrances(self) -> list[str]:
        return hindrances(self.standing, self.today) if self.standing.step(Step.PROTOCOL) else []

    def actions(self) -> Iterable[Link]:
        case, standing = self.object, self.standing
        if upcoming := standing.next_due():
            yield Link(upcoming[0].action, step_url(standing, upcoming[0]), primary=True)
        if case.state == Case.State.DRAFT:
            yield self._link("Entwurf löschen", "delete")
        if case.state == Case.State.OPEN:
            if standing.appointment:
                yield self._link("Termin verschieben", "appointment")
            yield self._link("Vorgang abbrechen", "give-up")

    def facts(self) -> Iterable[Fact]:
        case = self.object
        yield "Status", badge(case.get_state_display(), STATE_TONES.get(case.state, "neutral"))
        yield from facts_of(case, "next_action", "due_on", "address", "network", "applicant")
        yield from facts_of(case, "email", "customer", "supply_point", "contract", "wanted_on")
        if case.state == Case.State.OPEN and not self.standing.appointment:
            first = self.standing.earliest(self.today)
            if first.day > self.today:
                yield "Frühester Termin nach heutigem Stand", first.day
        yield from facts_of(case, "lead_waiver")

    def panels(self) -> Iterable[Panel]:
        case, standing = self.object, self.standing
        yield _panel("Schritte", "steps", rows=list(self._steps()))
        if defects := list(case.defects.all()):
            yield _panel("Mängel", "defects", defects=defects, today=self.today)
        if appointments := list(case.appointments.select_related("protocol__document")):
            yield _panel("Termine und Protokolle", "appointments", appointments=appointments)
        if sheets := [(sheet, SHEETS[sheet.step].slug) for sheet in case.sheets.all()]:
            yield _panel("Formulare", "sheets", sheets=sheets)
        if standing.assessment:
            yield _panel("TAB-Prüfung und Auslegung", "check", assessment=standing.assessment)
        if Step.OFFER in standing.done or case.costs.exists():
            yield self._costs()
        new_link = [self._link("Link vergeben", "link-new")]
        yield _panel("Zugang ohne Anmeldung", "links", new_link, case=case, today=self.today)

    def _steps(self) -> Iterator[dict[str, Any]]:
        standing = self.standing
        for step, milestone in standing.shown_steps:
            doable = standing.can_do(step.key) or (
                step.key == Step.PROTOCOL and not milestone and standing.appointment
            )
            yield {
                "step": step,
                "milestone": milestone,
                "due_on": None if milestone else standing.due_on(step),
                "links": [Link(step.action, step_url(standing, step))] if doable else [],
            }

    def _costs(self) -> Panel:
        case, links = self.object, []
        if self.standing.can_do(Step.CONTRACT):
            links.append(self._link("Neues Angebot", "offer"))
        if costs.due(case)[0]:
            links.append(self._link("Fällige Kosten abrechnen", "bill"))
        return _panel(
            "Kosten", "costs", links, costs=list(case.costs.all()), invoices=costs.invoices_of(case)
        )


def _panel(title: str, name: str, links: Iterable[Link] = (), **context: Any) -> Panel:
    return Panel(title, f"commissioning/panels/{name}.html", context, list(links))
