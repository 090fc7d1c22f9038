from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from core import german
from core.forms import Form, ModelForm, NumberField, UploadField
from portal.public import queries
from portal.public.costs import Questions
from portal.public.models import Publication
from tariffs.models import Tariff
from workflows.requests.models import CustomerRequest

Ground = CustomerRequest.Ground


class _DeclarationForm(Form):
    """The statutes list what may be asked; anything more would be a hurdle."""

    sender_name = forms.CharField(
        label="Ihr Name", max_length=200, widget=forms.TextInput({"autocomplete": "name"})
    )
    sender_email = forms.EmailField(
        label="E-Mail für die Bestätigung",
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
    stated_contract = forms.CharField(
        label="Welcher Vertrag?",
        max_length=400,
        widget=forms.Textarea({"rows": 2}),
        help_text="Die Vertragsnummer oder die Anschrift des versorgten Gebäudes.",
    )


class WithdrawalForm(_DeclarationForm):
    text = forms.CharField(
        label="Mitteilung (freiwillig)",
        required=False,
        max_length=2000,
        widget=forms.Textarea,
        help_text="Einen Grund müssen Sie nicht nennen.",
    )


class NoticeForm(_DeclarationForm):
    ground = forms.ChoiceField(
        label="Art der Kündigung",
        choices=Ground.choices,
        initial=Ground.ORDINARY,
        widget=forms.RadioSelect,
    )
    text = forms.CharField(
        label="Kündigungsgrund",
        required=False,
        max_length=2000,
        widget=forms.Textarea,
        help_text="Nur bei einer außerordentlichen Kündigung.",
    )
    wanted_on = forms.DateField(
        label="Wann soll der Vertrag enden?",
        required=False,
        help_text="Ohne Datum: zum frühestmöglichen Zeitpunkt.",
    )
    forwarding_address = forms.CharField(
        label="Ihre neue Anschrift (freiwillig)",
        max_length=300,
        required=False,
        help_text="Falls Sie umziehen: Straße und Hausnummer, PLZ und Ort.",
    )


class EnquiryForm(Form):
    sender_name = forms.CharField(
        label="Ihr Name", max_length=200, widget=forms.TextInput({"autocomplete": "name"})
    )
    stated_contract = forms.CharField(label="Anschrift des Gebäudes", max_length=400)
    sender_email = forms.EmailField(label="E-Mail", max_length=254, required=False)
    sender_phone = forms.CharField(label="Telefon", max_length=40, required=False)
    text = forms.CharField(label="Ihre Frage", max_length=2000, widget=forms.Textarea)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("sender_email") == "" and not data.get("sender_phone"):
            self.add_error("sender_email", "Bitte nennen Sie E-Mail oder Telefon für die Antwort.")
        return data


class CalculatorForm(Form):
    """Asks only what the tariff's prices depend on."""

    kwh = NumberField(
        label="Verbrauch in kWh im Jahr",
        min_value=1,
        max_value=10**9,
        decimal_places=0,
        help_text="Er steht auf Ihrer letzten Wärme- oder Gasrechnung.",
    )
    capacity_kw = NumberField(
        label="Heizleistung in kW",
        min_value=Decimal("0.1"),
        max_value=10**6,
        decimal_places=3,
        help_text="Sie steht in Ihrem Vertrag oder Angebot.",
    )
    hot_water_kw = NumberField(
        label="Warmwasserleistung in kW",
        required=False,
        min_value=0,
        max_value=10**6,
        decimal_places=3,
        help_text="Leer lassen, wenn keine vereinbart ist.",
    )
    return_temperature = NumberField(
        label="Rücklauftemperatur in °C", min_value=0, max_value=150, decimal_places=1
    )
    heated_area = NumberField(
        label="Beheizte Fläche in m²", min_value=1, max_value=10**7, decimal_places=2
    )
    dwellings = NumberField(label="Wohneinheiten", min_value=0, max_value=10**5, decimal_places=0)
    flow = NumberField(label="Volumenstrom in l/h", min_value=1, max_value=10**8, decimal_places=3)
    building_type = forms.ChoiceField(label="Gebäudeart")
    meter_size = forms.TypedChoiceField(
        label="Zählergröße",
        coerce=Decimal,
        help_text="Für ein Wohnhaus genügt meist die kleinste.",
    )

    def __init__(self, *args: Any, questions: Questions, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._offer("building_type", [(name, name) for name in questions.building_types])
        self._offer("meter_size", [(str(size), label) for size, label in questions.meter_sizes])
        if (usual := questions.default_temperature) is not None:
            temperature = self.fields["return_temperature"]
            temperature.required = False
            temperature.help_text = f"Ohne Angabe rechnen wir mit {german.number(usual)} °C."
        if not questions.needs_flow:
            self.fields["flow"].required = False
            self.fields["flow"].help_text = "Ohne Angabe folgt er aus der Leistung."
        for name, asked in (
            ("heated_area", questions.area),
            ("dwellings", questions.dwellings),
            ("flow", questions.flow),
            ("capacity_kw", questions.capacity),
            ("hot_water_kw", questions.hot_water),
            ("return_temperature", questions.temperature),
        ):
            if not asked:
                del self.fields[name]

    def _offer(self, name: str, choices: Sequence[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices
        if not choices:
            del self.fields[name]


class PublicationForm(ModelForm):
    terms_pdf = UploadField(label="Versorgungsbedingungen als PDF", types=["pdf"], required=False)
    remove_pdf = forms.BooleanField(label="Das bisherige PDF nicht mehr zeigen", required=False)

    class Meta:
        model = Publication
        fields = ["fault_phone", "imprint", "privacy", "plan", "terms", "hidden_tariffs"]
        widgets = {
            "hidden_tariffs": forms.CheckboxSelectMultiple,
            **dict.fromkeys(("imprint", "privacy", "plan", "terms"), forms.Textarea({"rows": 8})),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        supplier, hidden = self.instance.supplier, self.fields["hidden_tariffs"]
        assert isinstance(hidden, forms.ModelMultipleChoiceField)
        hidden.queryset = Tariff.objects.filter(network__supplier=supplier)
        if not self.instance.terms_document_id:
            del self.fields["remove_pdf"]
        self._codes = {}
        for series in queries.series_to_explain(supplier):
            name = f"source_{series.pk}"
            self._codes[name] = series.code
            self.fields[name] = forms.CharField(
                label=f"Quelle: {series.name}",
                required=False,
                max_length=300,
                initial=self.instance.index_sources.get(series.code),
                help_text=f"Wer {series.code} veröffentlicht, und wo die Werte stehen.",
            )
        self.sections = [  # type: ignore[misc]
            ("Versorgungsbedingungen", ["terms", "terms_pdf", "remove_pdf"]),
            ("Preise", ["hidden_tariffs", *self._codes]),
        ]

    def index_sources(self) -> dict[str, str]:
        return {code: self.cleaned_data[name] for name, code in self._codes.items()}
