import re

from django import forms

from core.forms import ModelForm
from meters.models import Meter

PLATE = [
    "unit",
    "medium",
    "size",
    "marking_year",
    "manufacturer",
    "model",
    "digits",
    "remote_readable",
]
_MOST_AT_ONCE = 1000


class MeterForm(ModelForm):
    class Meta:
        model = Meter
        fields = ["number", *PLATE[:-1], "radio_id", "retired_on", "remote_readable"]


class StockForm(ModelForm):
    numbers = forms.CharField(
        label="Zählernummern",
        widget=forms.Textarea,
        help_text="Eine Nummer je Zeile. Alle Zähler erhalten dieselben Angaben.",
    )
    field_order = ["numbers"]

    class Meta:
        model = Meter
        fields = ["supplier", *PLATE]

    def clean_numbers(self) -> list[str]:
        numbers = [
            n.strip() for n in re.split(r"[\n,;]", self.cleaned_data["numbers"]) if n.strip()
        ]
        if not 0 < len(numbers) <= _MOST_AT_ONCE:
            raise forms.ValidationError("Bitte geben Sie 1 bis 1.000 Nummern an.")
        if any(len(number) > 40 for number in numbers):
            raise forms.ValidationError("Eine Zählernummer hat höchstens 40 Zeichen.")
        return numbers
