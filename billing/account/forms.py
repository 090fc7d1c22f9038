from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Model, QuerySet

from billing.account.models import Entry
from contracts.models import Contract
from core import german
from core.forms import EuroField, Form, NumberLookupField
from core.periods import Period

_BY_HAND = [(method.value, method.label) for method in (Entry.Method.TRANSFER, Entry.Method.CASH)]


def amount_field(label: str = "Betrag in €", **kwargs: Any) -> EuroField:
    return EuroField(label=label, min_value=Decimal("0.01"), max_digits=11, **kwargs)


def reason_field(label: str = "Grund", **kwargs: Any) -> forms.CharField:
    return forms.CharField(label=label, **{"max_length": 100, **kwargs})


class ClaimsField(forms.ModelMultipleChoiceField):
    """Ticks among a contract's open claims."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Entry.objects.none(), widget=forms.CheckboxSelectMultiple, **kwargs)
        self.error_messages["invalid_choice"] = "Eine der Forderungen ist nicht mehr offen."

    def label_from_instance(self, obj: Model) -> str:
        assert isinstance(obj, Entry)
        return f"{obj.text}, fällig {german.day(obj.due_date)}: {german.euro(obj.open_item.amount)}"


class ClaimsForm(Form):
    """A form with a ClaimsField called `claims`."""

    def __init__(self, *args: Any, claims: QuerySet[Entry], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["claims"]
        assert isinstance(field, ClaimsField)
        field.queryset = claims.select_related("open_item").order_by("due_date", "pk")
        if not field.required and not claims.exists():
            field.widget = forms.MultipleHiddenInput()


class MoneyForm(Form):
    amount = amount_field()
    day = forms.DateField(label="Zahltag")
    method = forms.ChoiceField(label="Zahlweg", choices=_BY_HAND)
    text = forms.CharField(label="Text", max_length=200, required=False)


class PaymentForm(ClaimsForm, MoneyForm):
    claims = ClaimsField(
        label="Vom Kunden bestimmt für",
        required=False,
        help_text="Ohne Auswahl tilgt sie den gleich hohen Abschlag, sonst die älteste Schuld.",
    )


class ReassignForm(ClaimsForm):
    claims = ClaimsField(label="Die Zahlung ist bestimmt für")


class ReasonForm(Form):
    reason = reason_field()


class AmountForm(Form):
    amount = amount_field()


class WriteOffForm(AmountForm):
    reason = reason_field()


class TransferForm(AmountForm):
    target = NumberLookupField(Contract.objects.all(), label="Auf den Vertrag")
    reason = reason_field()


class FeeForm(AmountForm):
    due = forms.DateField(label="Fällig am")
    text = reason_field("Wofür")


class DemandForm(AmountForm):
    due = forms.DateField(label="Fällig am")
    reason = reason_field(max_length=500, widget=forms.Textarea, help_text="Steht im Schreiben.")


class CreditForm(Form):
    to_refund = forms.TypedChoiceField(
        label="Das Guthaben wird",
        choices=[("1", "erstattet"), ("0", "mit offenen und künftigen Forderungen verrechnet")],
        coerce=lambda value: value == "1",
        widget=forms.RadioSelect,
    )


class PeriodForm(Form):
    first = forms.DateField(label="Vom")
    last = forms.DateField(label="Bis")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "Das Ende liegt vor dem Anfang.")

    @property
    def period(self) -> Period:
        return Period(self.cleaned_data["first"], self.cleaned_data["last"])
