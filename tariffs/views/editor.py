from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from core import german
from core.errors import Refused
from core.pages import ActionPage, FormPage, Link
from core.posts.doubts import Doubt, Question, about_day, question_for
from core.posts.stale import seen_by, written
from tariffs import queries
from tariffs.doubts import about_price
from tariffs.engine.book import History, PriceBook, Version
from tariffs.engine.candidates import Figures, suggest
from tariffs.engine.derivation import base_prices
from tariffs.engine.records import Invalid
from tariffs.engine.terms import Component, Terms
from tariffs.engine.trial import Sample, SampleBill, run_trial, sample_bill
from tariffs.forms.editor import sample, shapes, stale
from tariffs.forms.editor.draft import Draft
from tariffs.forms.editor.layout import Layout, sample_group
from tariffs.forms.fixed import FixedPricesForm
from tariffs.models import Price, Series
from tariffs.operations import prices, tariffs
from tariffs.reference.queries import vat_rates
from tariffs.views.base import ComponentPage

_TRIAL = "tariffs/editor/trial.html"


class _EditorPage(ComponentPage):
    """Shows what a sample customer would pay beside the form; htmx posts the form here for it."""

    def crumbs(self) -> Iterable[Link]:
        yield from super().crumbs()
        yield Link("Preisbestandteile", self.object.get_absolute_url())

    @cached_property
    def book(self) -> PriceBook:
        return queries.load_book(self.object.tariff_id)

    @cached_property
    def posted(self) -> dict[str, str]:
        return {key: str(self.request.POST[key]) for key in self.request.POST}

    @cached_property
    def sample_values(self) -> dict[str, str]:
        if self.posted.get(f"{sample.PREFIX}day"):
            return sample.typed(self.posted)
        return sample.usual(self.object.terms, max(self.today, self.object.valid_from))

    @property
    def first_day(self) -> date | None:
        """The day to offer for a first price. A tariff that is in use has no obvious one."""
        released = self.object.prices.exclude(state=Price.State.COMPUTED)
        start: date = self.object.valid_from
        in_use = start < self.today and released.filter(released_at__date__lt=self.today).exists()
        return None if in_use else start

    def year_bill(self, terms: Terms, typed: Mapping[str, Figures], of: Sample) -> SampleBill:
        """The components that are not `typed` count at the best that is known of their price."""
        version = self.book.version(self.object.pk)
        others = [
            self.book.history(version, one)
            for one in version.terms.components
            if one.code not in typed and terms.find(one.code) and of.day in one.days
        ]
        store = queries.SourceStore(others, self.today)
        known = {one.component.code: suggest(one, of.day, store.of(one)).figures for one in others}
        unsaved = replace(version, terms=terms)
        return sample_bill(self.book, unsaved, {**known, **typed}, of, vat_rates())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sample=sample_group(self.sample_values), **kwargs)


class NewFixedPrices(_EditorPage, FormPage):
    template_name = "tariffs/editor/fixed.html"
    form_class = FixedPricesForm
    title = "Feste Preise eintragen"
    intro = "Mit dem Speichern sind die Preise freigegeben. Eine Zeile ohne Betrag entfällt."
    success_message = "Die Preise sind gespeichert und freigegeben."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"terms": self.object.terms, "initial": {"day": self.first_day}}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "trial" in self.posted:
            return render(request, _TRIAL, self._trial(self.get_form()))
        return super().post(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**self._trial(kwargs["form"]), **kwargs)

    def _trial(self, form: FixedPricesForm) -> dict[str, object]:
        if not form.is_valid():
            return {"fault": "Mit Betrag und Datum erscheint hier die Rechnung für ein Jahr."}
        typed = {one.code: base_prices(one) for one in form.components()}
        try:
            return {
                "bill": self.year_bill(
                    self._terms(form), typed, sample.SAMPLE.read(self.sample_values)
                )
            }
        except Refused as refusal:
            return {"fault": refusal.message}

    def _terms(self, form: FixedPricesForm) -> Terms:
        terms: Terms = self.object.terms
        components = (*terms.components, *form.components())
        return replace(terms, components=components, is_gross=form.is_gross)

    def perform(self, form: FixedPricesForm) -> Any:
        components, day = form.components(), form.cleaned_data["day"]
        tariffs.add_components(self.object, components, is_gross=form.is_gross, actor=self.user)
        codes = [component.code for component in components]
        prices.release_base_prices(self.object, codes, day, actor=self.user)
        return self.object.tariff


class EditComponent(_EditorPage):
    """htmx also posts the form here to add or remove an entry, and to lay it out anew."""

    template_name = "tariffs/editor/component.html"

    @cached_property
    def stored(self) -> History | None:
        return self.history if "code" in self.kwargs else None

    @cached_property
    def chosen(self) -> shapes.Shape | None:
        return shapes.named(self.posted.get("shape") or self.request.GET.get("form", ""))

    @property
    def is_choosing(self) -> bool:
        return not (self.stored or self.chosen or self.posted)

    def get_title(self) -> str:
        if self.stored:
            return f"{self.stored.component.title} bearbeiten"
        return self.chosen.title if self.chosen else "Neuer Bestandteil"

    def get_intro(self) -> str:
        if self.is_choosing:
            return "Wie sieht der Preis aus? Zu jeder Form kann eine Preisänderungsklausel gehören."
        if not (self.stored and self.stored.prices):
            return (
                "Tippen Sie den Preis so ab, wie er im Preisblatt steht. Pflichtfelder haben ein *."
            )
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

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.stored:
            return self._page(Draft.showing(self.stored.component))
        return self._page(Draft.new(self.chosen or shapes.ANY, self.object.terms, self.first_day))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        version, data, draft = self.object, self.posted, Draft(self.posted)
        if "trial" in data:
            return render(request, _TRIAL, self._trial(draft))
        if "add" in data or "remove" in data:
            draft.add(data.get("add", ""))
            draft.remove(data.get("remove", ""))
            return self._page(draft)
        if "propose" in data:
            draft.propose(may_rename=not self.stored)
            return self._page(draft)
        try:
            component = self._merged(draft.component())
            if question := question_for(request, None, self._doubts(draft, component)):
                return self._page(draft, question=question)
            message = self._save(draft, component)
        except Refused as refusal:
            draft.refusal = refusal
            return self._page(draft)
        messages.success(request, message)
        return redirect(version)

    @cached_property
    def seen(self) -> dict[str, str]:
        """Digests of the component as its user first saw it."""
        if self.posted or not self.stored:
            return seen_by(self.request.POST)
        return stale.digests(self.stored.component)

    def _merged(self, typed: Component) -> Component:
        if not self.stored:
            return typed
        merged = stale.merged(typed, self.stored.component, self.seen)
        if merged.conflicts:
            now = stale.digests(self.stored.component)
            self.seen.update({name: now[name] for name in merged.conflicts})
            raise Refused(
                "Seit Sie die Seite geöffnet haben, hat jemand anderes geändert: "
                f"{german.listed(merged.conflicts.values())}. Wenn Sie noch einmal speichern, "
                "gilt Ihre Eingabe."
            )
        return merged.component

    def _doubts(self, draft: Draft, component: Component) -> Iterable[Doubt]:
        stored = self.stored.component if self.stored else None
        for row in component.price_rows:
            if row.base is None or (stored and row in stored.price_rows):
                continue
            label = " ".join(filter(None, [component.label, row.label]))
            odd = about_price(f"{label} in {component.printed_unit(row)}", row.base)
            if row.base < 0 and component.kind != "percent":
                odd = f"Der Wert {german.number(row.base)} ist negativ."
            if odd:
                yield Doubt("", f"{label}: {odd}")
        days = dict.fromkeys(("release_on", "base_price_on"), draft.release_day())
        for name in ("valid_from", "valid_until"):
            if getattr(component, name) != getattr(stored, name, None):
                days[name] = getattr(component, name)
        for name, day in days.items():
            text = draft.values.get(name, "")
            if day and text and (odd := about_day(name, text, day, self.today)):
                yield Doubt("", odd)

    @transaction.atomic
    def _save(self, draft: Draft, component: Component) -> str:
        day = draft.release_day()
        tariffs.save_component(
            self.object,
            component,
            replacing=self.stored.component.code if self.stored else None,
            new_series=draft.new_series(component),
            actor=self.user,
        )
        if day is None or not self._may_release or (component.is_quoted and not component.base):
            return f"{component.title} ist gespeichert."
        for index, row in enumerate(component.price_rows):
            if row.base is None:
                path = ("rows", index, "base") if component.rows else ("base",)
                raise Invalid("Für die Freigabe fehlt der Betrag.", path=path)
        prices.release_base_prices(self.object, [component.code], day, actor=self.user)
        return f"{component.title} ist gespeichert und freigegeben."

    @property
    def _may_release(self) -> bool:
        return not (self.stored and self.stored.prices)

    def _page(self, draft: Draft, question: Question | None = None) -> HttpResponse:
        groups = groupby(shapes.SHAPES, lambda shape: shape.group) if self.is_choosing else ()
        context = self.get_context_data(
            layout=Layout(
                draft, may_release=self._may_release, is_gross=self.object.terms.is_gross
            ),
            refusal=draft.refusal,
            question=question,
            seen=written(self.seen),
            shapes=[(group, list(own)) for group, own in groups],
            known_series=Series.objects.only("code", "name")[:2000],
            **self._trial(draft),
        )
        return self.render_to_response(context)

    def _trial(self, draft: Draft) -> dict[str, object]:
        try:
            component, customer = draft.component(), sample.SAMPLE.read(self.sample_values)
            history = self._unsaved(component)
            sources = queries.sources_of(history)
            trial = run_trial(history, sources, customer, draft.tried_values(component))
        except Refused as refusal:
            return {"fault": refusal.message}
        if component.kind == "once" or not trial.figures:
            return {"trial": trial}
        replaced = self.stored.component.code if self.stored else component.code
        own = {one.code: one for one in self.object.terms.components} | {replaced: component}
        terms = replace(self.object.terms, components=tuple(own.values()))
        return {
            "trial": trial,
            "bill": self.year_bill(terms, {component.code: trial.figures}, customer),
        }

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
