from collections.abc import Iterable
from typing import Any

import django_filters as filters
from django import forms as django_forms
from django.contrib import messages
from django.db.models import Exists, Model, OuterRef, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from core import german
from core.pages import Column, DetailPage, Fact, Link, ListPage, Panel, badge, facts_of
from meters import queries
from meters.installations.views import InstallationFormPage
from meters.models import Installation, Meter, Reading
from meters.pages import MeterFormPage, expect_readings_of, point_to_invoices
from meters.readings import forms, operations
from meters.tables import STATE_TONES, ReadingTable, invoices_panel
from networks.models import Network, SupplyPoint

_RELATED = ("installation__meter", "installation__supply_point")
_SEARCH_FIELDS = [
    "installation__meter__number",
    "installation__supply_point__number",
    "installation__supply_point__street",
]


def _by_link(path: str, model: type[Model]) -> filters.Filter:
    """Set by a link from another page, not by hand."""
    queryset = model._default_manager.all()
    return filters.ModelChoiceFilter(path, queryset=queryset, widget=django_forms.HiddenInput)


class _ReviewFilter(filters.FilterSet):
    netz = filters.ModelChoiceFilter(
        "installation__supply_point__network", label="Netz", queryset=Network.objects.all()
    )
    einbau = _by_link("installation", Installation)

    class Meta:
        model = Reading
        fields = ()


class _ReadingFilter(_ReviewFilter):
    von = filters.DateFilter("day", "gte", label="Vom")
    bis = filters.DateFilter("day", "lte", label="Bis")
    art = filters.ChoiceFilter("kind", label="Art", choices=Reading.Kind.choices)
    status = filters.ChoiceFilter("state", label="Status", choices=Reading.State.choices)
    zaehler = _by_link("installation__meter", Meter)
    abnahmestelle = _by_link("installation__supply_point", SupplyPoint)


class ReadingList(ListPage):
    title = "Zählerstände"
    table_class = ReadingTable
    filterset_class = _ReadingFilter
    search_fields = _SEARCH_FIELDS
    empty_text = (
        "Noch keine Zählerstände. Erfassen Sie einen auf der Seite des Zählers, "
        "starten Sie eine Ableserunde oder importieren Sie eine Datei."
    )

    def get_queryset(self) -> QuerySet[Reading]:
        return Reading.objects.select_related(*_RELATED).order_by("-day", "-pk")

    def actions(self) -> Iterable[Link]:
        yield Link("Importieren", reverse("core:import-upload", args=["zaehlerstaende"]), True)
        yield Link("Stände prüfen", reverse("meters:review"))
        yield Link("Ableserunden", reverse("meters:rounds"))


class ReadingPage(DetailPage):
    model = Reading

    def crumbs(self) -> Iterable[Link]:
        meter = self.object.installation.meter
        yield Link(f"Zähler {meter}", meter.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        pk = self.object.pk
        if self.object.state == Reading.State.DOUBTFUL:
            yield Link("Prüfen", reverse("meters:reading-review", args=[pk]), primary=True)
        yield Link("Korrigieren", reverse("meters:reading-edit", args=[pk]))
        yield Link("Löschen", reverse("meters:reading-delete", args=[pk]))

    def facts(self) -> Iterable[Fact]:
        reading = self.object
        yield "Stand", reading.shown
        yield (
            "Status",
            badge(reading.get_state_display(), STATE_TONES.get(reading.state, "neutral")),
        )
        yield "Abnahmestelle", reading.installation.supply_point
        yield from facts_of(reading, "day", "kind", "doubt", "note", "measured_at")
        if reading.carry:
            carry = f"{german.number(reading.carry)} {reading.installation.meter.unit}"
            yield "Durch Überläufe hinzuzurechnen", carry
        yield from facts_of(reading, "raw_value", "raw_unit", "volume", "power_kw")
        yield from facts_of(reading, "flow_temperature", "return_temperature")

    def panels(self) -> Iterable[Panel]:
        billed = queries.invoices_resting_on(self.object)
        empty = "Auf diesem Stand beruht noch keine Rechnung."
        yield invoices_panel("Betroffene Rechnungen", billed, empty=empty)


class Record(InstallationFormPage):
    title = "Zählerstand erfassen"
    form_class = forms.ReadingForm

    def get_initial(self) -> dict[str, Any]:
        return {"day": min(super().get_initial()["day"], self.today)}

    def actions(self) -> Iterable[Link]:
        url = reverse("meters:estimate", args=[self.object.supply_point_id])
        yield Link("Stattdessen schätzen", f"{url}?{self.request.GET.urlencode()}")

    def perform(self, form: forms.ReadingForm) -> Model | HttpResponse:
        reading = operations.record_reading(
            self.object, **form.cleaned_data, actor=self.user, today=self.today
        )
        if reading.state == Reading.State.DOUBTFUL:
            messages.warning(
                self.request, "Der Stand ist auffällig und wird noch nicht abgerechnet."
            )
            url = reverse("meters:reading-review", args=[reading.pk])
            return redirect(f"{url}?{self.request.GET.urlencode()}")  # before any way back
        messages.success(self.request, f"Der Stand {reading.shown} ist gespeichert.")
        return self.object.meter


class _ReadingFormPage(MeterFormPage):
    model = Reading

    def get_intro(self) -> str:
        numbers = [billed.number for billed in queries.invoices_resting_on(self.object)]
        billed = f" Darauf beruht bereits: {german.listed(numbers)}." if numbers else ""
        return f"{self.object.shown} am {german.day(self.object.day)}.{billed}"


class CorrectReading(_ReadingFormPage):
    title = "Zählerstand korrigieren"
    form_class = forms.CorrectionForm
    edits = True
    success_message = "Der Stand ist korrigiert."

    def get_initial(self) -> dict[str, Any]:
        reading = self.object
        earlier = reading.installation.readings.filter(queries.REAL, day__lt=reading.day)
        before = earlier.order_by("-day").first()
        overflow = reading.carry > (before.carry if before else 0)
        return {
            "day": reading.day,
            "value": reading.value,
            "kind": reading.kind,
            "overflow": overflow,
        }

    def get_form(self) -> Any:
        form = super().get_form()
        expect_readings_of(self.object.installation, form)
        return form

    def perform(self, form: forms.CorrectionForm) -> Any:
        affected = operations.correct_reading(
            self.object, **form.cleaned_data, actor=self.user, today=self.today
        )
        point_to_invoices(self.request, affected)
        return self.object


class DeleteReading(_ReadingFormPage):
    title = "Zählerstand löschen"
    form_class = forms.ReasonForm
    submit_label = "Löschen"
    success_message = "Der Stand ist gelöscht."
    dangerous = True

    def perform(self, form: forms.ReasonForm) -> Any:
        affected = operations.delete_reading(self.object, **form.cleaned_data, actor=self.user)
        point_to_invoices(self.request, affected)
        return self.object.installation.meter


class _ReviewTable(ReadingTable):
    day = Column(linkify=lambda record: reverse("meters:reading-review", args=[record.pk]))
    doubt = Column(
        orderable=False, linkify=lambda record: reverse("meters:reading-review", args=[record.pk])
    )

    class Meta:
        exclude = ["kind", "state"]


class ReviewList(ListPage):
    title = "Stände prüfen"
    intro = (
        "Auffällige Stände werden erst nach Ihrer Freigabe abgerechnet. "
        "Je Zähler steht hier der älteste, denn die späteren hängen meist an ihm."
    )
    table_class = _ReviewTable
    filterset_class = _ReviewFilter
    search_fields = _SEARCH_FIELDS
    empty_text = "Kein Stand wartet auf Prüfung."

    def get_queryset(self) -> QuerySet[Reading]:
        older = queries.in_review().filter(
            installation=OuterRef("installation"), day__lt=OuterRef("day")
        )
        return (
            queries.in_review()
            .filter(~Exists(older))
            .select_related(*_RELATED)
            .order_by("day", "pk")
        )


class Review(MeterFormPage):
    title = "Zählerstand prüfen"
    template_name = "meters/review.html"
    model = Reading
    form_class = forms.ReviewForm

    def crumbs(self) -> Iterable[Link]:
        yield Link("Stände prüfen", reverse("meters:review"))

    def actions(self) -> Iterable[Link]:
        yield Link("Wert korrigieren", reverse("meters:reading-edit", args=[self.object.pk]))
        yield Link("Zum Zähler", self.object.installation.meter.get_absolute_url())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        own = self.object.installation.readings.select_related(*_RELATED)
        before = own.filter(day__lte=self.object.day).order_by("-day")[:6]
        after = own.filter(day__gt=self.object.day).order_by("day")[:3]
        table = ReadingTable(
            [*reversed(list(before)), *after], exclude=["meter", "place"], orderable=False
        )
        return super().get_context_data(table=table, **kwargs)

    def perform(self, form: forms.ReviewForm) -> Model | str:
        decision = form.cleaned_data["decision"]
        if decision.startswith("reject"):
            operations.reject_reading(self.object, actor=self.user, and_later=decision != "reject")
            messages.success(self.request, "Verworfen.")
        else:
            more = operations.accept_reading(
                self.object, actor=self.user, overflow=decision == "overflow"
            )
            others = german.counted(more, "späterer Stand", "spätere Stände")
            messages.success(
                self.request, f"Freigegeben, dazu {others}." if more else "Freigegeben."
            )
        return reverse("meters:review")
