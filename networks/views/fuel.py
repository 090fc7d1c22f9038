"""The network's figures in an operator's words: what the plant burns, and how much."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from core.forms import Form, ModelForm, NumberField
from core.pages import EditPage, FormPage
from core.rights import Right
from networks import operations
from networks.fuels import FUELS
from networks.models import Network, NetworkYear


class PlantForm(ModelForm):
    class Meta:
        model = Network
        fields = ["fuel", "second_fuel", "second_percent"]


class EditPlant(EditPage):
    right = Right.PRICES
    model = Network
    title = "Womit heizen Sie?"
    intro = (
        "Jede Rechnung muss Energiemix, Emissionen und CO₂-Kosten nennen. Solange für ein Jahr "
        "eigene Werte fehlen, nennt sie Richtwerte für diese Brennstoffe und sagt das dazu."
    )
    form_class = PlantForm


def _amount_field(label: str, help_text: str = "", *, required: bool = True) -> NumberField:
    return NumberField(
        label=label,
        help_text=help_text,
        required=required,
        min_value=Decimal(0),
        max_digits=11,
        decimal_places=1,
    )


class _FuelUseForm(Form):
    year = forms.IntegerField(label="Jahr", min_value=1990, max_value=2199)
    sold_mwh = NumberField(
        label="An alle Kunden gelieferte Wärme in MWh",
        help_text="Die Summe der Hauszähler. 1 MWh sind 1.000 kWh.",
        min_value=Decimal(1),
        max_digits=12,
        decimal_places=3,
    )
    degree_days = _amount_field(
        "Gradtage dieses Jahres", "Der Deutsche Wetterdienst nennt sie je Station.", required=False
    )
    normal_degree_days = _amount_field(
        "Gradtage im langjährigen Mittel", "Von derselben Station.", required=False
    )

    def __init__(self, *args: Any, network: Network, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fuels = [key for key in (network.fuel, network.second_fuel) if key]
        for key in self.fuels:
            fuel = FUELS[key]
            self.fields[key] = _amount_field(f"Verbraucht: {fuel.name} in {fuel.unit}")
        self.sections = [  # type: ignore[misc]
            ("Geliefert und verbraucht", ["year", "sold_mwh", *self.fuels]),
            ("Wie kalt war das Jahr?", ["degree_days", "normal_degree_days"]),
        ]


class RecordFuelUse(FormPage):
    right = Right.PRICES
    model = Network
    title = "Brennstoffverbrauch eintragen"
    intro = (
        "Daraus berechnet heatcrm mit Standardfaktoren den Energiemix, die Emissionen und den "
        "Primärenergiefaktor des Jahres. Sie ersetzen, was dafür bisher eingetragen ist."
    )
    form_class = _FuelUseForm
    success_message = "Die Jahreswerte sind berechnet."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.object.fuel:
            back = {"next": request.path}
            return redirect(reverse("networks:plant", args=[self.object.pk], query=back))
        return super().get(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        normal = self.object.normal_degree_days
        initial = {"year": self.today.year - 1, "normal_degree_days": normal}
        return {"network": self.object, "initial": initial}

    def perform(self, form: _FuelUseForm) -> NetworkYear:
        data = form.cleaned_data
        return operations.record_fuel_use(
            self.object,
            year=data["year"],
            sold_mwh=data["sold_mwh"],
            amounts={key: data[key] for key in form.fuels},
            degree_days=data["degree_days"],
            normal_degree_days=data["normal_degree_days"],
        )
