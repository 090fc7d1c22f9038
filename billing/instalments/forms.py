from django import forms

from billing.instalments.models import InstalmentRules
from core.forms import EuroField, Form, ModelForm, NumberField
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
        help_text="Sonst ab dem nächsten Termin, der zwei Wochen entfernt und nicht gebucht ist.",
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
        max_digits=5,
        decimal_places=2,
        required=False,
        help_text="Leer: Für jeden Vertrag wird berechnet, wie sich seine Jahreskosten ändern. "
        "Sonst ein Satz für alle; eine Senkung mit Minuszeichen, etwa -4,5.",
    )


class RulesForm(ModelForm):
    sections = [("Änderung durch den Kunden im Portal", ["lower_percent", "raise_percent"])]

    class Meta:
        model = InstalmentRules
        fields = ["lead_days", "offset_credits", "lower_percent", "raise_percent"]
