from collections.abc import Iterable
from typing import Any

from django import forms

from core.forms import Form, IdentifierField
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer
from customers.mandates.rules import STANDARD_NOTICE_DAYS


class AccountForm(Form):
    holder = forms.CharField(label="Kontoinhaber", max_length=200)
    iban = IdentifierField(label="IBAN", max_length=50)
    bic = IdentifierField(
        label="BIC",
        max_length=20,
        required=False,
        help_text="Nur für Konten außerhalb des Europäischen Wirtschaftsraums nötig.",
    )
    notice_days = forms.IntegerField(
        label="Vorabankündigung in Tagen",
        initial=STANDARD_NOTICE_DAYS,
        help_text=Mandate._meta.get_field("notice_days").help_text,
    )


class CoverageForm(Form):
    contract_numbers = forms.MultipleChoiceField(
        label="Gilt nur für diese Verträge",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Ohne Auswahl gilt das Mandat für alle Verträge des Kunden bei diesem "
        "Versorger, auch für künftige, und ersetzt seine anderen Mandate.",
    )

    def __init__(self, *args: Any, contracts: Iterable[tuple[Payer, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        listed = list(contracts)
        self.payers = {payer.contract_number: payer for payer, _ in listed}
        field = self.fields["contract_numbers"]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = [(p.contract_number, f"{p.contract_number}, {text}") for p, text in listed]
        if not listed:
            field.widget = forms.MultipleHiddenInput()


class MandateForm(AccountForm, CoverageForm):
    sections = [
        ("Konto", ["holder", "iban", "bic"]),
        ("Mandat", ["supplier", "signed_on", "reference", "notice_days", "last_used_on"]),
        ("Verträge", ["contract_numbers"]),
    ]

    supplier: "forms.ModelChoiceField[Any]" = forms.ModelChoiceField(
        None, label="Versorger", empty_label=None
    )
    signed_on = forms.DateField(label="Erteilt am")
    reference = forms.CharField(
        label="Mandatsreferenz", required=False, help_text="Leer lassen für die nächste freie."
    )
    last_used_on = forms.DateField(
        label="Zuletzt genutzt am",
        required=False,
        help_text="Nur für ein Mandat, das Sie aus einem anderen System übernehmen.",
    )

    def __init__(self, *args: Any, suppliers: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["supplier"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = suppliers

    def clean(self) -> None:
        supplier = self.cleaned_data.get("supplier")
        for number in self.cleaned_data.get("contract_numbers", ()):
            if supplier and self.payers[number].supplier_id != supplier.pk:
                self.add_error(
                    "contract_numbers", f"Der Vertrag {number} gehört zu einem anderen Versorger."
                )


class ReasonForm(Form):
    reason = forms.CharField(label="Grund", max_length=200)


class RevocationForm(ReasonForm):
    on = forms.DateField(label="Eingegangen am")
