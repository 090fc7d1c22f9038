"""Computing, releasing and correcting a price."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from core import german, registry
from core.pages import (
    ActionPage,
    FormPage,
    Link,
)
from core.rights import Right
from tariffs import queries
from tariffs.engine.book import Derivation, History, Released
from tariffs.engine.check import final_price
from tariffs.engine.derivation import formula_text, try_derive
from tariffs.engine.trial import input_states
from tariffs.forms.prices import FiguresForm, PublishedForm, ReasonForm, StatedForm
from tariffs.models import Price, Series, TariffVersion
from tariffs.operations import prices
from tariffs.views.base import ComponentPage, day_in_query


class _DatedPage(ComponentPage, FormPage):
    @cached_property
    def day(self) -> date:
        """The date asked for, else the one that is due or comes next."""
        history, today = self.history, max(self.today, self.history.component.days.first)
        if asked := day_in_query(self, "ab"):
            return asked
        if history.on(today):
            return history.component.next_adjustment(today) or today
        return history.due_date(today)

    def _publish_url(self) -> str:
        return f"{reverse('tariffs:publish', kwargs=self.kwargs)}?ab={self.day}"


class AdjustPrice(_DatedPage):
    template_name = "tariffs/adjust.html"
    form_class = StatedForm
    submit_label = "Berechnen"
    intro = (
        "Die Werte kommen aus den Reihen. Nennt Ihr Preisblatt einen Mittelwert, tragen Sie ihn "
        "als Angabe ein; er geht dann vor. Freigegeben wird erst im nächsten Schritt."
    )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.history.component.formula:
            return redirect(self._publish_url())
        return super().get(request, *args, **kwargs)

    def get_title(self) -> str:
        return f"{self.history.component.title} ab {german.day(self.day)} berechnen"

    def actions(self) -> Iterable[Link]:
        yield Link("Ohne Berechnung freigeben", self._publish_url())

    def _released(self) -> Released | None:
        return next((price for price in self.history.prices if price.valid_from == self.day), None)

    def get_form_kwargs(self) -> dict[str, Any]:
        sources = queries.sources_of(self.history)
        return {
            "component": self.history.component,
            "states": input_states(self.history, self.day, sources),
            "stated": sources.stated.get(self.day, {}),
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        component = self.history.component
        series = Series.objects.in_bulk(component.series_codes, field_name="code")
        rows = [(*pair, series.get(pair[0].input.series)) for pair in kwargs["form"].inputs()]
        return super().get_context_data(
            formula=formula_text(component), rows=rows, released=self._released(), **kwargs
        )

    def perform(self, form: StatedForm) -> Price | str:
        code = self.history.component.code
        prices.state_values(self.object, code, self.day, form.values(), actor=self.user)
        if released := self._released():
            return reverse("tariffs:price-correct", args=[released.id])
        return prices.compute(self.object, code, self.day, actor=self.user)


class PublishPrice(_DatedPage):
    form_class = PublishedForm
    submit_label = "Freigeben"
    success_message = "Der Preis ist freigegeben."

    def get_title(self) -> str:
        return f"{self.history.component.title} freigeben"

    def actions(self) -> Iterable[Link]:
        return (link for make in registry.actions[TariffVersion] for link in make(self.object))

    def get_intro(self) -> str:
        if not self.history.component.formula:
            return "Tragen Sie den Preis so ein, wie das Feld ihn nennt: netto oder brutto."
        return (
            "Für einen veröffentlichten Preis, dessen Indexwerte Sie nicht kennen. Die "
            "Rechnung zeigt dann die Formel und sagt, dass keine Herleitung vorliegt. Stehen die "
            "Indexwerte erst später fest, geben Sie den Preis vorläufig frei."
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        component = self.history.component
        bases = {row.label: row.base for row in component.price_rows if not component.formula}
        return {"component": component, "prices": bases, "initial": {"valid_from": self.day}}

    def perform(self, form: PublishedForm) -> Price:
        data, code = form.cleaned_data, self.history.component.code
        return prices.release_published(
            self.object, code, data["valid_from"], form.figures(), **form.details(), actor=self.user
        )


class _PriceAction(FormPage):
    right = Right.PRICES
    model = Price

    @cached_property
    def history(self) -> History:
        if not self.object.version.terms.find(self.object.component):
            raise Http404
        return queries.history_of(self.object.version, self.object.component)


class ReleasePrice(_PriceAction):
    title = "Preis freigeben"
    intro = "Nach der Freigabe wird mit diesem Preis abgerechnet, auch wenn ein Index sich ändert."
    form_class = FiguresForm
    submit_label = "Freigeben"
    success_message = "Der Preis ist freigegeben."

    def get_form_kwargs(self) -> dict[str, Any]:
        derivation = self.object.content.derivation
        return {
            "component": self.history.component,
            "prices": derivation.prices if derivation else {},
        }

    def perform(self, form: FiguresForm) -> Price:
        return prices.release(
            self.object, figures=form.figures(), **form.details(), actor=self.user
        )


class CorrectPrice(_PriceAction):
    form_class = FiguresForm
    success_message = (
        "Der Preis ist berichtigt. Ausgestellte Rechnungen über diese Tage bleiben, wie sie sind, "
        "bis Sie sie stornieren und neu erstellen."
    )

    @cached_property
    def computed(self) -> Derivation | None:
        sources = queries.sources_of(self.history)
        if self.object.provisional:
            return final_price(self.history, self.object.content, sources)
        return try_derive(self.history, self.object.valid_from, sources)

    @property
    def submit_label(self) -> str:  # type: ignore[override]
        return "Freigeben" if self.object.provisional else "Berichtigen"

    def get_title(self) -> str:
        return "Endgültigen Preis freigeben" if self.object.provisional else "Preis berichtigen"

    def get_intro(self) -> str:
        text = "Der bisherige Preis bleibt als berichtigt erhalten."
        if self.computed is None:
            return text
        figures = "; ".join(german.number(price) for price in self.computed.prices.values())
        return f"{text} Mit den heutigen Werten ergibt die Formel {figures}."

    def actions(self) -> Iterable[Link]:
        price = self.object
        if self.history.component.formula:
            url = queries.adjustment_url(price.version_id, price.component, price.valid_from)
            yield Link("Indizes ansehen oder ändern", url)

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["reason"].required = not self.object.provisional
        form.fields[
            "reason"
        ].help_text = "Steht auf der Rechnung, wenn der Preis von der Formel abweicht."
        return form

    def get_form_kwargs(self) -> dict[str, Any]:
        final = self.computed if self.object.provisional else None
        shown = final.prices if final else self.object.content.prices
        return {"component": self.history.component, "prices": shown}

    def perform(self, form: FiguresForm) -> Price:
        return prices.correct(self.object, form.figures(), **form.details(), actor=self.user)


class UpholdPrice(_PriceAction):
    title = "Preis beibehalten"
    intro = (
        "Der Preis bleibt, obwohl seine Formel heute einen anderen ergibt, etwa weil spätere "
        "Korrekturen eines Index nach dem Vertrag nicht zählen. Der Grund steht beim Preis und "
        "im Protokoll."
    )
    form_class = ReasonForm
    submit_label = "Beibehalten"
    success_message = "Der Grund ist festgehalten."

    def perform(self, form: ReasonForm) -> Price:
        return prices.uphold(self.object, reason=form.cleaned_data["reason"], actor=self.user)


class WithdrawPrice(_PriceAction):
    title = "Freigabe zurücknehmen"
    intro = "Mit diesem Preis wird nichts mehr abgerechnet. Ausgestellte Rechnungen bleiben."
    form_class = ReasonForm
    submit_label = "Zurücknehmen"
    dangerous = True

    def perform(self, form: ReasonForm) -> Price:
        return prices.withdraw(self.object, reason=form.cleaned_data["reason"], actor=self.user)


class DiscardPrice(_PriceAction, ActionPage):
    title = "Berechnung verwerfen"
    intro = "Die Berechnung wird gelöscht. Ihre Angaben bleiben erhalten."
    submit_label = "Verwerfen"

    def perform(self, form: Any) -> Any:
        prices.discard(self.object, actor=self.user)
        return self.object.version.tariff
