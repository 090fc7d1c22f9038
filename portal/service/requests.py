"""The pages for what the staff decide, and for following it."""

from typing import Any

from django.contrib import messages
from django.urls import reverse
from django.utils import timezone

from contracts.queries.finding import conditions_on
from core import german
from core.documents import documents_of
from core.errors import Refused
from core.forms import Form
from core.models import Document
from core.pages import Link
from customers.models import Customer
from portal.accounts.views import ProfileForm
from portal.pages import ContractForm, PortalForm, PortalPage, RunningContractForm, link
from portal.public.queries import publication_of
from portal.service import forms, wishes
from workflows.interruptions.queries import upcoming_at
from workflows.requests import operations
from workflows.requests.models import CustomerRequest

Kind = CustomerRequest.Kind


class Requests(PortalPage):
    title = "Ihre Anliegen"
    template_name = "portal/requests.html"
    section = "portal:requests"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = self.own(CustomerRequest).select_related("contract__supply_point")
        return super().get_context_data(page=self.page_of(rows))


class RequestPage(PortalPage):
    model = CustomerRequest
    template_name = "portal/request.html"
    section = "portal:requests"

    def get_title(self) -> str:
        return str(self.object)

    def back(self) -> Link:
        return Link("Ihre Anliegen", reverse("portal:requests"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        files = list(self.own(Document) & documents_of(self.object))
        return super().get_context_data(
            files=files,
            letter=next((file for file in files if file.kind == "notice_to_sign"), None),
            outlook=self._outlook(),
            can_retract=operations.can_retract(self.object),
        )

    def _outlook(self) -> str:
        """As of today: each day that the letter is not here can move the end."""
        wish = self.object
        if wish.state != CustomerRequest.State.UNSIGNED or not (wish.contract and wish.ground):
            return ""
        try:
            return wishes.notice_outlook(
                wish.contract,
                ground=wish.ground,
                wanted_end=wish.wanted_on,
                note=wish.text,
                today=self.today,
            )
        except Refused as refusal:
            return refusal.message


class Retract(PortalForm):
    model = CustomerRequest
    section = "portal:requests"
    title = "Anliegen zurückziehen"
    form_class = Form
    submit_label = "Zurückziehen"
    success_message = "Ihr Anliegen ist zurückgezogen."

    def get_intro(self) -> str:
        if self.object.kind == Kind.NOTICE:
            return "Eine Kündigung, die Sie uns schon geschickt haben, bleibt trotzdem wirksam."
        return "Wir bearbeiten es dann nicht weiter."

    def back(self) -> Link:
        return link(str(self.object), "request", self.object)

    def perform(self, form: Form) -> str:
        operations.retract(self.object, actor=self.user)
        return self.back().url


class _Wish(PortalForm):
    submit_label = "Absenden"
    received = "Danke, Ihr Anliegen ist bei uns eingegangen. Hier sehen Sie seinen Stand."

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        raise NotImplementedError

    def perform(self, form: Any) -> str:
        data = dict(form.cleaned_data)
        upload = data.pop("file", None)
        contract = None if isinstance(self.object, Customer) else self.object
        assert self.supplier
        sender = wishes.Sender(
            user=self.user,
            customer=contract.customer if contract else self.object,
            supplier=self.supplier,
            contract=contract,
            now=timezone.now(),
            files=[(upload.name, upload.read())] if upload else (),
        )
        request = self.file(sender, **data)
        messages.success(self.request, self.received)
        return reverse("portal:request", args=[request.pk])


class _Message(_Wish):
    title = "Nachricht schreiben"
    form_class = forms.MessageForm

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        return wishes.send(sender, Kind.MESSAGE, **data)


class ContractMessage(_Message, ContractForm):
    pass


class CustomerMessage(_Message, ProfileForm):
    model = Customer


class ReportFault(_Wish, RunningContractForm):
    title = "Störung melden"
    template_name = "portal/fault.html"
    form_class = forms.FaultForm

    def get_initial(self) -> dict[str, Any]:
        return {"phone": self.object.customer.phone}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        points = [self.object.supply_point_id] if self.object.is_running else []
        return super().get_context_data(
            interruptions=upcoming_at(points, timezone.now()),
            phone=publication_of(self.object.supplier).fault_number,
            **kwargs,
        )

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        return wishes.report_fault(sender, self.object, **data)


class AskForInstalment(_Wish, RunningContractForm):
    title = "Anderen Abschlag beantragen"
    intro = (
        "Machen Sie glaubhaft, dass Sie erheblich weniger verbrauchen, berücksichtigen wir das "
        "(§ 25 Abs. 1 AVBFernwärmeV). Bis zu unserer Antwort gilt der bisherige Abschlag."
    )
    form_class = forms.OtherInstalmentForm

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        return wishes.send(sender, Kind.INSTALMENT, **data)


class AskForCapacity(_Wish, RunningContractForm):
    title = "Leistung ändern"
    form_class = forms.CapacityForm
    has_preview = True

    def get_intro(self) -> str:
        agreed = conditions_on(self.object, self.today).capacity_kw
        return (f"Vereinbart sind {german.number(agreed)} kW. " if agreed else "") + (
            "Einmal im Jahr können Sie die Leistung ohne Nachweis um bis zu 50 % senken, mit vier "
            "Wochen Frist zum Monatsende (§ 3 AVBFernwärmeV). Bei zu geringer Leistung wird Ihr "
            "Haus an kalten Tagen nicht warm."
        )

    def preview(self, form: Any) -> tuple[str, str]:
        data = {name: value for name, value in form.cleaned_data.items() if name != "file"}
        if ruling := wishes.capacity_ruling(self.object, **data, today=self.today):
            return "info", f"Die neue Leistung kann ab dem {german.day(ruling.day)} gelten."
        return "info", "Wir prüfen, ob Anschluss und Netz das hergeben, und senden einen Nachtrag."

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        return wishes.ask_for_capacity(sender, self.object, **data)


class ReportMove(_Wish, RunningContractForm):
    title = "Verkauf oder Auszug melden"
    form_class = forms.MoveForm

    def get_intro(self) -> str:
        reading = "Bitte melden Sie am Tag der Übergabe auch den Zählerstand."
        if self.object.is_tenant:
            return (
                "Tritt niemand in Ihren Vertrag ein, müssen Sie ihn außerdem kündigen; als Mieter "
                f"geht das mit zwei Monaten Frist (§ 32 Abs. 2 AVBFernwärmeV). {reading}"
            )
        return (
            "Bei einem Verkauf müssen Sie dem Käufer den Eintritt in den Vertrag auferlegen "
            f"(§ 32 Abs. 4 AVBFernwärmeV). {reading}"
        )

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["successor_name"].required = not self.object.is_tenant
        return form

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        return wishes.report_move(sender, self.object, **data)


class PrepareNotice(_Wish, RunningContractForm):
    title = "Vertrag kündigen"
    intro = (
        "Eine Kündigung braucht Ihre Unterschrift (§ 32 Abs. 6 AVBFernwärmeV). Wir erstellen das "
        "Schreiben, Sie unterschreiben es und senden es uns. Verkaufen Sie das Haus, melden Sie "
        "bitte stattdessen den Verkauf."
    )
    form_class = forms.NoticeForm
    submit_label = "Kündigungsschreiben erstellen"
    received = "Wir haben den heutigen Tag vermerkt und Ihr Kündigungsschreiben erstellt."
    has_preview = True

    def get_initial(self) -> dict[str, Any]:
        return {"ground": CustomerRequest.Ground.ORDINARY}

    def get_form(self) -> Any:
        form = super().get_form()
        grounds = wishes.grounds_for_notice(self.object, self.today)
        form.fields["ground"].choices = [(ground.value, ground.label) for ground in grounds]
        return form

    def preview(self, form: Any) -> tuple[str, str]:
        stated = {name: form.cleaned_data[name] for name in ("ground", "wanted_end", "note")}
        return "info", wishes.notice_outlook(self.object, **stated, today=self.today)

    def file(self, sender: wishes.Sender, **data: Any) -> CustomerRequest:
        return wishes.prepare_notice(sender, self.object, **data)
