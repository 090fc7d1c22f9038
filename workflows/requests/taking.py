"""The pages on which staff take down a call, complaint, fault, note or follow-up."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from contracts.models import Contract
from core import german
from core.access import visible
from core.errors import Refused
from core.forms import Form, NumberLookupField
from core.models import Note, User
from core.pages import FormPage, Link
from core.rights import Right
from customers.models import Customer
from customers.operations import require_unerased
from networks.models import Supplier
from workflows.requests import operations, queries
from workflows.requests.models import CustomerRequest

Kind = CustomerRequest.Kind

_DAYS_TO_ACT = {Kind.CALL: 0, Kind.COMPLAINT: 14, Kind.FAULT: 0, Kind.FOLLOW_UP: 7}


class _ContractChoice(forms.ModelChoiceField):
    def label_from_instance(self, obj: Contract) -> str:
        return f"{obj.number}, {obj.supply_point.street}"


class _OwnerForm(Form):
    owner = forms.ModelChoiceField(User.objects.none(), label="Zuständig")
    due_on = forms.DateField(label="Fällig am")


class _NoteForm(_OwnerForm):
    field_order = ["text", "due_on", "owner", "contract", "supplier"]

    text = forms.CharField(label="Notiz", widget=forms.Textarea, max_length=10_000)
    due_on = forms.DateField(
        label="Wiedervorlage am",
        required=False,
        help_text="Mit einem Tag steht die Notiz unter „Meine Aufgaben“.",
    )
    contract = _ContractChoice(
        Contract.objects.none(), label="Vertrag", required=False, to_field_name="number"
    )
    supplier = forms.ModelChoiceField(
        Supplier.objects.all(), label="Versorger", required=False, help_text="Nur ohne Vertrag."
    )


class _RequestForm(_NoteForm):
    field_order = ["kind", "text", "contract", "supplier", "sender_name", "sender_phone"]
    sections = [("Wer kümmert sich", ["owner", "due_on"])]

    kind = forms.ChoiceField(
        label="Anliegen", choices=[(kind.value, kind.label) for kind in _DAYS_TO_ACT]
    )
    text = forms.CharField(label="Worum geht es", widget=forms.Textarea, max_length=10_000)
    sender_name = forms.CharField(
        label="Gemeldet von", max_length=200, required=False, help_text="Leer: vom Kunden."
    )
    sender_phone = forms.CharField(label="Telefon für Rückfragen", max_length=40, required=False)
    due_on = forms.DateField(
        label="Fällig am",
        required=False,
        help_text="Leer: Anruf und Störung heute, Wiedervorlage in 7, Beschwerde in 14 Tagen.",
    )


class _StrangersRequestForm(_RequestForm):
    field_order = ["kind", "text", "contract", "stated_contract", "supplier", "sender_name"]

    contract = NumberLookupField(  # type: ignore[assignment]
        Contract.objects.all(), label="Vertrag", required=False
    )
    stated_contract = forms.CharField(
        label="Ort", max_length=400, required=False, help_text="Wenn kein Vertrag bekannt ist."
    )


class _TakingPage(FormPage):
    """Files a request about the customer in the route, or about whomever the form names."""

    right = Right.NOTES

    @cached_property
    def suppliers(self) -> QuerySet[Supplier]:
        rows = self.object.suppliers.all() if self.object else Supplier.objects.all()
        return visible(rows, self.user)

    def get_initial(self) -> dict[str, Any]:
        phone = self.object.phone if self.object else ""
        return {"owner": self.user.pk, "sender_phone": phone, **super().get_initial()}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["owner"].queryset = queries.colleagues([one.pk for one in self.suppliers])
        if len(self.suppliers) < 2:
            del form.fields["supplier"]
        else:
            form.fields["supplier"].queryset = self.suppliers
        if self.object:
            contracts = visible(self.object.contracts.select_related("supply_point"), self.user)
            running_first = F("supply_end").desc(nulls_first=True)
            form.fields["contract"].queryset = contracts.order_by(running_first, "number")
        return form

    def file(self, kind: str, data: dict[str, Any]) -> CustomerRequest:
        contract, chosen = data["contract"], data.pop("supplier", None)
        customer = contract.customer if contract else self.object
        if customer:
            require_unerased(customer)
        if not (name := data.pop("sender_name", "") or (customer.name if customer else "")):
            raise Refused("Ohne Vertrag brauchen wir einen Namen.", field="sender_name")
        due_on: date = data.pop("due_on") or self.today + timedelta(_DAYS_TO_ACT[Kind(kind)])
        new = operations.NewRequest(
            kind=kind,
            channel=CustomerRequest.Channel.OFFICE,
            supplier=contract.supplier if contract else chosen or self._only_supplier(),
            customer=customer,
            sender_name=name,
            due_on=due_on,
            **data,
        )
        request = operations.file_request(new, now=timezone.now(), actor=self.user)
        text = '<a class="alert-link" href="{}">{}</a> ist erfasst: {}, fällig am {}.'
        words = (request.get_absolute_url(), request, request.owner, german.day(due_on))
        messages.success(self.request, format_html(text, *words))
        return request

    def _only_supplier(self) -> Supplier:
        if len(self.suppliers) != 1:
            raise Refused("Bitte wählen Sie einen Vertrag oder den Versorger.", field="supplier")
        return self.suppliers[0]


class NewRequestPage(_TakingPage):
    form_class: ClassVar[type[forms.BaseForm]] = _StrangersRequestForm
    intro = "Was Sie hier schreiben, zeigt das Portal nicht. Es gehört aber zur DSGVO-Auskunft."

    def get_title(self) -> str:
        is_fault = self.request.GET.get("kind") == Kind.FAULT
        return "Störung aufnehmen" if is_fault else "Anliegen erfassen"

    def crumbs(self) -> Iterable[Link]:
        yield from super().crumbs() if self.object else [_the_list()]

    def perform(self, form: _RequestForm) -> CustomerRequest:
        data = dict(form.cleaned_data)
        return self.file(data.pop("kind"), data)


def _the_list() -> Link:
    return Link("Anliegen", reverse("workflows:requests"))


class CustomersRequest(NewRequestPage):
    model = Customer
    form_class = _RequestForm


class CustomersNote(_TakingPage):
    """A note with a day is a follow-up."""

    model = Customer
    form_class = _NoteForm
    title = "Notiz schreiben"
    intro = "Notizen sehen nur Mitarbeitende. Sie gehören aber zur Auskunft nach der DSGVO."

    def perform(self, form: _NoteForm) -> Any:
        data = dict(form.cleaned_data)
        if data["due_on"]:
            self.file(Kind.FOLLOW_UP, data)
        else:
            require_unerased(self.object)
            owner = data["contract"] or self.object
            Note.objects.create(owner=owner, text=data["text"], created_by=self.user)
            self.success_message = "Die Notiz ist gespeichert."
        return self.object


class Assign(FormPage):
    right = Right.NOTES
    model = CustomerRequest
    form_class = _OwnerForm
    edits = True
    title = "Anliegen zuweisen"
    intro = "Es steht dann bei dieser Person unter „Meine Aufgaben“."
    success_message = "Das Anliegen ist zugewiesen."

    def get_initial(self) -> dict[str, Any]:
        request = self.object
        return {"owner": request.owner_id or self.user.pk, "due_on": request.due_on or self.today}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["owner"].queryset = queries.colleagues([self.object.supplier_id])
        return form

    def perform(self, form: _OwnerForm) -> Any:
        operations.assign(self.object, **form.cleaned_data, today=self.today, actor=self.user)
        return self.object
