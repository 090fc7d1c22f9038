from collections.abc import Sequence
from typing import Any

from django import forms

from contracts.forms.fields import field_of, reading_fields
from core.forms import Form
from customers.addresses import Address
from customers.estates import Agent
from customers.forms import ForwardingForm
from customers.models import Estate
from meters.models import Installation
from meters.registers import KINDS
from workflows.estates.deaths import ROLES

AGENT_FIELDS = ("name", "street", "postcode", "city", "country", "email")


class AgentForm(Form):
    name = field_of(Estate, "name", required=True)
    street = field_of(Estate, "street", required=True)
    postcode = field_of(Estate, "postcode", required=True)
    city = field_of(Estate, "city", required=True)
    country = field_of(Estate, "country", required=False)
    email = field_of(
        Estate, "email", help_text="Nur mit Einwilligung des Empfängers. Leer: alles per Post."
    )

    def agent(self) -> Agent:
        data = self.cleaned_data
        address = Address(data["street"], data["postcode"], data["city"], data["country"] or "DE")
        return Agent(data["name"], address, data["email"])


class DeathForm(Form):
    died_on = forms.DateField(label="Verstorben am", required=False, help_text="Falls bekannt.")
    source = forms.CharField(
        label="Erfahren durch",
        max_length=200,
        required=False,
        help_text="Etwa: Anruf der Tochter, Sterbeurkunde.",
    )


class HeirsForm(AgentForm):
    field_order = ["role"]

    role = forms.ChoiceField(
        label="Für den Nachlass handelt", choices=[(role.value, role.label) for role in ROLES]
    )


class AdministratorForm(AgentForm):
    sections = [("Insolvenzverwalter", AGENT_FIELDS)]

    reference = forms.CharField(
        label="Gericht und Aktenzeichen", max_length=200, help_text="Etwa: AG Musterau, 3 IN 45/25"
    )


class InsolvencyForm(AdministratorForm):
    field_order = ["opened_on"]

    opened_on = forms.DateField(label="Eröffnet am", help_text="Laut Eröffnungsbeschluss.")
    reading_kind = forms.ChoiceField(
        label="Herkunft der Stände",
        choices=[(kind, KINDS[kind]) for kind in ("staff", "customer")],
        required=False,
    )

    def __init__(self, *args: Any, installations: Sequence[Installation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        readings = reading_fields(installations)
        self.fields.update(readings)
        if not readings:
            del self.fields["reading_kind"]
        self.sections = [  # type: ignore[misc]
            *self.sections,
            ("Zählerstand am Ende des Tages vor der Eröffnung", [*readings, "reading_kind"]),
        ]


class FilingForm(Form):
    day = forms.DateField(label="Angemeldet am")


class EndForm(Form):
    day = forms.DateField(
        label="Aufgehoben oder eingestellt am", required=False, help_text="Leer: Es läuft weiter."
    )


class ReasonForm(Form):
    reason = forms.CharField(label="Grund", max_length=200)


class AddressForm(ForwardingForm):
    still_right = forms.BooleanField(
        label="Die bisherige Anschrift gilt weiter, oder ein Nachsendeauftrag läuft", required=False
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors and bool(data["forwarding"]) == data["still_right"]:
            raise forms.ValidationError(
                "Bitte nennen Sie entweder die neue Anschrift oder bestätigen Sie die bisherige."
            )
        return data
