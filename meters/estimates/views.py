from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model

from core import german
from core.errors import Refused
from core.forms import Form, NumberField
from core.pages import ActionPage
from core.rights import Right
from meters import providers
from meters.estimates import operations
from meters.models import AssessedUse
from meters.pages import MeterFormPage, point_to_invoices
from networks.models import SupplyPoint


class _EstimateForm(Form):
    day = forms.DateField(label="Stichtag")
    yearly_kwh = NumberField(
        label="Erwarteter Jahresverbrauch in kWh",
        required=False,
        min_value=Decimal(0),
        max_digits=9,
        decimal_places=0,
        help_text="Nur wenn Sie es besser wissen, etwa bei Leerstand.",
    )


class _AssessmentForm(Form):
    first_day = forms.DateField(label="Vom")
    last_day = forms.DateField(label="Bis")
    kwh = NumberField(
        label="Menge in kWh",
        max_digits=9,
        decimal_places=0,
        help_text="0 für einen gesperrten Anschluss. Eine negative Menge wird abgezogen.",
    )
    reason = forms.CharField(
        label="Begründung", max_length=500, help_text="Steht auf der Rechnung."
    )


class Estimate(MeterFormPage):
    title = "Zählerstand schätzen"
    intro = (
        "Geschätzt wird nach dem letzten gemessenen Jahr, sonst nach vergleichbaren Kunden, "
        "jahreszeitlich gewichtet (§ 20 AVBFernwärmeV). Die Rechnung nennt das Verfahren. "
        "Liegt ein späterer echter Stand darunter, wird die Differenz gutgeschrieben."
    )
    model = SupplyPoint
    form_class = _EstimateForm
    submit_label = "Schätzen"

    def perform(self, form: _EstimateForm) -> Model | str:
        readings = operations.estimate_missing(
            self.object, **form.cleaned_data, actor=self.user, today=self.today
        )
        if not readings:
            day = german.day(form.cleaned_data["day"])
            raise Refused(f"Zum {day} fehlt hier keinem eingebauten Zähler ein Stand.", field="day")
        for reading in readings:
            meter = reading.installation.meter
            messages.success(self.request, f"Zähler {meter}: {reading.shown}. {reading.note}")
        return self.object


class Assess(MeterFormPage):
    title = "Ersatzwert eintragen"
    intro = (
        "Für Tage ohne Zähler oder mit einem ausgefallenen Zähler (§ 21 AVBFernwärmeV). "
        "Die Menge kommt zum gemessenen Verbrauch hinzu und wird jahreszeitlich verteilt."
    )
    model = SupplyPoint
    form_class = _AssessmentForm
    success_message = "Der Ersatzwert ist eingetragen."

    def get_initial(self) -> dict[str, Any]:
        return {"first_day": self.asked_day("tag"), "last_day": self.asked_day("bis")}

    def perform(self, form: _AssessmentForm) -> Model | str:
        data = {**form.cleaned_data, "kwh": int(form.cleaned_data["kwh"])}
        item = operations.assess_use(self.object, **data, actor=self.user)
        point_to_invoices(self.request, providers.invoices(self.object.pk, item.days))
        return self.object


class WithdrawAssessment(ActionPage):
    right = Right.METERS
    title = "Ersatzwert zurücknehmen"
    model = AssessedUse
    submit_label = "Zurücknehmen"
    success_message = "Zurückgenommen."
    dangerous = True

    def get_intro(self) -> str:
        return f"{self.object}: {self.object.reason}"

    def perform(self, form: Any) -> Any:
        point_to_invoices(
            self.request, operations.withdraw_assessment(self.object, actor=self.user)
        )
        return self.object.supply_point
