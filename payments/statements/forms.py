from decimal import Decimal
from typing import Any

from django import forms

from contracts.models import Contract
from core.forms import EuroField, Form, NumberLookupField
from payments.debits.models import DebitBatch, DebitItem
from payments.refunds.models import RefundBatch, RefundItem
from payments.statements.matching import Share
from payments.statements.models import BankLine

_MOST_ROWS = 250


class SharesForm(Form):
    """A contract and its part of the amount in each row. One row may leave the amount empty."""

    def __init__(self, *args: Any, total: Decimal, rows: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.total = total
        self.rows = range(1, min(rows, _MOST_ROWS) + 1)
        for row in self.rows:
            self.fields[f"contract_{row}"] = NumberLookupField(
                Contract.objects.all(), label=f"{row}. Vertrag", required=row == 1
            )
            self.fields[f"amount_{row}"] = EuroField(
                label=f"{row}. Teilbetrag in €", required=False, min_value=Decimal("0.01")
            )

    def clean(self) -> None:
        values = self.cleaned_data
        filled = [(values.get(f"contract_{n}"), values.get(f"amount_{n}")) for n in self.rows]
        if self.errors:
            return
        if any(amount and not contract for contract, amount in filled):
            raise forms.ValidationError("Zu einem Teilbetrag fehlt der Vertrag.")
        if sum(1 for contract, amount in filled if contract and not amount) > 1:
            raise forms.ValidationError("Nur bei einem Vertrag darf der Teilbetrag leer bleiben.")
        rest = self.total - sum(amount for _, amount in filled if amount)
        self.shares = [
            Share(contract.pk, amount or rest) for contract, amount in filled if contract
        ]


class ChoiceForm(Form):
    """One of the suggestions on a line's page."""

    contract = forms.ModelChoiceField(Contract.objects.all(), required=False)
    debit_batch = forms.ModelChoiceField(DebitBatch.objects.all(), required=False)
    refund_batch = forms.ModelChoiceField(RefundBatch.objects.all(), required=False)
    debit = forms.ModelChoiceField(DebitItem.objects.all(), required=False)
    refund = forms.ModelChoiceField(RefundItem.objects.all(), required=False)
    credit = forms.ModelChoiceField(BankLine.objects.all(), required=False)
    split = forms.BooleanField(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.widget = forms.HiddenInput()

    def clean(self) -> None:
        chosen = [value for value in self.cleaned_data.values() if value]
        if len(chosen) != 1:
            raise forms.ValidationError(
                "Bitte wählen Sie einen Vorschlag auf der Seite des Umsatzes."
            )
        [self.choice] = chosen


class EarlierReturnForm(Form):
    contract = NumberLookupField(Contract.objects.all(), label="Vertrag")


class IgnoreForm(Form):
    reason = forms.CharField(label="Grund", max_length=200, initial="Betrifft keinen Kunden")
