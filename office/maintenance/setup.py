"""The first admin and the first supplier, from the page or the command."""

from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.db import transaction

from contracts.models import Contract
from core import first_start, numbering
from core.errors import Refused
from core.forms import IdentifierField, ModelForm
from core.models import User
from core.rights import Role
from networks.models import Supplier
from networks.operations import save_supplier
from office.features.operations import choose_features
from office.staff import save_staff_member


class AlreadySetUp(Refused):
    def __init__(self) -> None:
        super().__init__("heatcrm ist schon eingerichtet: Es gibt bereits einen Benutzer.")


class AdminForm(ModelForm):
    password = forms.CharField(
        label="Passwort",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text="Mindestens 10 Zeichen.",
    )
    repetition = forms.CharField(
        label="Passwort wiederholen",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )

    sections = [("Ihr Zugang", ["username", "email", "password", "repetition"])]

    class Meta:
        model = User
        fields = ["username", "email"]
        help_texts = {"username": ""}

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        person = User(**{name: self.cleaned_data.get(name, "") for name in self.Meta.fields})
        password_validation.validate_password(password, person)
        return password

    def clean_repetition(self) -> str:
        repetition: str = self.cleaned_data["repetition"]
        if self.cleaned_data.get("password", repetition) != repetition:
            raise forms.ValidationError("Die beiden Passwörter sind verschieden.")
        return repetition


class FirstSupplierForm(ModelForm):
    """What an invoice needs. Bank, letterhead and texts follow on the supplier's page."""

    sections = [
        ("Ihr Versorger", ["name", "code", "street", "postcode", "city", "federal_state"]),
        ("Für die Rechnungen", ["tax_number", "vat_id", "invoice_prefix"]),
    ]

    class Meta:
        model = Supplier
        fields = [
            "name",
            "code",
            "street",
            "postcode",
            "city",
            "federal_state",
            "tax_number",
            "vat_id",
            "invoice_prefix",
        ]
        field_classes = {"vat_id": IdentifierField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["invoice_prefix"] = "RE"


@transaction.atomic
def set_up(admin: User, password: str, supplier: Supplier | None) -> None:
    numbering.take("first-start", 0)  # a lock: of two at once, the second finds the first's user
    if not first_start.is_pending():
        raise AlreadySetUp
    admin.role, admin.all_suppliers = Role.ADMIN, True
    save_staff_member(admin, password=password, actor=None)
    if not Contract.objects.exists():
        choose_features([], actor=None)
    if supplier:
        save_supplier(supplier, logo=None, actor=admin)
