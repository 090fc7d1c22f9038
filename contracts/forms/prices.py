"""Objections to a price, the correction factor, and replacing a price clause."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms

from contracts.forms.fields import note_field
from core.forms import Form, NumberField
from tariffs.models import Tariff, TariffVersion


class ObjectionForm(Form):
    day = forms.DateField(label="Widerspruch zugegangen am")
    accepted_until = forms.DateField(
        label="Im Altsystem unbeanstandet abgerechnet bis",
        required=False,
        help_text="Der letzte Tag der jüngsten Jahresrechnung, die mehr als drei Jahre vor dem "
        "Widerspruch zuging.",
    )
    note = note_field()


class RenewalForm(Form):
    day = forms.DateField(label="Zugegangen am")
    note = note_field()


class UpholdForm(Form):
    components = forms.MultipleChoiceField(
        label="Preise, deren Klausel unwirksam ist", widget=forms.CheckboxSelectMultiple
    )
    first_day = forms.DateField(
        label="Gilt ab",
        help_text="Für schon abgerechnete Tage stornieren Sie zuerst die Rechnungen; die neuen "
        "erstatten dann den Unterschied.",
    )
    note = note_field()

    def __init__(self, *args: Any, prices: Iterable[tuple[str, str, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["components"]
        field.choices = [
            (code, f"{label}: {text or 'nicht gespeichert'}") for code, label, text in prices
        ]


class ReturnFactorForm(Form):
    factor = NumberField(
        label="Korrekturfaktor",
        min_value=1,
        max_value=Decimal(2),
        decimal_places=4,
        help_text="1,05 erhöht den Arbeitspreis um 5 %. Mit 1 endet der Faktor.",
    )
    first_day = forms.DateField(label="Gilt ab")
    note = note_field("Messwerte und Berechnung", "Steht im Schreiben an den Kunden.")


class ReplacementForm(Form):
    version = forms.ModelChoiceField(
        TariffVersion.objects.none(), label="Version mit der neuen Klausel", empty_label=None
    )
    published_on = forms.DateField(label="Öffentlich bekannt gegeben am")
    reason = forms.CharField(
        label="Warum ist die alte Klausel unwirksam?",
        widget=forms.Textarea,
        max_length=3000,
        help_text="Steht im Schreiben an die Kunden.",
    )

    def __init__(self, *args: Any, tariff: Tariff, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        first = tariff.versions.earliest("valid_from")
        field: Any = self.fields["version"]
        later = tariff.versions.exclude(pk=first.pk).filter(needs_consent=True)
        field.queryset = later.order_by("-valid_from")
