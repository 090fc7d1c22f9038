from collections.abc import Collection
from datetime import timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone

from core import streets
from core.display import shown
from core.errors import Refused
from core.form_fields import PICTURES, MomentField
from core.forms import Form, UploadField
from core.models import User
from core.pages import FormPage
from core.rights import Right, Role
from networks.models import Network
from workflows.faults import operations, queries
from workflows.interruptions.models import Interruption
from workflows.interruptions.operations import move_end
from workflows.interruptions.views import InterruptionForm
from workflows.requests.models import CustomerRequest
from workflows.requests.queries import colleagues

_FIRST_GUESS = timedelta(hours=4)


class _FaultPage(FormPage):
    right = Right.COMMISSIONING
    model = CustomerRequest
    kinds = (CustomerRequest.Kind.FAULT,)

    def get_queryset(self) -> QuerySet[CustomerRequest]:
        return CustomerRequest.objects.filter(kind__in=self.kinds)

    def get_intro(self) -> str:
        fault = self.object
        place = fault.contract.supply_point.address if fault.contract else fault.stated_contract
        return ": ".join(filter(None, (place, fault.text[:300])))


class _VisitForm(Form):
    visit_on = forms.DateField(label="Termin am")
    visit_time = forms.TimeField(
        label="Uhrzeit",
        required=False,
        input_formats=["%H:%M", "%H.%M", "%H"],
        widget=forms.TimeInput({"placeholder": "hh:mm"}, format="%H:%M"),
        error_messages={"invalid": "Diese Uhrzeit gibt es nicht. Beispiel: 14:30"},
    )
    technician = forms.ModelChoiceField(User.objects.none(), label="Wer fährt hin")


class ScheduleVisit(_FaultPage):
    form_class = _VisitForm
    title = "Termin vereinbaren"
    success_message = "Der Termin ist eingetragen."

    @cached_property
    def candidates(self) -> QuerySet[User]:
        return colleagues([self.object.supplier_id], Right.COMMISSIONING)

    def stored_fields(self, form: Any) -> Collection[str]:
        return form.fields if self.object.visit_on else ()

    def get_initial(self) -> dict[str, Any]:
        fault = self.object
        technicians = [user for user in self.candidates if user.role == Role.TECHNICIAN]
        return {
            "visit_on": fault.visit_on or self.today,
            "visit_time": fault.visit_time,
            "technician": fault.technician or (technicians[0] if len(technicians) == 1 else None),
        }

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["technician"].queryset = self.candidates
        return form

    def perform(self, form: _VisitForm) -> Any:
        now = timezone.now()
        operations.schedule_visit(self.object, **form.cleaned_data, now=now, actor=self.user)
        return self.object


def _report_field() -> forms.CharField:
    return forms.CharField(
        label="Ursache und Arbeiten",
        widget=forms.Textarea({"rows": 5}),
        max_length=5000,
        help_text="Bleibt im Haus. Der Kunde erfährt nur, ob die Störung behoben ist.",
    )


class _ReportForm(Form):
    text = _report_field()
    outcome = forms.ChoiceField(
        label="Ergebnis",
        widget=forms.RadioSelect,
        initial="fixed",
        choices=[("fixed", "Behoben"), ("again", "Weiterer Termin nötig")],
    )
    photo = UploadField(label="Foto", types=PICTURES, required=False)


class ReportVisit(_FaultPage):
    form_class = _ReportForm
    title = "Einsatzbericht"
    success_message = "Der Bericht ist gespeichert."

    def perform(self, form: _ReportForm) -> Any:
        data, photo = form.cleaned_data, form.cleaned_data["photo"]
        operations.report_visit(
            self.object,
            text=data["text"],
            is_fixed=data["outcome"] == "fixed",
            photo=(photo.name, photo.read()) if photo else None,
            now=timezone.now(),
            actor=self.user,
        )
        return self.object


class _FaultsField(forms.ModelMultipleChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        widget = forms.CheckboxSelectMultiple
        super().__init__(CustomerRequest.objects.none(), widget=widget, **kwargs)

    def label_from_instance(self, obj: CustomerRequest) -> str:
        street = obj.contract.supply_point.street if obj.contract else obj.stated_contract
        return f"{street}, {shown(obj.received_at)}: {obj.text[:80]}"


class _CombineForm(InterruptionForm):
    sections = [
        ("Was die Kunden erfahren", ["starts_at", "ends_at", "reason", "advice"]),
        ("Wer betroffen ist", ["extent", "selection"]),
    ]

    faults = _FaultsField(label="Gemeldete Störungen")

    class Meta(InterruptionForm.Meta):
        fields = [name for name in InterruptionForm.Meta.fields if name != "network"]


class Combine(FormPage):
    right = Right.COMMISSIONING
    model = Network
    form_class = _CombineForm
    title = "Störungen zusammenfassen"
    intro = (
        "Es entsteht der Entwurf einer ungeplanten Unterbrechung. Danach sehen Sie, wer betroffen "
        "ist, und kündigen sie an."
    )

    @cached_property
    def faults(self) -> QuerySet[CustomerRequest]:
        return queries.loose_faults().filter(**{queries.NETWORK: self.object})

    def get_form_kwargs(self) -> dict[str, Any]:
        now = timezone.now()
        places = [fault.contract.supply_point for fault in self.faults if fault.contract]
        initial = {
            "faults": [fault.pk for fault in self.faults],
            "starts_at": min((fault.received_at for fault in self.faults), default=now),
            "ends_at": (now + _FIRST_GUESS).replace(minute=0),
            "extent": Interruption.Extent.STREETS,
            "selection": "\n".join(sorted({streets.without_number(p.street) for p in places})),
        }
        return {"initial": initial, "instance": Interruption(network=self.object)}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["faults"].queryset = self.faults
        return form

    def perform(self, form: _CombineForm) -> Interruption:
        faults = list(form.cleaned_data["faults"])
        return operations.combine(form.instance, faults, now=timezone.now(), actor=self.user)


class _EndForm(Form):
    ends_at = MomentField(label="Voraussichtliches Ende")


class Prolong(FormPage):
    right = Right.COMMISSIONING
    model = Interruption
    form_class = _EndForm
    edits = True
    title = "Ende verschieben"
    intro = "Die öffentliche Seite und das Portal nennen dann das neue Ende."

    def get_initial(self) -> dict[str, Any]:
        return {"ends_at": self.object.ends_at}

    def perform(self, form: _EndForm) -> Any:
        if form.cleaned_data["ends_at"] <= timezone.now():
            raise Refused("Dieser Zeitpunkt liegt in der Vergangenheit.", field="ends_at")
        move_end(self.object, **form.cleaned_data, actor=self.user)
        return self.object


class _ResolveForm(Form):
    ends_at = MomentField(label="Wieder versorgt seit")
    text = _report_field()
    faults = _FaultsField(label="Damit erledigte Störungen", required=False)


class Resolve(FormPage):
    right = Right.COMMISSIONING
    model = Interruption
    form_class = _ResolveForm
    title = "Als behoben melden"
    intro = "Die Meldung verschwindet von der öffentlichen Seite und aus dem Portal."
    success_message = "Die Unterbrechung ist beendet."

    def get_initial(self) -> dict[str, Any]:
        own = queries.open_faults().filter(interruption=self.object)
        return {"ends_at": timezone.now(), "faults": [fault.pk for fault in own]}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["faults"].queryset = queries.faults_within(self.object)
        return form

    def perform(self, form: _ResolveForm) -> Any:
        data = form.cleaned_data | {"faults": list(form.cleaned_data["faults"])}
        operations.resolve(self.object, **data, now=timezone.now(), actor=self.user)
        return self.object
