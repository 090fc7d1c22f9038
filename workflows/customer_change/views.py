from collections.abc import Sequence
from dataclasses import fields
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages

from billing.runs.models import Outcome
from contracts.forms.fields import CustomerChoiceForm, field_of, reading_fields, typed_readings
from contracts.models import Contract
from contracts.operations import Succession
from contracts.queries import terms_of
from contracts.views.base import StepPage
from core import german
from customers.forms import ForwardingForm
from meters.models import Installation
from meters.queries import in_place
from meters.registers import KINDS
from workflows.customer_change.operations import Handover, change_customer

_CONSENT = ("entered_on", "consented_on")


class CustomerChangeForm(CustomerChoiceForm, ForwardingForm):
    last_day = forms.DateField(
        label="Letzter Tag des bisherigen Kunden",
        help_text="Der Nachfolger zahlt ab dem Tag danach.",
    )
    told_on = forms.DateField(label="Uns mitgeteilt am")
    role = field_of(Contract, "role", label="Der Nachfolger ist")
    owner_consent_on = field_of(Contract, "owner_consent_on")
    entered_on = forms.DateField(label="Eintritt schriftlich erklärt am", required=False)
    consented_on = forms.DateField(label="Vom Versorger zugestimmt am", required=False)
    reading_kind = forms.ChoiceField(
        label="Herkunft der Stände", choices=[(kind, KINDS[kind]) for kind in ("staff", "customer")]
    )

    def __init__(
        self, *args: Any, installations: Sequence[Installation], needs_consent: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        for name in () if needs_consent else _CONSENT:
            del self.fields[name]
        if not installations:
            del self.fields["reading_kind"]
        readings = reading_fields(installations)
        self.fields.update(readings)
        self.sections = [  # type: ignore[misc]
            ("Wechsel", ["last_day", "told_on", "role", "owner_consent_on", *_CONSENT]),
            ("Neue Anschrift des bisherigen Kunden", self.FORWARDING_FIELDS),
            ("Nachfolger", ["customer"]),
            ("… oder ein neuer Kunde", self.NEW_CUSTOMER),
            ("Zählerstand am Ende des letzten Tages", [*readings, "reading_kind"]),
        ]

    def succession(self) -> Succession:
        data = self.cleaned_data
        given = {field.name: data[field.name] for field in fields(Succession) if field.name in data}
        is_tenant = data["role"] == Contract.Role.TENANT
        return Succession(**given | {"customer": self.chosen_customer(), "is_tenant": is_tenant})


class ChangeCustomer(StepPage):
    title = "Kundenwechsel"
    intro = (
        "Der Nachfolger tritt in die laufende Vertragszeit ein und bekommt eine eigene "
        "Vertragsnummer mit eigenem Konto. Für den bisherigen Kunden entsteht der Entwurf der "
        "Schlussrechnung. Beide erhalten ein Schreiben."
    )
    form_class = CustomerChangeForm
    dated_today = ("told_on",)
    submit_label = "Kunden wechseln"

    @cached_property
    def installations(self) -> list[Installation]:
        return list(
            in_place().filter(supply_point=self.object.supply_point).select_related("meter")
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {
            "installations": self.installations,
            "needs_consent": terms_of(self.object).succession_needs_consent,
        }

    def perform(self, form: CustomerChangeForm) -> Any:
        data = form.cleaned_data
        handover = change_customer(
            self.object,
            form.succession(),
            readings=typed_readings(self.installations, data),
            reading_kind=data.get("reading_kind", "staff"),
            **self.by,
        )
        self._report(handover)
        return self.object

    def _report(self, handover: Handover) -> None:
        successor, bill, plan = handover.successor, handover.final_bill, handover.plan
        instalment = f" Der Abschlag beträgt {german.euro(plan.amount)}." if plan else ""
        messages.success(
            self.request, f"{successor.customer} übernimmt mit dem {successor}.{instalment}"
        )
        if self.object.customer.left_place:
            messages.warning(
                self.request,
                f"Briefe an {self.object.customer} warten, bis die neue Anschrift geklärt ist.",
            )
        for doubt in handover.doubts:
            messages.warning(self.request, f"Der Zählerstand wartet auf Prüfung: {doubt}")
        if bill is None:
            messages.info(
                self.request, "Die Schlussrechnung wird nach dem letzten Liefertag fällig."
            )
        elif bill.state == Outcome.State.DRAFTED:
            messages.info(self.request, "Die Schlussrechnung steht als Entwurf unter „Rechnungen“.")
        elif bill.reason:
            messages.warning(
                self.request, f"Die Schlussrechnung ist noch nicht möglich. {bill.reason}"
            )
