from contextlib import suppress
from datetime import date, datetime
from typing import Any

from django import forms

from billing.instalments.models import InstalmentRules
from core.forms import EuroField, Form, ModelForm, NumberField
from networks.models import Network, Supplier
from tariffs.models import Tariff


class PlanForm(Form):
    amount = EuroField(
        label="Abschlag in €, brutto",
        min_value=0,
        max_digits=11,
        help_text="Volle Euro. 0 setzt die Abschläge aus.",
    )
    start = forms.DateField(
        label="Frühestens ab",
        required=False,
        help_text="Sonst ab dem nächsten Termin, der nicht gebucht ist und zwei Wochen nach dem "
        "Zugang des Schreibens liegt.",
    )
    day = forms.IntegerField(
        label="Fällig am Tag des Monats",
        min_value=1,
        max_value=31,
        help_text="31 heißt: am Monatsletzten.",
    )
    in_advance = forms.BooleanField(
        label="Als Vorauszahlung, jeweils einen Monat früher (§ 28 AVBFernwärmeV)", required=False
    )
    keep = forms.BooleanField(
        label="Bei Abrechnung und Preisänderung beibehalten",
        required=False,
        help_text="Sonst berechnet die Jahresabrechnung den Abschlag neu und weist darauf hin.",
    )
    explanation = forms.CharField(
        label="Begründung",
        max_length=300,
        required=False,
        widget=forms.Textarea,
        help_text="Steht im Schreiben.",
    )


class AdjustmentForm(Form):
    tariff = forms.ModelChoiceField(Tariff.objects.all(), label="Tarif")
    start = forms.DateField(
        label="Neue Preise ab", help_text="Schon gebuchte Abschläge bleiben, wie sie sind."
    )
    percent = NumberField(
        label="Preisänderung in %",
        signed=True,
        max_digits=5,
        decimal_places=2,
        required=False,
        help_text="Leer: Für jeden Vertrag wird berechnet, wie sich seine Jahreskosten ändern. "
        "Sonst ein Satz für alle; eine Senkung mit Minuszeichen, etwa -4,5.",
    )
    spare_agreed = forms.BooleanField(
        label="Vereinbarte Abschläge unverändert lassen",
        required=False,
        initial=True,
        help_text="Das sind die, die Sie oder der Kunde festgesetzt haben. Als „beibehalten“ "
        "markierte bleiben in jedem Fall.",
    )


class KeepForm(Form):
    keep = forms.BooleanField(
        label="Bei Abrechnung und Preisänderung beibehalten",
        required=False,
        help_text="Gilt, bis Sie es hier ändern.",
    )


class SkipForm(Form):
    month = forms.CharField(label="Monat", max_length=20, help_text="Monat und Jahr, etwa 12.2026.")
    with_letter = forms.BooleanField(
        label="Schreiben senden",
        required=False,
        initial=True,
        help_text="Wer selbst überweist, erfährt sonst nichts davon.",
    )
    reason = forms.CharField(
        label="Grund", max_length=300, required=False, help_text="Steht im Schreiben."
    )

    def clean_month(self) -> date:
        for pattern in ("%m.%Y", "%m/%Y", "%m.%y", "%m/%y", "%Y-%m", "%d.%m.%Y"):
            with suppress(ValueError):
                day = datetime.strptime(self.cleaned_data["month"], pattern).date()
                if 2000 <= day.year <= 2199:
                    return day.replace(day=1)
        raise forms.ValidationError("Bitte geben Sie Monat und Jahr an, etwa 12.2026.")


class SkipManyForm(SkipForm):
    supplier = forms.ModelChoiceField(Supplier.objects.all(), label="Versorger")
    network = forms.ModelChoiceField(
        Network.objects.all(), label="Netz", required=False, empty_label="Alle"
    )
    tariff = forms.ModelChoiceField(
        Tariff.objects.all(), label="Tarif", required=False, empty_label="Alle"
    )
    field_order = ["month", "supplier", "network", "tariff"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        supplier, network, tariff = (values.get(name) for name in ("supplier", "network", "tariff"))
        if supplier and network and network.supplier != supplier:
            self.add_error("network", f"Dieses Netz gehört nicht zu {supplier}.")
        if supplier and tariff and tariff.network.supplier != supplier:
            self.add_error("tariff", f"Dieser Tarif gehört nicht zu {supplier}.")
        elif network and tariff and tariff.network != network:
            self.add_error("tariff", f"Dieser Tarif gehört nicht zum Netz {network}.")
        return values


class RulesForm(ModelForm):
    sections = [("Änderung durch den Kunden im Portal", ["lower_percent", "raise_percent"])]

    class Meta:
        model = InstalmentRules
        fields = ["lead_days", "offset_credits", "lower_percent", "raise_percent"]
