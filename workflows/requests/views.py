from collections.abc import Iterable
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from contracts.models import Contract
from core.access import user_of
from core.display import phone_link
from core.forms import Form, NumberLookupField
from core.pages import (
    BadgeColumn,
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    Panel,
    RecordColumn,
    Table,
    badge,
    facts_of,
    facts_panel,
)
from core.rights import Right
from workflows.requests import operations, queries
from workflows.requests.carrying_out import ways_to_carry_out
from workflows.requests.models import OPEN, TONES, CustomerRequest

State = CustomerRequest.State


class RequestTable(Table):
    number = Column(linkify=True)
    kind = Column()
    received_at = Column()
    sender_name = Column()
    contract = RecordColumn()
    owner = Column(order_by="owner__last_name")
    due_on = Column()
    state = BadgeColumn(tones=TONES)


class _Filter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(label="Anliegen", choices=CustomerRequest.Kind.choices)
    state = django_filters.ChoiceFilter(
        label="Status", choices=[("open", "Alle offenen"), *State.choices], method="in_state"
    )

    wer = django_filters.ChoiceFilter(
        label="Zuständig",
        choices=[("ich", "Ich"), ("niemand", "Noch niemand"), ("saeumig", "Alle überfälligen")],
        method="of_owner",
    )

    def of_owner(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        assert self.request
        conditions = {
            "ich": queries.belongs_to(user_of(self.request)),
            "niemand": queries.UNCLAIMED,
            "saeumig": queries.is_overdue(timezone.localdate()),
        }
        return rows.filter(conditions[value])

    def in_state(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return rows.filter(state__in=OPEN if value == "open" else [value])


class RequestList(ListPage):
    model = CustomerRequest
    title = "Kundenanliegen"
    table_class = RequestTable
    filterset_class = _Filter
    search_fields = ("number", "sender_name", "contract__number", "customer__name")
    empty_text = "Hier stehen Anrufe, Störungen, Wiedervorlagen und was Kunden online mitteilen."

    def get_queryset(self) -> QuerySet[CustomerRequest]:
        return CustomerRequest.objects.select_related("contract", "owner")

    def actions(self) -> Iterable[Link]:
        url = reverse("workflows:request-new")
        yield Link("Anliegen erfassen", url, primary=True)
        yield Link("Störung aufnehmen", f"{url}?kind={CustomerRequest.Kind.FAULT}")


class RequestPage(DetailPage):
    model = CustomerRequest
    list_url_name = "workflows:requests"
    attachments = True

    def get_intro(self) -> str:
        request = self.object
        if request.state == State.UNSIGNED:
            return (
                "Der Kunde hat das Kündigungsschreiben erstellt. Erfassen Sie die Kündigung, "
                "sobald es unterschrieben vorliegt; es zählt der Tag dieses Zugangs (§ 32 Abs. 6 "
                "AVBFernwärmeV)."
            )
        if request.is_open and request.channel == CustomerRequest.Channel.WEBSITE:
            return "Der Absender war nicht angemeldet. Bitte prüfen Sie seine Angaben."
        return ""

    def actions(self) -> Iterable[Link]:
        request = self.object
        if not request.is_open:
            return
        ways = list(ways_to_carry_out(request))
        yield from ways
        if request.contract is None or request.channel == CustomerRequest.Channel.WEBSITE:
            yield Link("Vertrag zuordnen", reverse("workflows:request-match", args=[request.pk]))
        is_next = not ways and request.kind != CustomerRequest.Kind.FAULT
        label = "Erledigen" if request.is_internal else "Antworten"
        yield Link(label, reverse("workflows:request-answer", args=[request.pk]), is_next)
        yield Link("Zuweisen", reverse("workflows:request-assign", args=[request.pk]))

    def facts(self) -> Iterable[Fact]:
        request = self.object
        yield "Status", badge(request.get_state_display(), request.tone)
        yield "Zuständig", str(request.owner or "")
        yield from facts_of(request, "due_on", "received_at", "channel", "customer", "contract")
        yield "Abnahmestelle", request.contract and request.contract.supply_point
        yield from facts_of(request, "sender_name", "sender_email")
        for label, value in request.particulars():
            yield label, phone_link(value) if value == request.sender_phone else value

    def panels(self) -> Iterable[Panel]:
        request, template = self.object, "workflows/requests/text.html"
        if request.text:
            yield Panel("Mitteilung", template, {"text": request.text})
        if request.answer:
            yield facts_panel(
                "Ergebnis" if request.is_internal else "Antwort an den Kunden",
                [
                    *facts_of(request, "answer", "answered_at"),
                    ("Von", str(request.answered_by or "")),
                ],
            )


class _AnswerForm(Form):
    state = forms.ChoiceField(
        label="Neuer Status",
        widget=forms.RadioSelect,
        initial=State.DONE,
        choices=[(one.value, one.label) for one in (State.IN_PROGRESS, State.DONE, State.DECLINED)],
    )
    text = forms.CharField(
        label="Antwort",
        widget=forms.Textarea({"rows": 6}),
        max_length=10_000,
        required=False,
        help_text="Der Kunde sieht sie im Portal; der Absender erhält sie per E-Mail.",
    )


class Answer(FormPage):
    right = Right.NOTES
    model = CustomerRequest
    form_class = _AnswerForm
    title = "Anliegen beantworten"
    intro = "Die Antwort ändert nichts an Vertrag, Abschlag oder Konto."
    submit_label = "Antworten"
    success_message = "Der neue Status ist gespeichert."

    def get_title(self) -> str:
        return f"{self.object} erledigen" if self.object.is_internal else self.title

    def get_intro(self) -> str:
        return self.object.text[:300] if self.object.is_internal else self.intro

    def get_form(self) -> Any:
        form = super().get_form()
        if self.object.is_internal:
            self.submit_label = "Speichern"
            form.fields["text"].label = "Ergebnis"
            form.fields["text"].help_text = "Bleibt im Haus. Der Kunde erhält keine Nachricht."
        return form

    def perform(self, form: _AnswerForm) -> Any:
        operations.answer(self.object, **form.cleaned_data, now=timezone.now(), actor=self.user)
        return self.object


class _MatchForm(Form):
    contract = NumberLookupField(Contract.objects.all(), label="Vertrag")


class Match(FormPage):
    right = Right.CUSTOMERS
    model = CustomerRequest
    form_class = _MatchForm
    title = "Vertrag zuordnen"
    submit_label = "Zuordnen"

    def get_intro(self) -> str:
        stated = filter(None, (self.object.sender_name, self.object.stated_contract))
        return f"Angaben des Absenders: {', '.join(stated)}"

    def perform(self, form: _MatchForm) -> Any:
        operations.match(self.object, form.cleaned_data["contract"], actor=self.user)
        return self.object
