import base64
import binascii
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models.fields import BLANK_CHOICE_DASH

from commissioning.engine import checks
from commissioning.forms.sheets import field_name
from commissioning.models import Protocol
from commissioning.models.rulebooks import lines, validate_lines
from commissioning.report import Report, Signature
from core.form_fields import PICTURES
from core.forms import Form, NumberField, UploadField
from meters import units
from meters.installations.operations import NewMeter
from meters.models import Meter
from meters.pages import register_field

MOST_PHOTOS = 12
_PNG_URL = "data:image/png;base64,"


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class PhotosField(UploadField):
    widget = _ManyFiles

    def clean(self, data: Any, initial: Any = None) -> list[bytes]:
        if len(data or ()) > MOST_PHOTOS:
            raise forms.ValidationError(f"Bitte höchstens {MOST_PHOTOS} Fotos.")
        clean_one = super().clean
        return [clean_one(file).read() for file in data or ()]


class SignatureField(forms.CharField):
    """The pad's drawing as a data URL."""

    widget = forms.HiddenInput

    def clean(self, value: Any) -> bytes:
        text = super().clean(value)
        try:
            return base64.b64decode(text.removeprefix(_PNG_URL), validate=True)
        except (binascii.Error, ValueError):
            raise forms.ValidationError("Die Unterschrift ist nicht lesbar.") from None


def _text(label: str, **options: Any) -> forms.CharField:
    return forms.CharField(
        label=label, widget=forms.Textarea({"rows": 2}), required=False, max_length=4000, **options
    )


def _measured(label: str, *, most: int, places: int) -> NumberField:
    return NumberField(
        label=label, required=False, min_value=0, max_value=most, decimal_places=places
    )


class ProtocolForm(Form):
    day = forms.DateField(label="Tag")
    number = forms.CharField(label="Zählernummer", max_length=40, required=False)
    value = register_field("Zählerstand", required=False)
    unit = forms.ChoiceField(
        label="Einheit",
        choices=[
            *BLANK_CHOICE_DASH,
            *((unit, unit) for unit in units.UNITS if unit != units.WATER),
        ],
        required=False,
        help_text="Nicht nötig, wenn der Zähler schon erfasst ist.",
    )
    size = NumberField(
        label="Nenndurchfluss in m³/h",
        required=False,
        min_value=Decimal("0.1"),
        max_digits=6,
        decimal_places=2,
    )
    marking_year = forms.IntegerField(
        label="Eichjahr", required=False, min_value=1990, max_value=2199
    )
    remote_readable = forms.BooleanField(
        label="Fernablesbar",
        required=False,
        help_text="Ein neu eingebauter Zähler muss es sein (§ 3 Abs. 3 FFVAV).",
    )
    seals = forms.CharField(label="Nummern der Plomben", max_length=200, required=False)
    supply_temperature = _measured("Vorlauf in °C", most=200, places=1)
    return_temperature = _measured("Rücklauf in °C", most=200, places=1)
    set_flow = _measured("Eingestellter Volumenstrom in m³/h", most=2000, places=3)
    closing_value = register_field("Ausbaustand des alten Zählers", required=False)
    safety_defects = _text(
        "Weitere Sicherheitsmängel", validators=[validate_lines], help_text="Einer je Zeile."
    )
    defects = _text("Sonstige Mängel", validators=[validate_lines], help_text="Einer je Zeile.")
    remarks = _text("Bemerkungen")
    photos = PhotosField(label="Fotos", types=PICTURES, required=False)
    outcome = forms.ChoiceField(
        label="Ergebnis", choices=Protocol.Outcome, widget=forms.RadioSelect
    )
    reason = _text("Grund", help_text="Wenn die Anlage nicht in Betrieb ging.")
    new_day = forms.DateField(label="Neuer Termin am", required=False)

    def __init__(self, *args: Any, checklist: Sequence[checks.Check], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        value: Any = self.fields["value"]
        value.unit = self.data.get("unit", "")
        self.checklist = {field_name("check", check.label): check for check in checklist}
        for name, check in self.checklist.items():
            choices = [
                (result, word)
                for result, word in checks.RESULTS.items()
                if not (check.is_safety and result == checks.SKIPPED)
            ]
            self.fields[name] = forms.ChoiceField(
                label=check.label, choices=choices, required=False
            )
        for role, label in checks.SIGNERS.items():
            self.fields[f"name_{role}"] = forms.CharField(
                label=f"Für den {label}{'n' if role == 'customer' else ''} unterschreibt",
                max_length=200,
                required=False,
            )
            self.fields[f"signature_{role}"] = SignatureField(
                label=f"Unterschrift {label}", max_length=400_000, required=False
            )

    def points(self) -> list[tuple[forms.BoundField, checks.Check]]:
        return [(self[name], check) for name, check in self.checklist.items()]

    def pads(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"name_{role}"], self[f"signature_{role}"]) for role in checks.SIGNERS]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("number") and not data.get("unit"):
            known = Meter.objects.filter(number=data["number"]).values_list("unit", flat=True)
            data["unit"] = known.first() or ""
            if not data["unit"] and data.get("outcome") == Protocol.Outcome.DONE:
                self.add_error("unit", "Dieser Zähler ist neu. Bitte wählen Sie seine Einheit.")
        return data

    @property
    def report(self) -> Report:
        data = self.cleaned_data
        plate = {name: data[name] for name in ("number", "unit", "size", "marking_year")}
        # An empty tick box says nothing about a meter from stock.
        meter = NewMeter(**plate, remote_readable=data["remote_readable"] or None)
        return Report(
            results={check.label: data[name] for name, check in self.checklist.items()},
            signatures={
                role: Signature(data[f"name_{role}"], png)
                for role in checks.SIGNERS
                if (png := data[f"signature_{role}"])
            },
            meter=meter if meter.number else None,
            defects=lines(data["defects"]),
            safety_defects=lines(data["safety_defects"]),
            **{
                name: data[name]
                for name in (
                    *("day", "outcome", "value", "closing_value"),
                    *("reason", "new_day", "remarks", "photos"),
                    *("supply_temperature", "return_temperature", "set_flow", "seals"),
                )
            },
        )
