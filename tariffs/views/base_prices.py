"""A new tariff's first prices are mostly the base prices that were just typed in."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django import forms

from core import german
from core.forms import Form
from core.pages import FormPage, Link
from core.rights import Right
from tariffs import queries
from tariffs.engine.terms import Component
from tariffs.models import TariffVersion
from tariffs.operations import prices


def _label(component: Component) -> str:
    figures = (
        f"{german.number(row.base)} {component.worked_in(row)} {row.label}".strip()
        for row in component.price_rows
        if row.base is not None
    )
    return f"{component.title}: {'; '.join(figures)}"


class _Form(Form):
    day = forms.DateField(label="Gültig ab")

    def __init__(self, *args: Any, components: Sequence[Component], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["codes"] = forms.MultipleChoiceField(
            label=f"Preise, {'brutto' if any(one.is_gross for one in components) else 'netto'}",
            choices=[(one.code, _label(one)) for one in components],
            initial=[one.code for one in components if not one.formula],
            widget=forms.CheckboxSelectMultiple,
        )


class ReleaseBasePrices(FormPage):
    right = Right.PRICES
    model = TariffVersion
    form_class = _Form
    title = "Basispreise freigeben"
    intro = (
        "Einen Preis mit Formel haken Sie nur an, wenn an diesem Tag sein Basispreis gilt. Wurde "
        "er seither angepasst, berechnen Sie ihn unter „Anstehende Preisanpassungen“."
    )
    submit_label = "Freigeben"
    success_message = "Die Preise sind freigegeben."

    @cached_property
    def components(self) -> list[Component]:
        return queries.never_priced(queries.load_book(self.object.tariff_id), self.object.pk)

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.tariff), self.object.tariff.get_absolute_url())

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"components": self.components, "initial": {"day": self.object.valid_from}}

    def perform(self, form: _Form) -> Any:
        prices.release_base_prices(self.object, **form.cleaned_data, actor=self.user)
        return self.object.tariff
