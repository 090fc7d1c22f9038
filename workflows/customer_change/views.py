from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields, replace
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse

from billing.runs.models import Outcome
from contracts.forms.fields import CustomerChoiceForm, field_of, reading_fields, typed_readings
from contracts.models import Contract, Event
from contracts.operations import Succession
from contracts.operations.handovers import RecordedHandover, handover_of
from contracts.operations.succession import check_succession
from contracts.providers import SupplyDates
from contracts.queries import terms_of
from contracts.views.base import PartPage, StepPage
from core import german
from core.forms import NumberLookupField
from core.pages import Link
from core.pages.previews import PreviewPage
from customers.forms import ForwardingForm
from customers.models import Customer
from meters.models import Installation
from meters.queries import in_place
from meters.registers import KINDS
from workflows.customer_change import corrections
from workflows.customer_change.operations import Handover, change_customer
from workflows.mistakes import events, sentences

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

    def succession(self, *, save: bool = True) -> Succession:
        """With `save`, a new customer is stored."""
        data = self.cleaned_data
        given = {field.name: data[field.name] for field in fields(Succession) if field.name in data}
        is_tenant = data["role"] == Contract.Role.TENANT
        name = data["name"] or f"{data['first_name']} {data['last_name']}".strip()
        customer = self.chosen_customer() if save else data["customer"] or Customer(name=name)
        return Succession(**given | {"customer": customer, "is_tenant": is_tenant})


class CorrectionForm(CustomerChangeForm):
    contract = NumberLookupField(
        Contract.objects.all(),
        label="Vertrag des bisherigen Kunden",
        help_text="War es der falsche Vertrag, tragen Sie hier den richtigen ein.",
    )
    reason = forms.CharField(label="Grund", max_length=150)
    readings = forms.ChoiceField(
        label="Der Zählerstand aus dem Kundenwechsel",
        choices=corrections.ReadingFate.choices,
        initial=corrections.ReadingFate.MOVE,
        widget=forms.RadioSelect,
    )
    payments_follow = forms.BooleanField(
        label="Bei einem anderen Nachfolger: Die bisherigen Zahlungen stammen von ihm",
        required=False,
    )

    def __init__(self, *args: Any, recorded: RecordedHandover, **kwargs: Any) -> None:
        super().__init__(*args, installations=(), needs_consent=True, **kwargs)
        self.recorded = recorded
        self.fields["customer"].label = "Nachfolger"
        self.fields["customer"].help_text = f"Erfasst ist {recorded.successor.customer}."
        if readings := events.readings_of(recorded.left):
            self.fields["readings"].help_text = "; ".join(map(sentences.reading_in_words, readings))
        else:
            del self.fields["readings"]
        if not recorded.successor.entries.filter(kind="payment").exists():
            del self.fields["payments_follow"]
        self.sections = [  # type: ignore[misc]
            ("Richtig ist", ["contract", "last_day", "customer", "reason", "readings"]),
            ("… oder ein neuer Kunde als Nachfolger", [*self.NEW_CUSTOMER, "payments_follow"]),
            ("Neue Anschrift des bisherigen Kunden", self.FORWARDING_FIELDS),
            ("Weitere Angaben", ["told_on", "role", "owner_consent_on", *_CONSENT]),
        ]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        is_new = any(data.get(name) for name in ("name", "first_name", "last_name"))
        if is_new and data.get("customer") == self.recorded.successor.customer:
            data["customer"] = None  # only left as the page had filled it in
        return super().clean()

    def correction(self, *, save: bool = True) -> corrections.Correction:
        data = self.cleaned_data
        return corrections.Correction(
            data["contract"],
            self.succession(save=save),
            data.get("reason", ""),
            data.get("readings", corrections.ReadingFate.KEEP),
            data.get("payments_follow", False),
        )


class _ReportsHandover(PreviewPage):
    def report(self, handover: Handover) -> None:
        successor, bill, plan = handover.successor, handover.final_bill, handover.plan
        previous = successor.predecessor
        assert previous and previous.supply_end
        instalment = f" Der Abschlag beträgt {german.euro(plan.amount)}." if plan else ""
        messages.success(
            self.request, f"{successor.customer} übernimmt mit dem {successor}.{instalment}"
        )
        if previous.customer.left_place:
            messages.warning(
                self.request,
                f"Briefe an {previous.customer} warten, bis die neue Anschrift geklärt ist.",
            )
        for doubt in handover.doubts:
            messages.warning(self.request, f"Der Zählerstand wartet auf Prüfung: {doubt}")
        if previous.supply_end > self.today:
            messages.info(
                self.request, "Die Schlussrechnung wird nach dem letzten Liefertag fällig."
            )
        elif bill and bill.state == Outcome.State.DRAFTED:
            messages.info(self.request, "Die Schlussrechnung steht als Entwurf unter „Rechnungen“.")
        elif bill and bill.reason:
            messages.warning(
                self.request, f"Die Schlussrechnung ist noch nicht möglich. {bill.reason}"
            )


class ChangeCustomer(StepPage, _ReportsHandover):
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

    def consequences(self, form: CustomerChangeForm) -> Iterable[str]:
        if not form.errors:
            contract, succession = self.object, form.succession(save=False)
            check_succession(contract, succession, self.today)
            yield from corrections.about_change(contract, succession)
            dates = replace(SupplyDates.of(contract), supply_end=succession.last_day)
            yield from sentences.about_instalments(contract, dates, self.today)

    def perform(self, form: CustomerChangeForm) -> Any:
        data = form.cleaned_data
        handover = change_customer(
            self.object,
            form.succession(),
            readings=typed_readings(self.installations, data),
            reading_kind=data.get("reading_kind", "staff"),
            **self.by,
        )
        self.report(handover)
        return self.object


class CorrectChange(PartPage, _ReportsHandover):
    model = Event
    title = "Kundenwechsel berichtigen"
    intro = "Ändern Sie, was falsch ist: den Vertrag, den Tag, den Nachfolger oder die Anschrift."
    form_class = CorrectionForm
    submit_label = "Berichtigen"
    edits = (
        "contract",
        "last_day",
        "customer",
        "told_on",
        "role",
        *CorrectionForm.FORWARDING_FIELDS,
    )

    def get_queryset(self) -> QuerySet[Event]:
        return Event.objects.filter(kind=Event.Kind.CUSTOMER_CHANGE)

    @cached_property
    def recorded(self) -> RecordedHandover:
        return handover_of(self.object)

    def actions(self) -> Iterable[Link]:
        yield Link("Ganz zurücknehmen", reverse("contracts:event-revoke", args=[self.object.pk]))

    def get_initial(self) -> dict[str, Any]:
        recorded, successor = self.recorded, self.recorded.successor
        address = recorded.move.address if recorded.move else None
        return {
            "contract": recorded.predecessor.number,
            "last_day": recorded.predecessor.supply_end,
            "customer": successor.customer.number,
            "told_on": recorded.left.day,
            "role": successor.role,
            "owner_consent_on": successor.owner_consent_on,
            **{f"forwarding_{k}": v for k, v in (asdict(address) if address else {}).items()},
        }

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"recorded": self.recorded}

    def consequences(self, form: CorrectionForm) -> Iterable[str]:
        if form.errors.keys() - {"reason"}:
            return ()
        return corrections.consequences(self.object, form.correction(save=False), self.today)

    def perform(self, form: CorrectionForm) -> Any:
        handover = corrections.correct_change(self.object, form.correction(), **self.by)
        self.report(handover)
        return handover.successor.predecessor
