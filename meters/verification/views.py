from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import QuerySet
from django.urls import reverse

from core.forms import Form, NumberField
from core.pages import (
    BadgeColumn,
    Column,
    DetailPage,
    Fact,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    facts_of,
)
from meters.installations.views import InstallationFormPage
from meters.models import MeterTest
from meters.pages import MeterFormPage
from meters.tables import invoices_panel
from meters.verification import operations

_Result = MeterTest.Result


class TestTable(Table):
    requested_on = Column(linkify=True)
    meter = Column("Zähler", accessor="installation__meter")
    place = Column("Abnahmestelle", accessor="installation__supply_point")
    result = BadgeColumn(
        tones={_Result.OPEN: "info", _Result.PASSED: "good", _Result.FAILED: "bad"}
    )
    deviation = NumberColumn()


class _TestFilter(filters.FilterSet):
    ergebnis = filters.ChoiceFilter("result", label="Ergebnis", choices=_Result.choices)

    class Meta:
        model = MeterTest
        fields = ()


class _RequestForm(Form):
    requested_on = forms.DateField(label="Beantragt am")
    note = forms.CharField(label="Anlass", max_length=2000, required=False, widget=forms.Textarea)


class _ResultForm(Form):
    result = forms.ChoiceField(
        label="Ergebnis", choices=_Result.choices[1:], widget=forms.RadioSelect
    )
    decided_on = forms.DateField(label="Ergebnis vom")
    laboratory = forms.CharField(label="Prüfstelle", max_length=200, required=False)
    deviation = NumberField(
        label="Abweichung in %",
        signed=True,
        required=False,
        max_digits=6,
        decimal_places=2,
        help_text="Positiv, wenn der Zähler zu viel anzeigt. Leer, wenn sie nicht feststeht.",
    )


class _CorrectionForm(Form):
    first_day = forms.DateField(label="Vom")
    last_day = forms.DateField(label="Bis")
    actual_kwh = NumberField(
        label="Tatsächlicher Verbrauch in kWh",
        required=False,
        min_value=Decimal(0),
        max_digits=9,
        decimal_places=0,
        help_text="Nur wenn die Abweichung nicht feststeht: geschätzt nach dem Ablesezeitraum "
        "davor und danach oder nach dem Vorjahr.",
    )
    proven = forms.BooleanField(
        label="Der Fehler bestand nachweislich schon vor dem letzten Ablesezeitraum", required=False
    )


class TestList(ListPage):
    title = "Befundprüfungen"
    table_class = TestTable
    filterset_class = _TestFilter
    search_fields = ["installation__meter__number", "installation__supply_point__street"]
    empty_text = (
        "Zweifelt ein Kunde an seinem Zähler, erfassen Sie den Antrag auf der Seite des Zählers."
    )

    def get_queryset(self) -> QuerySet[MeterTest]:
        return MeterTest.objects.select_related("installation__meter", "installation__supply_point")


class TestPage(DetailPage):
    model = MeterTest
    list_url_name = "meters:tests"
    attachments = True

    def get_intro(self) -> str:
        if self.object.result == _Result.OPEN:
            return (
                "Der ausgebaute Zähler geht an eine Prüfstelle. Tragen Sie danach das Ergebnis ein."
            )
        if self.object.result == _Result.FAILED:
            return "Der Versorger trägt die Kosten der Prüfung und berichtigt die Abrechnung."
        return (
            "Die Kosten der Prüfung trägt der Kunde."
            if self.object.result == _Result.PASSED
            else ""
        )

    def actions(self) -> Iterable[Link]:
        test = self.object
        if test.result == _Result.FAILED and not test.correction:
            yield Link(
                "Verbrauch korrigieren", reverse("meters:test-correct", args=[test.pk]), True
            )
        if not (test.correction or test.costs_charged):
            url = reverse("meters:test-result", args=[test.pk])
            yield Link("Ergebnis eintragen", url, primary=test.result == _Result.OPEN)
        if test.installation.removed_on is None:
            yield Link("Zähler wechseln", reverse("meters:exchange", args=[test.installation_id]))

    def facts(self) -> Iterable[Fact]:
        test = self.object
        yield "Zähler", test.installation.meter
        yield "Abnahmestelle", test.installation.supply_point
        yield from facts_of(test, "requested_on", "note", "result", "decided_on", "laboratory")
        yield from facts_of(test, "deviation", "correction")
        if test.result == _Result.PASSED:
            yield from facts_of(test, "costs_charged")

    def panels(self) -> Iterable[Panel]:
        if self.object.correction:
            yield invoices_panel(
                "Zu stornieren und neu abzurechnen",
                operations.invoices_to_correct(self.object),
                empty="Keine Rechnung ist zu berichtigen. Neue Rechnungen enthalten die Korrektur.",
            )


class RequestTest(InstallationFormPage):
    title = "Befundprüfung beantragen"
    intro = "Besteht der Zähler die Prüfung, trägt der Kunde die Kosten (§ 19 AVBFernwärmeV)."
    form_class = _RequestForm

    def get_initial(self) -> dict[str, Any]:
        return {"requested_on": self.today}

    def perform(self, form: _RequestForm) -> MeterTest:
        return operations.request_test(
            self.object, **form.cleaned_data, actor=self.user, today=self.today
        )


class RecordResult(MeterFormPage):
    title = "Ergebnis der Befundprüfung"
    model = MeterTest
    form_class = _ResultForm
    edits = True

    def get_initial(self) -> dict[str, Any]:
        stored = {name: getattr(self.object, name) for name in _ResultForm.base_fields}
        return {**stored, "decided_on": self.object.decided_on or self.today}

    def perform(self, form: _ResultForm) -> MeterTest:
        return operations.record_result(self.object, **form.cleaned_data, today=self.today)


class CorrectUse(MeterFormPage):
    title = "Verbrauch korrigieren"
    intro = (
        "Die Zählerstände bleiben stehen; die Differenz erscheint mit Begründung auf der Rechnung. "
        "Vorgeschlagen ist die Zeit seit dem Beginn des letzten abgerechneten Zeitraums."
    )
    model = MeterTest
    form_class = _CorrectionForm
    success_message = "Die Korrektur ist angesetzt."

    def get_initial(self) -> dict[str, Any]:
        days = operations.usual_days(self.object)
        return {"first_day": days.first, "last_day": days.last}

    def perform(self, form: _CorrectionForm) -> MeterTest:
        return operations.correct_use(self.object, **form.cleaned_data, actor=self.user)
