"""Prices without a clause or a list of rows, typed in one go."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms

from core.forms import Form
from tariffs.engine.terms import UNITS, Component, Terms
from tariffs.forms.editor.draft import unused_code
from tariffs.forms.prices import exact_number

_USUAL = (
    ("AP", "Arbeitspreis", "ct/kWh"),
    ("GP", "Grundpreis", "EUR/a"),
    ("MP", "Messpreis", "EUR/a"),
)
_ROWS = 4
_UNITS = {code: unit.printed for code, unit in UNITS.items() if unit.kind in ("energy", "fixed")}


class FixedPricesForm(Form):
    """A row without an amount is left out."""

    basis = forms.ChoiceField(
        label="Die Beträge sind",
        choices={"net": "netto, ohne Umsatzsteuer", "gross": "brutto, mit Umsatzsteuer"},
        widget=forms.RadioSelect,
    )
    day = forms.DateField(label="Gültig ab")
    is_new = forms.BooleanField(
        label="Vor diesem Tag fallen diese Preise nicht an",
        required=False,
        help_text="Etwa bei einer neuen Umlage. Sonst warten frühere Abrechnungen auf ihren Preis.",
    )

    def __init__(self, terms: Terms, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._terms = terms
        basis = self.fields["basis"]
        basis.initial = "gross" if terms.is_gross else "net"
        if terms.components:
            basis.disabled, basis.help_text = True, "Wie alle Preise dieser Version."
        else:
            del self.fields["is_new"]
        offered = [usual for usual in _USUAL if not terms.find(usual[0])]
        for index in range(_ROWS):
            _, label, unit = offered[index] if index < len(offered) else ("", "", "ct/kWh")
            amount = exact_number("Betrag")
            fields: dict[str, forms.Field] = {
                "label": forms.CharField(label="Bezeichnung", max_length=100, initial=label),
                "amount": amount,
                "unit": forms.ChoiceField(label="Einheit", choices=_UNITS, initial=unit),
            }
            if printed := _UNITS.get(self.data.get(f"unit_{index}", "")):
                amount.unit = f"{self.data.get(f'label_{index}', '')} in {printed}"
            for name, field in fields.items():
                field.required = False
                field.widget.attrs |= {
                    "class": "form-select" if name == "unit" else "form-control",
                    "aria-label": f"{field.label} {index + 1}",
                }
                self.fields[f"{name}_{index}"] = field

    @property
    def is_gross(self) -> bool:
        return bool(self.cleaned_data["basis"] == "gross")

    def rows(self) -> Iterator[list[forms.BoundField]]:
        for index in range(_ROWS):
            yield [self[f"{name}_{index}"] for name in ("label", "amount", "unit")]

    def clean(self) -> None:
        names = {one.label.casefold() for one in self._terms.components}
        for index in self._filled():
            label = self.cleaned_data.get(f"label_{index}")
            if label == "":
                self.add_error(f"label_{index}", "Wie heißt dieser Preis auf der Rechnung?")
            elif label and label.casefold() in names:
                self.add_error(
                    f"label_{index}",
                    "Diesen Preis gibt es schon. Einen neuen Betrag tragen Sie bei ihm mit "
                    "„Preis festlegen“ ein.",
                )
            if self.cleaned_data.get(f"unit_{index}") == "":
                self.add_error(f"unit_{index}", "Bitte wählen Sie die Einheit.")
            names.add((label or "").casefold())
        if not (self.errors or self._filled()):
            raise forms.ValidationError("Tragen Sie mindestens einen Betrag ein.")

    def _filled(self) -> list[int]:
        return [n for n in range(_ROWS) if self.cleaned_data.get(f"amount_{n}") is not None]

    def components(self) -> list[Component]:
        data, found = self.cleaned_data, []
        taken = {one.code for one in self._terms.components}
        for index in self._filled():
            label = data[f"label_{index}"]
            code = unused_code(_code_for(label), taken)
            taken.add(code)
            found.append(
                Component(
                    code,
                    label,
                    data[f"unit_{index}"],
                    base=data[f"amount_{index}"],
                    valid_from=data["day"] if data.get("is_new") else None,
                )
            )
        return found


def _code_for(label: str) -> str:
    """AP for Arbeitspreis, and GAS for Gasspeicherumlage."""
    letters = re.sub("[^A-Z]", "", label.upper()) or "P"
    code = f"{letters[0]}P" if "preis" in label.lower() else letters[:3]
    return f"{code}P" if code in ("MIN", "MAX") else code
