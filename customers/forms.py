from typing import Any

from django import forms

from core.forms import Form, IdentifierField, ModelForm
from core.parties import COUNTRIES
from customers.addresses import Address
from customers.models import Customer
from customers.names import Name

NAME_PARTS = ("salutation", "first_name", "last_name")
WHOLE_NAME_HELP = "Nur für Firmen und Gemeinschaften nötig; sonst entsteht er aus den Teilen."


def check_name(form: forms.BaseForm) -> None:
    """Adds an error where the typed parts are incomplete, or are not those of the typed name."""
    data = form.cleaned_data
    parts = Name(*(data.get(name, "") for name in NAME_PARTS))
    if parts.first and not parts.last and "last_name" not in form.errors:
        form.add_error("last_name", "Zum Vornamen gehört der Nachname.")
    elif parts.last and data.get("name") and not parts.fits(data["name"]):
        form.add_error(
            "name",
            f"Das passt nicht zu „{parts.whole}“. Leeren Sie dieses Feld, oder Vor- und Nachname.",
        )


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
        ("Name", [*NAME_PARTS, "name"]),
        ("Kunde", ["number", "kind", "form", "representative", "joint_owners", "suppliers"]),
        ("Anschrift und Kontakt", ["street", "postcode", "city", "country", "phone", "email"]),
        ("Zustellung", ["delivery", "email_consent_on", "vat_id", "leitweg_id", "vendor_number"]),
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
        self.fields["name"].required = False
        self.fields["name"].label = "Ganzer Name"
        self.fields["name"].help_text = WHOLE_NAME_HELP
        if self.instance.pk:
            # From here on, each contract adds its supplier.
            del self.fields["suppliers"]
        else:
            self.fields["number"].required = False
            self.fields["number"].help_text = "Leer lassen für die nächste freie Nummer."

    def clean(self) -> dict[str, Any]:
        """Whichever was changed, the name or its parts, the other follows."""
        super().clean()
        data, changed = self.cleaned_data, set(self.changed_data) & set(self.data)
        if changed & {"first_name", "last_name"}:
            parts = Name(*(data.get(name, "") for name in NAME_PARTS))
            if "name" not in changed and parts.last and not parts.fits(self.instance.name):
                data["name"] = ""
            check_name(self)
        return data
