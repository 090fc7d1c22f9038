from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from billing.account.forms import ClaimsField, ClaimsForm, amount_field, reason_field
from billing.one_offs.operations import known_vat_rates
from core import german
from core.forms import Form, ModelForm, NumberField
from networks.models import Supplier
from payments.dunning.accruals import Accrual
from payments.dunning.models import DunningRules, Suspension


def _text(label: str, **kwargs: Any) -> forms.CharField:
    return reason_field(label, **{"max_length": 500, "widget": forms.Textarea, **kwargs})


class SupplierForm(Form):
    supplier = forms.ModelChoiceField(Supplier.objects.all(), label="Versorger", empty_label=None)


class RulesForm(ModelForm):
    sections = [
        (
            "Kosten und Zinsen",
            ["charges_from", "consumer_fee", "business_fee", "flat_fee", "interest"],
        ),
        (
            "Versorgungssperre",
            ["suspension_minimum", "suspension_cost", "reconnection_cost", "reconnection_vat_rate"],
        ),
    ]

    class Meta:
        model = DunningRules
        fields = [
            *("grace_days", "payment_days", "minimum"),
            *("charges_from", "consumer_fee", "business_fee", "flat_fee", "interest"),
            *("suspension_minimum", "suspension_cost", "reconnection_cost"),
            "reconnection_vat_rate",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.initial.get("reconnection_vat_rate") is None:
            self.initial["reconnection_vat_rate"] = ""

    def clean_reconnection_vat_rate(self) -> Decimal | None:
        rate: Decimal | None = self.cleaned_data["reconnection_vat_rate"]
        if rate is not None and rate not in known_vat_rates():
            raise forms.ValidationError(
                f"Einen Steuersatz von {german.number(rate)} % gibt es nicht."
            )
        return rate


class DisputeForm(ClaimsForm):
    claims = ClaimsField(label="Bestrittene Forderungen")
    amount = amount_field(
        "Bestrittener Teil in €",
        required=False,
        help_text="Leer lassen, wenn der Kunde alles bestreitet. Der Rest wird weiter verlangt.",
    )
    reason = _text("Einwand des Kunden")
    until = forms.DateField(label="Bis", required=False, help_text="Sonst bis zur Aufhebung.")


class PaymentPlanForm(ClaimsForm):
    claims = ClaimsField(label="Forderungen")
    rate = amount_field("Monatsrate in €")
    first_due = forms.DateField(label="Erste Rate am")


class InterestForm(Form):
    claims = forms.TypedMultipleChoiceField(
        label="Zinsen berechnen auf", coerce=int, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, accruals: Sequence[Accrual], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["claims"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(a.claim.pk, f"{a.claim.text}: {german.euro(a.amount)}") for a in accruals]
        field.initial = [accrual.claim.pk for accrual in accruals]
        field.error_messages["invalid_choice"] = "Diese Zinsen sind inzwischen gebucht."


class OrderForm(Form):
    ground = forms.ChoiceField(label="Grund", choices=Suspension.Ground.choices)
    assessment = _text(
        "Ihre Prüfung",
        max_length=4000,
        help_text="Bei Rückstand: Stehen die Folgen im Verhältnis zur Schuld (Jahreszeit, Kinder, "
        "Kranke, betroffene Mieter)? Besteht Aussicht auf Zahlung? Sonst: Was wurde festgestellt?",
    )
    proportionate = forms.BooleanField(label="Die Sperre ist nach dieser Prüfung verhältnismäßig")


class CarryOutForm(Form):
    day = forms.DateField(label="Gesperrt am")


class EndForm(Form):
    day = forms.DateField(label="Am")
    note = _text("Vermerk", required=False)
    cancel_costs = forms.BooleanField(
        label="Kosten und Rechnung stornieren: Die Sperre war unberechtigt oder ein Irrtum",
        required=False,
    )


class PenaltyForm(Form):
    description = _text("Was wurde festgestellt?", help_text="Steht im Schreiben.")
    discovered_on = forms.DateField(label="Festgestellt am")
    first_day = forms.DateField(
        label="Beginn", required=False, help_text="Ist er unbekannt, zählt höchstens ein Jahr."
    )
    capacity_kw = NumberField(
        label="Höchstmögliche Leistung in kW",
        min_value=Decimal("0.1"),
        max_digits=9,
        decimal_places=3,
    )
    cents_per_kwh = NumberField(
        label="Arbeitspreis des Kunden in ct/kWh",
        min_value=Decimal("0.01"),
        max_digits=8,
        decimal_places=4,
    )
    amount = amount_field("Vertragsstrafe in €")
