"""The protocol page. Its script posts the form and is answered in JSON."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect

from commissioning.engine.checks import Check
from commissioning.engine.steps import Step
from commissioning.forms.protocol import MOST_PHOTOS, ProtocolForm
from commissioning.models import Appointment, Protocol
from commissioning.operations.protocols import sign_protocol
from commissioning.queries.readiness import heat_meters, hindrances, protocol_warnings
from commissioning.queries.standing import Standing
from core.access import allow
from core.errors import Refused
from core.forms import show_refusal
from core.offline import worker_response
from core.pages import Link, Page
from core.rights import Right


class ProtocolPage(Page):
    right = Right.COMMISSIONING
    model = Appointment
    title = "Inbetriebnahmeprotokoll"
    template_name = "commissioning/protocol.html"

    @cached_property
    def standing(self) -> Standing:
        return Standing(self.object.case)

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.case), self.object.get_absolute_url())

    def get_intro(self) -> str:
        return f"{self.object.case.address} · {self.object}"

    def draft_key(self) -> str:
        """Names what the phone keeps. It outlasts a move of the appointment, but not a protocol."""
        earlier = Protocol.objects.filter(
            appointment__case=self.object.case, appointment__pk__lt=self.object.pk
        )
        return f"{self.object.case.number}:{earlier.count()}"

    def _checklist(self) -> list[Check]:
        """Signing changes the open defects, so a report that comes again needs the old list."""
        if signed := Protocol.objects.filter(appointment=self.object).first():
            return [Check(label, is_safety) for label, is_safety, _ in signed.results]
        return self.standing.checklist()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        appointment, standing = self.object, self.standing
        if not standing.step(Step.PROTOCOL):
            return redirect(appointment)
        if appointment.state != Appointment.State.PLANNED:
            signed = Protocol.objects.filter(appointment=appointment).first()
            return self.render_to_response(self.get_context_data(signed=signed))
        case, fitted = appointment.case, heat_meters(appointment.case)
        sized = standing.assessment.sizing if standing.assessment else None
        initial = {
            "day": min(appointment.day, self.today),
            "number": fitted[0].meter.number if fitted else "",
            "name_installer": standing.answers(Step.APPLICATION)["installer_person"],
            "name_supplier": appointment.technician,
            "name_customer": case.customer.name if case.customer else case.applicant,
        }
        context = self.get_context_data(
            form=ProtocolForm(initial=initial, checklist=self._checklist()),
            fitted=fitted,
            suggested=sized.meter if sized else None,
            flow=sized.flow if sized else None,
            hindrances=hindrances(standing, self.today),
            most_photos=MOST_PHOTOS,
        )
        return self.render_to_response(context)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = ProtocolForm(request.POST, request.FILES, checklist=self._checklist())
        if form.is_valid():
            try:
                protocol = sign_protocol(
                    self.object, form.report, today=self.today, actor=self.user
                )
            except Refused as refusal:
                show_refusal(form, refusal)
            else:
                outcome = protocol.get_outcome_display()
                messages.success(request, f"Das Protokoll ist unterschrieben. {outcome}.")
                for warning in protocol_warnings(self.standing, form.report):
                    messages.warning(request, warning)
                return JsonResponse({"next": self.object.get_absolute_url()})
        errors = [
            {"field": name, "label": form[name].label if name in form.fields else "", "text": text}
            for name, texts in form.errors.items()
            for text in texts
        ]
        return JsonResponse({"errors": errors}, status=422)


@allow(Right.PUBLIC)
def offline_worker(request: HttpRequest) -> HttpResponse:
    return worker_response()
