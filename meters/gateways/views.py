from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.http import urlencode

from core.forms import Form, ModelForm, NumberLookupField
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EditPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    Table,
    facts_of,
)
from core.rights import Right
from meters.gateways import operations, queries
from meters.models import Gateway, Meter, UnknownMeter


class _GatewayTable(Table):
    name = Column(linkify=True)
    supplier = Column()
    active = Column()
    last_seen = Column()
    last_result = Column(orderable=False)


class _NewGatewayForm(ModelForm):
    class Meta:
        model = Gateway
        fields = ["name", "supplier"]


class _GatewayForm(ModelForm):
    class Meta:
        model = Gateway
        fields = ["name", "active"]


def _token_page(page: FormPage, gateway: Gateway) -> HttpResponse:
    token = operations.issue_token(gateway, actor=page.user)
    context = {
        "title": f"Schlüssel für {gateway}",
        "crumbs": [Link(str(gateway), gateway.get_absolute_url())],
        "token": token,
        "address": page.request.build_absolute_uri(reverse("meters:deliver")),
    }
    response = render(page.request, "meters/token.html", context)
    add_never_cache_headers(response)
    return response


class GatewayList(ListPage):
    title = "Gateways"
    intro = "Ein Gateway sendet die Telegramme fernablesbarer Zähler, jedes mit eigenem Schlüssel."
    table_class = _GatewayTable
    empty_text = (
        "Legen Sie ein Gateway an, um Adresse und Schlüssel für seine Einrichtung zu erhalten."
    )

    def get_queryset(self) -> QuerySet[Gateway]:
        return Gateway.objects.select_related("supplier")

    def actions(self) -> Iterable[Link]:
        yield Link("Gateway anlegen", reverse("meters:gateway-new"), primary=True)
        yield Link("Unbekannte Zähler", reverse("meters:unknown"))


class GatewayPage(DetailPage):
    model = Gateway
    list_url_name = "meters:gateways"

    def actions(self) -> Iterable[Link]:
        yield Link("Bearbeiten", reverse("meters:gateway-edit", args=[self.object.pk]))
        yield Link("Neuer Schlüssel", reverse("meters:gateway-token", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        yield from facts_of(self.object, "supplier", "active")
        yield "Letzte Sendung", self.object.last_seen or "noch keine"
        yield from facts_of(self.object, "last_result")
        yield "Sendet an", self.request.build_absolute_uri(reverse("meters:deliver"))


class NewGateway(EditPage):
    right = Right.METERS
    model = Gateway
    form_class = _NewGatewayForm
    success_message = ""

    def perform(self, form: _NewGatewayForm) -> HttpResponse:
        return _token_page(self, form.instance)


class EditGateway(EditPage):
    right = Right.METERS
    model = Gateway
    form_class = _GatewayForm


class RenewToken(ActionPage):
    right = Right.METERS
    title = "Neuen Schlüssel erzeugen"
    intro = "Der bisherige Schlüssel gilt dann nicht mehr. Tragen Sie den neuen im Gateway ein."
    model = Gateway
    submit_label = "Erzeugen"

    def perform(self, form: Any) -> HttpResponse:
        return _token_page(self, self.object)


class _UnknownTable(Table):
    number = Column(linkify=lambda record: reverse("meters:unknown-assign", args=[record.pk]))
    kwh = NumberColumn()
    measured_at = Column()
    seen_on = Column()
    source = Column()


class UnknownList(ListPage):
    title = "Unbekannte Zähler"
    intro = (
        "Diese Wärmezähler wurden empfangen, sind aber nicht erfasst. Ordnen Sie die Adresse "
        "einem Zähler zu, oder blenden Sie fremde Zähler aus."
    )
    table_class = _UnknownTable
    search_fields = ["number", "source"]
    empty_text = "Alle empfangenen Wärmezähler sind bekannt."

    @property
    def shows_ignored(self) -> bool:
        return "ausgeblendet" in self.request.GET

    def get_queryset(self) -> QuerySet[UnknownMeter]:
        return queries.unknown_meters().filter(ignored=self.shows_ignored)

    def actions(self) -> Iterable[Link]:
        url = reverse("meters:unknown")
        yield (
            Link("Offene", url)
            if self.shows_ignored
            else Link("Ausgeblendete", f"{url}?ausgeblendet=ja")
        )


class _AssignForm(Form):
    meter = NumberLookupField(Meter.objects.all(), label="Gehört zu Zähler", required=False)
    ignored = forms.BooleanField(label="Gehört nicht zu uns: ausblenden", required=False)


class AssignUnknown(FormPage):
    right = Right.METERS
    intro = (
        "Meldet sich ein erfasster Zähler unter dieser Adresse, wählen Sie ihn hier. Seine Stände "
        "werden ab der nächsten Sendung übernommen; eine Datei können Sie erneut importieren."
    )
    model = UnknownMeter
    form_class = _AssignForm
    edits = True
    success_message = "Gespeichert."

    def get_title(self) -> str:
        return f"Unbekannter Zähler {self.object}"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Unbekannte Zähler", reverse("meters:unknown"))

    def actions(self) -> Iterable[Link]:
        query = urlencode({"numbers": self.object.number, "remote_readable": "on"})
        yield Link("Als neuen Zähler erfassen", f"{reverse('meters:stock')}?{query}")

    def get_initial(self) -> dict[str, Any]:
        return {"ignored": self.object.ignored}

    def perform(self, form: _AssignForm) -> str:
        if meter := form.cleaned_data["meter"]:
            operations.assign_address(self.object, meter)
        else:
            operations.set_ignored(self.object, form.cleaned_data["ignored"], actor=self.user)
        return reverse("meters:unknown")
