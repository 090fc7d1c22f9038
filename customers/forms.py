from typing import Any

from django import forms

from core.forms import Form, IdentifierField, ModelForm
from core.parties import COUNTRIES
from customers.addresses import Address
from customers.models import Customer


class ForwardingForm(Form):
    """An optional new address. `clean` leaves it under "forwarding"."""

    FORWARDING = ("forwarding_street", "forwarding_postcode", "forwarding_city")
    FORWARDING_FIELDS = (*FORWARDING, "forwarding_country")

    forwarding_street = forms.CharField(
        label="Neue Anschrift: Straße",
        max_length=140,
        required=False,
        help_text="Ab dem letzten Liefertag geht alle Post an diesen Kunden dorthin.",
    )
    forwarding_postcode = forms.CharField(
        label="Neue Anschrift: Postleitzahl", max_length=10, required=False
    )
    forwarding_city = forms.CharField(label="Neue Anschrift: Stadt", max_length=100, required=False)
    forwarding_country = forms.ChoiceField(
        label="Land der neuen Anschrift", choices=COUNTRIES, initial="DE", required=False
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        *parts, country = (data.pop(name, "") for name in self.FORWARDING_FIELDS)
        street, postcode, city = parts
        address = Address(street, postcode, city, country or "DE")
        return data | {"forwarding": address if any(parts) else None}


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
