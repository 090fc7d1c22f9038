from typing import Any

from django import forms

from core.forms import IdentifierField, ModelForm
from customers.models import Customer


class CustomerForm(ModelForm):
    sections = [
        (
            "Kunde",
            ["name", "number", "kind", "form", "representative", "joint_owners", "suppliers"],
        ),
        ("Anschrift und Kontakt", ["street", "postcode", "city", "country", "phone", "email"]),
        ("Zustellung", ["delivery", "email_consent_on", "vat_id", "leitweg_id"]),
        (
            "Abweichende Rechnungsanschrift",
            [
                "invoice_name",
                "invoice_street",
                "invoice_postcode",
                "invoice_city",
                "invoice_country",
            ],
        ),
    ]

    class Meta:
        model = Customer
        fields = "__all__"
        field_classes = {"vat_id": IdentifierField}
        widgets = {"suppliers": forms.CheckboxSelectMultiple}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            # From here on, each contract adds its supplier.
            del self.fields["suppliers"]
        else:
            self.fields["number"].required = False
            self.fields["number"].help_text = "Leer lassen für die nächste freie Nummer."
