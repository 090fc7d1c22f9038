"""One page for each thing that the office does to a case."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any, ClassVar

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from commissioning.engine.sheets import BY_SLUG, SHEETS
from commissioning.engine.steps import Step
from commissioning.forms import steps as forms
from commissioning.models import AccessLink, Case, Defect
from commissioning.operations import (
    appointments,
    building,
    links,
    offers,
    protocols,
    review,
    sheets,
    shutdowns,
)
from commissioning.printing import blocks_of
from commissioning.queries.links import address_of
from commissioning.queries.readiness import heat_meters
from commissioning.queries.standing import Standing
from contracts.models import Contract
from core import german
from core.pages import ActionPage, FormPage, Link
from core.rights import Right


class CaseStep(FormPage):
    right: ClassVar[Right | None] = Right.COMMISSIONING
    model = Case

    @cached_property
    def standing(self) -> Standing:
        return Standing(self.object)

    @property
    def stamp(self) -> dict[str, Any]:
        return {"today": self.today, "actor": self.user}

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.today}

    def do(self, form: Any) -> None:
        raise NotImplementedError

    def perform(self, form: Any) -> Any:
        self.do(form)
        return self.object


class _Examination(CaseStep):
    """Shows a form's answers and files above the decision about them."""

    template_name = "commissioning/examine.html"
    examined: ClassVar[Step]

    def actions(self) -> Iterable[Link]:
        url = reverse("commissioning:send-back", args=[self.object.pk, SHEETS[self.examined].slug])
        yield Link("Zur Ergänzung zurückgeben", url)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        answers = self.standing.answers(self.examined)
        return super().get_context_data(
            blocks=blocks_of(SHEETS[self.examined], answers.texts),
            attachments=self.object.attachments.select_related("document"),
            assessment=self.standing.assessment if self.examined == Step.DESIGN else None,
            **kwargs,
        )


class Review(_Examination):
    right = Right.CUSTOMERS
    title = "Antrag prüfen"
    examined = Step.REQUEST
    form_class = forms.ReviewForm
    submit_label = "Antrag annehmen"
    success_message = "Der Antrag ist angenommen."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"kind": self.object.kind}

    def do(self, form: Any) -> None:
        review.accept_request(self.object, **form.cleaned_data, **self.stamp)


class Check(_Examination):
    title = "Auslegung nach TAB prüfen"
    examined = Step.DESIGN
    form_class = forms.ApprovalForm
    submit_label = "Auslegung freigeben"
    success_message = "Die Auslegung ist freigegeben."

    def do(self, form: Any) -> None:
        review.approve_design(self.object, **form.cleaned_data, **self.stamp)


class SendBack(CaseStep):
    title = "Zur Ergänzung zurückgeben"
    intro = "Das Formular wird wieder zum Entwurf; die eingereichte Fassung bleibt erhalten."
    form_class = forms.ObjectionForm
    submit_label = "Zurückgeben"
    success_message = "Das Formular ist zurückgegeben."

    def get_initial(self) -> dict[str, Any]:
        assessment = self.standing.assessment
        if not assessment or self.kwargs["slug"] != SHEETS[Step.DESIGN].slug:
            return {}
        return {"objection": "\n".join(f"{one.text} {one.rule}" for one in assessment.breaches)}

    def do(self, form: Any) -> None:
        if (sheet := BY_SLUG.get(self.kwargs["slug"])) is None:
            raise Http404
        sheets.send_back(self.object, sheet.step, **form.cleaned_data, **self.stamp)


class RecordOrder(CaseStep):
    right = Right.CUSTOMERS
    title = "Auftrag erfassen"
    intro = "Der Kunde hat das Angebot unterschrieben zurückgeschickt."
    form_class = forms.DayForm

    def do(self, form: Any) -> None:
        offers.record_order(self.object, **form.cleaned_data, **self.stamp)


class AcceptRoom(CaseStep):
    title = "Raum abnehmen"
    form_class = forms.RoomForm
    success_message = "Der Raum ist abgenommen."

    def get_form_kwargs(self) -> dict[str, Any]:
        point = self.object.supply_point
        facts = {"rules": self.standing.rules, "dwellings": point.dwellings if point else None}
        return super().get_form_kwargs() | facts

    def do(self, form: Any) -> None:
        given = {name: form.cleaned_data[name] for name in ("day", "exception")}
        building.accept_room(self.object, form.room, **given, **self.stamp)


class FinishConstruction(CaseStep):
    title = "Hausanschluss fertig melden"
    intro = "Sind die Anschlusskosten laut Vertrag jetzt fällig, entsteht ein Rechnungsentwurf."
    form_class = forms.ConstructionForm
    success_message = "Der Hausanschluss ist fertig gemeldet."

    def do(self, form: Any) -> None:
        building.finish_construction(self.object, **form.cleaned_data, **self.stamp)


class ConfirmOwnStep(CaseStep):
    form_class = forms.OwnStepForm
    submit_label = "Bestätigen"

    def get_title(self) -> str:
        labels = [step.label for step in self.standing.plan if step.is_own]
        label = self.request.GET.get("schritt", "")
        return label if label in labels else "Schritt bestätigen"

    def do(self, form: Any) -> None:
        building.confirm_own_step(self.object, self.get_title(), **form.cleaned_data, **self.stamp)


class Schedule(CaseStep):
    form_class = forms.AppointmentForm
    submit_label = "Termin bestätigen"
    success_message = "Der Termin steht."

    def stored_fields(self, form: Any) -> Collection[str]:
        return form.fields if self.standing.appointment else ()

    def get_title(self) -> str:
        return "Termin verschieben" if self.standing.appointment else "Termin vereinbaren"

    def get_intro(self) -> str:
        first = self.standing.earliest(self.today)
        return f"Frühester Termin ist der {german.day(first.day)}: {first.reason}."

    def actions(self) -> Iterable[Link]:
        if Step.APPLICATION in self.standing.done and not self.standing.appointment:
            slug = SHEETS[Step.APPLICATION].slug
            url = reverse("commissioning:send-back", args=[self.object.pk, slug])
            yield Link("Antrag zurückgeben", url)

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {
            "day": self.object.wanted_on,
            "technician": str(self.user),
            "installer": self.standing.answers(Step.APPLICATION)["installer"],
        }
        if self.standing.rules.maker_attends:
            initial["maker"] = self.standing.answers(Step.DESIGN)["station_make"]
        if planned := self.standing.appointment:
            initial = {name: getattr(planned, name) for name in self.form_class.Meta.fields}
        return {"initial": initial, "case": self.object}

    def do(self, form: Any) -> None:
        waiver = form.cleaned_data["waiver"]
        appointments.schedule(self.object, form.instance, waiver=waiver, **self.stamp)


class ShutDown(CaseStep):
    title = "Stilllegung erfassen"
    form_class = forms.ShutdownForm
    success_message = "Der Anschluss ist stillgelegt."

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"case": self.object, "fitted": heat_meters(self.object)}

    def do(self, form: Any) -> None:
        day, remove = form.cleaned_data["day"], form.cleaned_data.get("remove", False)
        shutdowns.shut_down(self.object, day=day, values=form.values, remove=remove, **self.stamp)


class GiveUp(CaseStep):
    title = "Vorgang abbrechen"
    intro = "Termine werden abgesagt und Links gesperrt. Ein unterschriebener Vertrag bleibt."
    form_class = forms.ReasonForm
    submit_label = "Vorgang abbrechen"
    dangerous = True

    def do(self, form: Any) -> None:
        review.give_up(self.object, **form.cleaned_data, **self.stamp)


class DeleteDraft(ActionPage):
    right = Right.COMMISSIONING
    model = Case
    title = submit_label = "Entwurf löschen"
    intro = "Die Angaben und Dateien des Entwurfs werden gelöscht."
    dangerous = True

    def perform(self, form: Any) -> str:
        sheets.delete_draft(self.object)
        return reverse("commissioning:cases")


class BillCosts(ActionPage):
    right = Right.BILLING
    model = Case
    title = "Fällige Kosten abrechnen"
    intro = "Was fällig ist und auf keiner Rechnung steht, kommt in einen neuen Rechnungsentwurf."
    submit_label = "Entwurf anlegen"

    def perform(self, form: Any) -> Any:
        return offers.bill_due_costs(self.object, today=self.today, actor=self.user) or self.object


class NewLink(CaseStep):
    title = "Link vergeben"
    intro = (
        "Mit dem Link sieht jemand ohne Anmeldung den Stand dieses einen Vorgangs und reicht "
        "Auslegungsdaten und Inbetriebnahme-Antrag ein."
    )
    form_class = forms.LinkForm
    submit_label = "Link vergeben"

    def get_initial(self) -> dict[str, Any]:
        return {"valid_until": self.today + links.INSTALLER_LIFE}

    def perform(self, form: Any) -> HttpResponse:
        token = links.issue_link(self.object, **form.cleaned_data, **self.stamp)
        context = self.get_context_data(address=address_of(token), **form.cleaned_data)
        return render(self.request, "commissioning/link.html", context)


class RevokeLink(ActionPage):
    right = Right.COMMISSIONING
    model = AccessLink
    title = submit_label = "Link sperren"
    dangerous = True
    success_message = "Der Link ist gesperrt."

    def get_intro(self) -> str:
        return f"{self.object} kommt danach nicht mehr in den {self.object.case}."

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.case), self.object.case.get_absolute_url())

    def perform(self, form: Any) -> Any:
        links.revoke_link(self.object, today=self.today, actor=self.user)
        return self.object.case


class CloseDefect(CaseStep):
    model = Defect  # type: ignore[assignment]
    title = "Mangel als behoben bestätigen"
    form_class = forms.DayForm

    def do(self, form: Any) -> None:
        protocols.close_defect(self.object, **form.cleaned_data, **self.stamp)


class NewOrder(FormPage):
    right = Right.CUSTOMERS
    model = Contract
    title = "Stilllegen oder wieder in Betrieb nehmen"
    form_class = forms.OrderForm
    submit_label = "Vorgang anlegen"

    def get_initial(self) -> dict[str, Any]:
        return {"received_on": self.today}

    def perform(self, form: Any) -> Case:
        order = shutdowns.Order(**form.cleaned_data)
        return shutdowns.open_order(self.object, order, today=self.today, actor=self.user)
