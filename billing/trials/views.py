from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404
from django.urls import reverse

from billing.trials import queries, tasks
from billing.trials.effect import Affected
from billing.trials.models import PriceTrial
from contracts.models import Contract
from core import german
from core.access import visible
from core.forms import Form
from core.pages import FormPage, Link, Page
from core.rights import Right
from tariffs import queries as tariffs
from tariffs.engine.book import History
from tariffs.engine.candidates import Suggestion, suggest
from tariffs.engine.terms import Component, Row
from tariffs.forms.prices import exact_number
from tariffs.models import TariffVersion
from tariffs.views.base import day_in_query


def trial_url(version_id: int, component: str = "", day: date | None = None) -> str:
    query = {"bestandteil": component, "ab": str(day or "")}
    given = {key: value for key, value in query.items() if value}
    return reverse("billing:price-trial-new", args=[version_id], query=given)


def _name(component: Component, row: Row) -> str:
    return f"{component.title}, {row.label}" if row.label else component.title


def _unit(component: Component, row: Row) -> str:
    unit = component.printed_unit(row)
    return f"{unit}, brutto" if component.is_gross and component.kind != "percent" else unit


class _TrialForm(Form):
    def __init__(
        self,
        years: Mapping[int, int],
        prices: Sequence[tuple[Component, Suggestion]],
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self._components = [component for component, _ in prices]
        # A year that has only seen its first final bills says little.
        telling = (year for year, count in years.items() if 2 * count >= max(years.values()))
        self.fields["year"] = forms.TypedChoiceField(
            label="Rechnungen des Jahres",
            coerce=int,
            choices=[
                (year, f"{year} ({german.counted(count, 'Vertrag', 'Verträge')})")
                for year, count in years.items()
            ],
            initial=next(telling, None),
            help_text="Es zählt der letzte abgerechnete Tag.",
        )
        for component, suggestion in prices:
            for index, row in enumerate(component.price_rows):
                self.fields[f"price_{component.code}_{index}"] = exact_number(
                    f"{_name(component, row)} in {_unit(component, row)}",
                    initial=suggestion.figures.get(row.label),
                    help_text=suggestion.origin,
                )

    def figures(self) -> dict[str, dict[str, Decimal]]:
        return {
            one.code: {
                variant: self.cleaned_data[f"price_{one.code}_{index}"]
                for index, variant in enumerate(one.variants)
            }
            for one in self._components
        }


class NewTrial(FormPage):
    """For the whole version, or for the component that `bestandteil` names."""

    right = Right.PRICES
    model = TariffVersion
    template_name = "billing/trials/new.html"
    form_class = _TrialForm
    title = submit_label = "An echten Rechnungen testen"

    @cached_property
    def code(self) -> str:
        return self.request.GET.get("bestandteil", "")

    @cached_property
    def day(self) -> date:
        start: date = self.object.valid_from
        return max(day_in_query(self, "ab") or self.today, start)

    @cached_property
    def years(self) -> dict[int, int]:
        return queries.billed_years(self.object.tariff_id)

    @cached_property
    def running(self) -> list[History]:
        """Also those that are charged only from a later day."""
        book = tariffs.load_book(self.object.tariff_id)
        version = book.version(self.object.pk)
        return [
            book.history(version, one)
            for one in version.terms.components
            if one.kind != "once" and one.days.last >= self.day
        ]

    def get_intro(self) -> str:
        what = (
            "als hätte dieser Preis das ganze Jahr gegolten; alle anderen bleiben wie abgerechnet"
            if self.code
            else "als hätte diese Version mit diesen Preisen das ganze Jahr für alle gegolten"
        )
        return f"Die Rechnungen werden noch einmal gerechnet, {what}. Dabei ändert sich nichts."

    def actions(self) -> Iterable[Link]:
        if self.code:
            yield Link("Die ganze Version", trial_url(self.object.pk, day=self.day))
        elif len(self.running) > 1:
            for one in (history.component for history in self.running):
                yield Link(f"Nur {one.title}", trial_url(self.object.pk, one.code, self.day))

    def get_form_kwargs(self) -> dict[str, Any]:
        tried = [one for one in self.running if self.code in ("", one.component.code)]
        if self.code and not tried:
            raise Http404
        store = tariffs.SourceStore(tried, self.today)
        prices = [
            (one.component, suggest(one, max(self.day, one.component.days.first), store.of(one)))
            for one in tried
        ]
        return {"years": self.years, "prices": prices}

    def perform(self, form: _TrialForm) -> PriceTrial:
        return tasks.start(
            self.object,
            form.figures(),
            component=self.code,
            day=self.day,
            year=form.cleaned_data["year"],
            actor=self.user,
        )


class TrialPage(Page):
    right = Right.VIEW
    model = PriceTrial
    template_name = "billing/trials/effect.html"

    def get_title(self) -> str:
        return f"Die Rechnungen von {self.object.year} mit anderen Preisen"

    def crumbs(self) -> Iterable[Link]:
        version = self.object.version
        yield Link(str(version.tariff), version.tariff.get_absolute_url())
        yield Link("Preisbestandteile", version.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        trial = self.object
        if trial.version.terms.find(trial.component):
            url = tariffs.adjustment_url(trial.version_id, trial.component, trial.day)
            yield Link("Preis festlegen", url, primary=True)
        yield Link("Andere Preise testen", trial_url(trial.version_id, trial.component, trial.day))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        effect = queries.effect_of(self.object)
        if effect:
            named = {row.contract_id for row in (*effect.by_amount, *effect.by_percent)}
            contracts = visible(Contract.objects.select_related("customer"), self.user)
            known = contracts.in_bulk(named)

            def listed(rows: Sequence[Affected]) -> list[tuple[Contract, Affected]]:
                return [(known[row.contract_id], row) for row in rows if row.contract_id in known]

            kwargs["rankings"] = [
                ("Am stärksten betroffen, in Euro", listed(effect.by_amount)),
                ("Am stärksten betroffen, in Prozent", listed(effect.by_percent)),
            ]
        return super().get_context_data(effect=effect, prices=list(self._prices()), **kwargs)

    def _prices(self) -> Iterator[str]:
        figures = self.object.figures
        for component in self.object.version.terms.components:
            for row in component.price_rows:
                if (price := figures.get(component.code, {}).get(row.label)) is not None:
                    unit = _unit(component, row)
                    yield f"{_name(component, row)}: {german.number(price)} {unit}"
