from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from core.errors import Refused
from core.pages import ActionPage, Link
from tariffs import queries
from tariffs.engine.book import History, Version
from tariffs.engine.terms import Component
from tariffs.engine.trial import run_trial
from tariffs.forms.editor import ComponentEditor
from tariffs.models import Series
from tariffs.operations import tariffs
from tariffs.views.base import ComponentPage


class EditComponent(ComponentPage):
    """htmx posts the whole form here too: for the trial, and to add or remove an entry."""

    template_name = "tariffs/component_editor.html"

    @cached_property
    def stored(self) -> History | None:
        return self.history if "code" in self.kwargs else None

    def get_title(self) -> str:
        return f"{self.stored.component.title} bearbeiten" if self.stored else "Neuer Bestandteil"

    def get_intro(self) -> str:
        if not (self.stored and self.stored.prices):
            return "Tippen Sie die Klausel so ab, wie sie im Preisblatt steht."
        if self.stored.version.id != self.object.pk:
            return (
                "Bisher gelten die Preise der vorigen Version weiter. Ändern Sie die Klausel, "
                "braucht diese Version eigene Preise."
            )
        return (
            "Es sind schon Preise freigegeben. Einheit, Basispreise, Staffel und Klausel ändern "
            "Sie deshalb in einer neuen Version. Alles andere wirkt auf jede Abrechnung, die "
            "noch nicht ausgestellt ist."
        )

    def crumbs(self) -> Iterable[Link]:
        yield from super().crumbs()
        yield Link("Preisbestandteile", self.object.get_absolute_url())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        component = self.stored.component if self.stored else None
        return self._page(ComponentEditor.showing(component, self.today))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        version, data = self.object, {key: str(request.POST[key]) for key in request.POST}
        editor = ComponentEditor(data)
        if "trial" in data:
            return render(request, "tariffs/trial.html", self._trial(editor))
        if "add" in data or "remove" in data:
            editor.add(data.get("add", ""))
            editor.remove(data.get("remove", ""))
            return self._page(editor)
        try:
            component = editor.component()
            tariffs.save_component(
                version,
                component,
                replacing=self.stored.component.code if self.stored else None,
                new_series=editor.new_series(component),
                actor=self.user,
            )
        except Refused as refusal:
            editor.refusal = refusal
            return self._page(editor)
        messages.success(request, f"{component.title} ist gespeichert.")
        return redirect(version)

    def _page(self, editor: ComponentEditor) -> HttpResponse:
        context = self.get_context_data(
            c=editor.controls(),
            refusal=editor.refusal,
            known_series=Series.objects.only("code", "name")[:2000],
            **self._trial(editor),
        )
        return self.render_to_response(context)

    def _trial(self, editor: ComponentEditor) -> dict[str, object]:
        try:
            component = editor.component()
            history = self._unsaved(component)
            trial = run_trial(history, queries.sources_of(history), *editor.trial_inputs(component))
        except Refused as refusal:
            return {"fault": refusal.message}
        return {"trial": trial}

    def _unsaved(self, component: Component) -> History:
        if self.stored and self.stored.component.variants == component.variants:
            return replace(self.stored, component=component)
        return History(
            Version(self.object.pk, self.object.valid_from, self.object.terms), component
        )


class RemoveComponent(ComponentPage, ActionPage):
    submit_label = "Entfernen"
    dangerous = True
    intro = "Der Bestandteil wird aus dieser Version des Tarifs entfernt."

    def get_title(self) -> str:
        return f"{self.history.component.title} entfernen"

    def perform(self, form: Any) -> Any:
        tariffs.remove_component(self.object, self.history.component.code, actor=self.user)
        return self.object
