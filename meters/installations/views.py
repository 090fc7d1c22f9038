from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import Model
from django.urls import reverse

from core import german
from core.pages import ActionPage, DetailPage, Fact, Link, Panel, facts_of
from core.periods import DAY, Period
from core.rights import Right
from meters import providers, queries, units
from meters.installations import forms, operations
from meters.models import Installation, Meter
from meters.pages import MeterFormPage, expect_readings_of, point_to_invoices
from meters.tables import invoices_panel
from networks.models import SupplyPoint


def installation_actions(installation: Installation) -> Iterable[Link]:
    def link(label: str, name: str, primary: bool = False) -> Link:
        return Link(label, reverse(f"meters:{name}", args=[installation.pk]), primary)

    yield link("Stand erfassen", "record", primary=installation.removed_on is None)
    if installation.removed_on is None:
        yield link("Wechseln", "exchange")
        yield link("Ausbauen", "remove")
    yield link("Befundprüfung", "test-new")
    yield link("Zähler vertauscht", "swap")
    if installation.replaces_id and installation.removed_on is None:
        yield link("Wechsel zurücknehmen", "exchange-revoke")


class InstallationFormPage(MeterFormPage):
    """Says where the meter is and what it last showed."""

    model = Installation

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.supply_point), self.object.supply_point.get_absolute_url())
        yield Link(f"Zähler {self.object.meter}", self.object.meter.get_absolute_url())

    def get_intro(self) -> str:
        row = self.object
        day, value = queries.last_known(row)
        known = f"{units.shown(value, row.meter.unit)} am {german.day(day)}"
        return f"Zähler {row.meter} zählt in {row.meter.unit}. Letzter Stand: {known}. {self.intro}"

    def get_form(self) -> Any:
        form = super().get_form()
        expect_readings_of(self.object, form)
        return form


class InstallationPage(DetailPage):
    model = Installation

    def crumbs(self) -> Iterable[Link]:
        yield Link(f"Zähler {self.object.meter}", self.object.meter.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        yield Link("Korrigieren", reverse("meters:installation-edit", args=[self.object.pk]))
        yield from installation_actions(self.object)
        yield Link("Löschen", reverse("meters:installation-delete", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        row = self.object
        yield from facts_of(row, "meter", "supply_point", "installed_on", "first_day")
        yield "Einbaustand", units.shown(row.opening_value, row.meter.unit)
        if row.deducted_from:
            yield "Abzug von", row.deducted_from
        if row.replaces:
            yield "Ersetzt Zähler", row.replaces.meter
        if row.removed_on:
            yield "Ausbau", row.removed_on
            yield "Ausbaustand", units.shown(row.closing_value, row.meter.unit)

    def panels(self) -> Iterable[Panel]:
        billed = providers.invoices(self.object.supply_point_id, self.object.days)
        yield invoices_panel("Rechnungen", billed, empty="Diese Zeit ist noch nicht abgerechnet.")


class Install(MeterFormPage):
    title = "Zähler einbauen"
    model = SupplyPoint
    form_class = forms.InstallForm
    submit_label = "Einbauen"
    success_message = "Der Zähler ist eingebaut."

    def get_intro(self) -> str:
        there = queries.in_place().filter(supply_point=self.object)
        if numbers := list(there.values_list("meter__number", flat=True)):
            return (
                f"Hier misst schon {german.listed(numbers)}. Ein weiterer Wärmezähler wird "
                "hinzugezählt; für einen Austausch nutzen Sie „Wechseln“."
            )
        return "Der Einbaustand gilt ab dem Beginn des Einbautags."

    def actions(self) -> Iterable[Link]:
        url = reverse("meters:assess", args=[self.object.pk])
        yield Link("Ersatzwert eintragen", f"{url}?{self.request.GET.urlencode()}")

    def perform(self, form: forms.InstallForm) -> Model | str:
        day, value = form.cleaned_data["day"], form.cleaned_data["value"]
        operations.install_meter(
            self.object,
            form.meter,
            day=day,
            value=value,
            deducted_from=form.cleaned_data["deducted_from"],
            actor=self.user,
            today=self.today,
        )
        return self.object


class InstallStocked(MeterFormPage):
    title = "Zähler einbauen"
    model = Meter
    form_class = forms.InstallStockedForm
    submit_label = "Einbauen"
    success_message = "Der Zähler ist eingebaut."

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["value"].unit = self.object.unit
        return form

    def perform(self, form: forms.InstallStockedForm) -> Model:
        data = form.cleaned_data
        return operations.install_meter(
            meter=self.object, **data, actor=self.user, today=self.today
        )


class Exchange(InstallationFormPage):
    title = "Zähler wechseln"
    intro = "Der neue Zähler wird ab dem Tag nach dem Wechsel berechnet."
    form_class = forms.ExchangeForm
    submit_label = "Wechseln"
    success_message = "Der Zähler ist gewechselt; der alte liegt im Lager."

    def perform(self, form: forms.ExchangeForm) -> Model:
        names = ("day", "closing_value", "opening_value", "overflow")
        data = {name: form.cleaned_data[name] for name in names}
        new = operations.exchange_meter(
            self.object, form.meter, **data, actor=self.user, today=self.today
        )
        point_to_invoices(self.request, providers.invoices(new.supply_point_id, new.days))
        return new.supply_point


class Remove(InstallationFormPage):
    title = "Zähler ausbauen"
    intro = "Kommt am selben Tag ein neuer Zähler, nutzen Sie „Wechseln“."
    form_class = forms.RemoveForm
    submit_label = "Ausbauen"
    success_message = "Der Zähler ist ausgebaut und liegt im Lager."

    def perform(self, form: forms.RemoveForm) -> Model:
        row = operations.remove_meter(
            self.object, **form.cleaned_data, actor=self.user, today=self.today
        )
        later = Period(form.cleaned_data["day"] + DAY, date.max)
        point_to_invoices(self.request, providers.invoices(row.supply_point_id, later))
        return row.supply_point


class CorrectInstallation(InstallationFormPage):
    title = "Einbau und Ausbau korrigieren"
    intro = "Leeren Sie beide Felder zum Ausbau, um ihn zurückzunehmen."
    form_class = forms.CorrectInstallationForm
    edits = True
    success_message = "Korrigiert."

    def get_initial(self) -> dict[str, Any]:
        names = ("installed_on", "opening_value", "removed_on", "closing_value")
        main = self.object.deducted_from
        initial = {name: getattr(self.object, name) for name in names}
        return {**initial, "deducted_from": main.number if main else ""}

    def perform(self, form: forms.CorrectInstallationForm) -> Any:
        data = dict(form.cleaned_data)
        main = data.pop("deducted_from")
        affected = operations.correct_installation(
            self.object, **data, actor=self.user, today=self.today
        )
        if "deducted_from" in form.data:
            affected += operations.set_deduction(self.object, main, actor=self.user)
        point_to_invoices(self.request, affected)
        return self.object


class DeleteInstallation(ActionPage):
    right = Right.METERS
    title = "Einbau löschen"
    intro = "Nur für einen irrtümlich erfassten Einbau. Der Zähler geht zurück ins Lager."
    model = Installation
    submit_label = "Löschen"
    success_message = "Der Einbau ist gelöscht."
    dangerous = True

    def perform(self, form: Any) -> Any:
        operations.delete_installation(self.object, actor=self.user)
        return self.object.meter
