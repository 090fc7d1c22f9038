from typing import Any

from django import forms

from core.forms import Form, NumberLookupField, mark_as_needed
from meters.devices.forms import PLATE
from meters.installations.operations import NewMeter
from meters.models import Meter
from meters.pages import overflow_field, reason_field, register_field
from networks.models import SupplyPoint

_PLATE_SECTION = ("Typenschild, wenn der Zähler nicht aus dem Lager kommt", PLATE)


def _deduction_field() -> NumberLookupField:
    return NumberLookupField(
        SupplyPoint.objects.all(),
        label="Abzug von",
        required=False,
        help_text="Nur für einen Unterzähler: die Abnahmestelle, deren Hauptzähler mitzählt.",
    )


class _PlateForm(Form):
    """Names a meter from stock by its number alone, or a new one with its plate."""

    number = forms.CharField(
        label="Zählernummer",
        max_length=40,
        widget=forms.TextInput({"data-lookup": "meters.meter", "autocomplete": "off"}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(forms.fields_for_model(Meter, PLATE))
        units: Any = self.fields["unit"]
        units.required, units.initial, units.choices = False, "", [("", "–"), *units.choices]
        mark_as_needed(self, "unit")
        if self.is_bound:
            opening: Any = self.fields.get("opening_value") or self.fields["value"]
            opening.unit = self._unit() or "Einheit des Zählers"

    def _unit(self) -> str:
        """The unit that was chosen, or that of the meter in stock."""
        stocked = Meter.objects.filter(number=self.data.get("number", "").replace("\0", "").strip())
        return self.data.get("unit") or stocked.values_list("unit", flat=True).first() or ""

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("number") and not data.get("unit"):
            data["unit"] = self._unit()
            if not data["unit"]:
                self.add_error("unit", "Dieser Zähler ist neu. Bitte wählen Sie seine Einheit.")
        return data

    @property
    def meter(self) -> NewMeter:
        plate = {name: self.cleaned_data[name] for name in ("number", *PLATE)}
        # An empty tick box says nothing about a meter from stock.
        return NewMeter(**{**plate, "remote_readable": plate["remote_readable"] or None})


class InstallForm(_PlateForm):
    day = forms.DateField(label="Eingebaut am")
    value = register_field("Einbaustand")
    deducted_from = _deduction_field()
    sections = [_PLATE_SECTION]


class InstallStockedForm(Form):
    supply_point = NumberLookupField(SupplyPoint.objects.all(), label="Abnahmestelle")
    day = forms.DateField(label="Eingebaut am")
    value = register_field("Einbaustand")
    deducted_from = _deduction_field()


class ExchangeForm(_PlateForm):
    day = forms.DateField(label="Gewechselt am")
    closing_value = register_field("Ausbaustand")
    overflow = overflow_field()
    opening_value = register_field("Einbaustand")
    sections = [
        ("Alter Zähler", ["day", "closing_value", "overflow"]),
        ("Neuer Zähler", ["number", "opening_value"]),
        _PLATE_SECTION,
    ]


class RemoveForm(Form):
    day = forms.DateField(label="Ausgebaut am")
    value = register_field("Ausbaustand")
    overflow = overflow_field()


class CorrectInstallationForm(Form):
    installed_on = forms.DateField(label="Eingebaut am")
    opening_value = register_field("Einbaustand")
    removed_on = forms.DateField(label="Ausgebaut am", required=False)
    closing_value = register_field("Ausbaustand", required=False)
    overflow = overflow_field()
    deducted_from = _deduction_field()
    reason = reason_field()
