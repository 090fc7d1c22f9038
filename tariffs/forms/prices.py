from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from core.forms import Form, NumberField
from tariffs.engine.terms import Component
from tariffs.engine.trial import InputState


def exact_number(label: str, places: int = 10, **kwargs: Any) -> NumberField:
    return NumberField(label=label, max_digits=9 + places, decimal_places=places, **kwargs)


class StatedForm(Form):
    """A field for each input and sub-formula, to type its value instead of deriving it."""

    def __init__(
        self,
        component: Component,
        states: list[InputState],
        stated: Mapping[str, Decimal],
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self._states = states
        self._sub_formulas = component.sub_formulas
        symbols = [state.input.symbol for state in states]
        for symbol in [*symbols, *(sub.symbol for sub in component.sub_formulas)]:
            field = exact_number(symbol, required=False, initial=stated.get(symbol))
            field.widget.attrs |= {"class": "form-control", "aria-label": f"Angabe für {symbol}"}
            self.fields[f"wert_{symbol}"] = field

    def inputs(self) -> list[tuple[InputState, forms.BoundField]]:
        return [(state, self[f"wert_{state.input.symbol}"]) for state in self._states]

    def sub_formulas(self) -> list[tuple[Any, forms.BoundField]]:
        return [(sub, self[f"wert_{sub.symbol}"]) for sub in self._sub_formulas]

    def values(self) -> dict[str, Decimal | None]:
        return {name.removeprefix("wert_"): value for name, value in self.cleaned_data.items()}


class ReasonForm(Form):
    reason = forms.CharField(label="Grund", max_length=500, widget=forms.Textarea)


class FiguresForm(ReasonForm):
    """A price for each row of a component."""

    def __init__(self, component: Component, prices: Mapping[str, Decimal], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._variants = component.variants
        reason = self.fields.pop("reason")
        for index, row in enumerate(component.price_rows):
            tax = (
                ""
                if component.kind == "percent"
                else ", brutto"
                if component.is_gross
                else ", netto"
            )
            label = f"{row.label or component.label}{tax} in {component.printed_unit(row)}"
            self.fields[f"price_{index}"] = exact_number(label, initial=prices.get(row.label))
        self.fields["provisional"] = forms.BooleanField(
            label="Vorläufig",
            required=False,
            help_text="Wenn der endgültige Preis noch nicht feststeht. Schluss- und "
            "Zwischenrechnungen nutzen ihn mit einem Hinweis; Jahresrechnungen werden angehalten.",
        )
        self.fields["reason"] = reason
        reason.required = False
        reason.help_text = (
            "Nötig, wenn der Preis vom berechneten abweicht; steht dann auf der Rechnung."
        )

    def details(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("reason", "provisional")}

    def figures(self) -> dict[str, Decimal]:
        return {name: self.cleaned_data[f"price_{n}"] for n, name in enumerate(self._variants)}


class PublishedForm(FiguresForm):
    valid_from = forms.DateField(label="Gültig ab")
