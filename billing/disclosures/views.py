from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.urls import reverse

from billing.disclosures import operations
from billing.disclosures.models import AverageUse
from core import german
from core.forms import Form, ModelForm
from core.pages import Column, EditPage, FormPage, Link, NumberColumn, Panel, Table, table_panel
from core.rights import Right
from networks.models import Network


class _AverageTable(Table):
    building_type = Column(linkify=True, empty_values=())
    yearly_kwh = NumberColumn()
    kwh_per_m2 = NumberColumn()
    source = Column()

    def render_building_type(self, value: str) -> str:
        return value or "ohne Gebäudeart"


def averages_panel(request: HttpRequest, network: Network) -> Panel:
    return table_panel(
        "Vergleichsverbräuche für die Rechnung",
        _AverageTable(AverageUse.objects.filter(network=network)),
        empty="Die Rechnung vergleicht jeden Kunden mit dem Durchschnitt seiner Gebäudeart. "
        "Tragen Sie die Werte ein oder ermitteln Sie sie aus ausgestellten Rechnungen.",
        links=[
            Link("Wert eintragen", reverse("billing:average-use-new", args=[network.pk])),
            Link(
                "Aus Rechnungen ermitteln", reverse("billing:average-use-derive", args=[network.pk])
            ),
        ],
    )


class _AverageForm(ModelForm):
    class Meta:
        model = AverageUse
        fields = ["building_type", "source", "yearly_kwh", "kwh_per_m2"]


class EditAverage(EditPage):
    right = Right.PRICES
    model: ClassVar[type[Any]] = AverageUse
    form_class = _AverageForm

    def crumbs(self) -> Iterable[Link]:
        network = getattr(self.object, "network", self.object)
        yield Link(str(network), network.get_absolute_url())

    def perform(self, form: _AverageForm) -> Any:
        operations.save_average(form.instance)
        return form.instance.network


class NewAverage(EditAverage):
    title = "Vergleichsverbrauch eintragen"
    model = Network

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": AverageUse(network=self.object)}


class _YearForm(Form):
    year = forms.IntegerField(label="Abrechnungsjahr", min_value=1990, max_value=2199)


class DeriveAverages(FormPage):
    right = Right.PRICES
    model = Network
    title = "Vergleichsverbräuche ermitteln"
    intro = (
        f"Jede Gebäudeart mit mindestens {operations.LEAST_BILLS} ausgestellten Rechnungen über "
        "ein ganzes Jahr bekommt deren mittleren Verbrauch. Er ersetzt den bisherigen Wert."
    )
    form_class = _YearForm
    submit_label = "Ermitteln"

    def get_initial(self) -> dict[str, Any]:
        return {"year": self.today.year - 1}

    def perform(self, form: _YearForm) -> Any:
        year = form.cleaned_data["year"]
        count = operations.derive_averages(self.object, year=year, actor=self.user)
        kinds = german.counted(count, "Gebäudeart", "Gebäudearten")
        messages.success(self.request, f"Für {kinds} ermittelt.")
        return self.object
