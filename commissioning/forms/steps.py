"""The office's small forms."""

from decimal import Decimal
from typing import Any

from django import forms

from commissioning.engine.room import Room, needs_own_room
from commissioning.engine.steps import ORDERED_KINDS, STOPPING, Kind
from commissioning.forms.sheets import waiver_field
from commissioning.models import AccessLink, Appointment, Case, Rulebook
from commissioning.models.rulebooks import lines
from core.forms import EuroField, Form, ModelForm, NumberField, NumberLookupField
from customers.models import Customer
from meters.models import Installation
from meters.pages import register_field
from networks.models import Network, SupplyPoint


def _text(label: str, *, required: bool = True, help_text: str = "") -> forms.CharField:
    return forms.CharField(
        label=label, widget=forms.Textarea, max_length=2000, required=required, help_text=help_text
    )


def _exception() -> forms.CharField:
    return _text(
        "Vereinbarte Ausnahme", required=False, help_text="Nur bei Verstößen gegen die TAB."
    )


def _ends_contract() -> forms.BooleanField:
    return forms.BooleanField(
        label="Der Vertrag endet einvernehmlich mit dem Tag der endgültigen Stilllegung",
        required=False,
        help_text="Sonst läuft er mit seinen festen Preisen bis zum Ende der Kündigungsfrist.",
    )


class NetworkChoiceForm(Form):
    network = forms.ModelChoiceField(Network.objects.all(), label="Netz")


class ReviewForm(Form):
    customer = NumberLookupField(
        Customer.objects.all(),
        label="Vorhandener Kunde",
        required=False,
        help_text="Leer: Der Kunde wird aus dem Antrag angelegt.",
    )
    supply_point = NumberLookupField(
        SupplyPoint.objects.all(),
        label="Vorhandene Abnahmestelle",
        required=False,
        help_text="Leer: Sie wird aus dem Antrag angelegt.",
    )
    ends_contract = _ends_contract()

    def __init__(self, *args: Any, kind: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if kind != Kind.REMOVE:
            del self.fields["ends_contract"]
        if kind != Kind.NEW:
            del self.fields["customer"]
            self.fields["supply_point"].required = True
            self.fields["supply_point"].help_text = "Kunde und Vertrag ergeben sich daraus."


class ApprovalForm(Form):
    exception = _exception()


class ObjectionForm(Form):
    objection = _text("Was ist zu ergänzen oder zu ändern?", help_text="Steht in der E-Mail.")


class ReasonForm(Form):
    reason = _text("Grund", help_text="Steht in der E-Mail.")


class DayForm(Form):
    day = forms.DateField(label="Am")


class OwnStepForm(DayForm):
    note = _text("Vermerk", required=False)


class ConstructionForm(Form):
    day = forms.DateField(label="Fertig seit")
    ready = forms.BooleanField(
        label="Wir sind seit diesem Tag lieferbereit",
        required=False,
        help_text="Bei manchen Verträgen laufen damit die festen Preise.",
    )


def _measure(label: str) -> NumberField:
    return NumberField(
        label=label, required=False, min_value=Decimal(0), max_value=Decimal(200), decimal_places=2
    )


class RoomForm(Form):
    day = forms.DateField(label="Übergeben am")
    height = _measure("Höhe in m")
    width = _measure("Breite in m")
    length = _measure("Länge in m")
    temperature = _measure("Raumtemperatur in °C")
    is_separate = forms.BooleanField(label="Die Station hat einen eigenen Raum", required=False)
    present = forms.MultipleChoiceField(
        label="Vorhanden", required=False, widget=forms.CheckboxSelectMultiple
    )
    exception = _exception()

    def __init__(self, *args: Any, rules: Rulebook, dwellings: int | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        present: Any = self.fields["present"]
        present.choices = [(point, point) for point in lines(rules.room_checklist)]
        applies = {
            "height": rules.room_height,
            "width": rules.room_width and rules.room_length,
            "length": rules.room_width and rules.room_length,
            "temperature": rules.room_temperature,
            "is_separate": needs_own_room(rules.conditions(), dwellings),
            "present": present.choices,
        }
        self.asked = [name for name, rule in applies.items() if rule]
        for name in applies.keys() - self.asked:
            del self.fields[name]

    @property
    def room(self) -> Room:
        return Room(**{name: self.cleaned_data[name] for name in self.asked})


class AppointmentForm(ModelForm):
    waiver = waiver_field()

    class Meta:
        model = Appointment
        fields = ["day", "time", "technician", "installer", "maker"]
        widgets = {"time": forms.TimeInput({"type": "time"}, format="%H:%M")}

    def __init__(self, *args: Any, case: Case, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if case.kind in STOPPING:
            del self.fields["installer"], self.fields["maker"]


class LinkForm(ModelForm):
    class Meta:
        model = AccessLink
        fields = ["role", "name", "email", "valid_until"]
        help_texts = {"email": "Dorthin geht der Link. Leer: Sie geben ihn selbst weiter."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].required = True


class OrderForm(Form):
    kind = forms.ChoiceField(label="Auftrag", choices=ORDERED_KINDS, widget=forms.RadioSelect)
    received_on = forms.DateField(label="Eingegangen am")
    wanted_on = forms.DateField(label="Wunschtermin")
    fee = EuroField(
        label="Entgelt, netto in €",
        required=False,
        min_value=Decimal(0),
        max_digits=9,
        help_text="Leer: bei einer Wiederinbetriebnahme die Pauschale des Netzes, sonst nichts.",
    )
    waiver = waiver_field()
    ends_contract = _ends_contract()


class ShutdownForm(Form):
    day = forms.DateField(label="Stillgelegt am")
    remove = forms.BooleanField(
        label="Der Zähler wurde ausgebaut",
        required=False,
        help_text="Sonst bleibt er verplombt an seinem Platz.",
    )

    def __init__(self, *args: Any, case: Case, fitted: list[Installation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fitted = fitted
        if case.kind != Kind.PAUSE or not fitted:
            del self.fields["remove"]
        for one in fitted:
            label = f"Stand des Zählers {one.meter.number} in {one.meter.unit}"
            self.fields[f"value_{one.pk}"] = register_field(label)

    @property
    def values(self) -> dict[int, Decimal]:
        return {one.pk: self.cleaned_data[f"value_{one.pk}"] for one in self.fitted}
