"""The pages for what takes effect at once."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse

from billing.instalments.operations import change_by_customer
from billing.instalments.queries import current_plan, customer_limits
from contracts.queries import terms_of
from core import german
from core.forms import Form
from core.pages import Link
from customers.mandates.rules import STANDARD_NOTICE_DAYS
from customers.models import Customer
from meters.models import Installation, Reading
from portal import scope
from portal.accounts.views import ProfileForm
from portal.insight.queries import NoForecast, forecast_of
from portal.pages import ContractForm, RunningContractForm, link
from portal.service import contact, forms, payments, readings


class ReportReading(ContractForm):
    title = "Zählerstand melden"
    template_name = "portal/reading.html"
    form_class = forms.ReadingForm
    submit_label = "Zählerstand senden"
    has_preview = True

    @cached_property
    def last_day(self) -> Any:
        return min(self.today, self.object.supply_end or self.today)

    @cached_property
    def installations(self) -> list[Installation]:
        fitted: QuerySet[Installation] = scope.installations_of(self.object)
        return list(
            fitted.filter(first_day__lte=self.last_day).exclude(removed_on__lt=self.last_day)
        )

    def obstacle(self) -> str:
        return "" if self.installations else "Zu diesem Vertrag ist kein Zähler eingebaut."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"day": self.last_day}, "installations": self.installations}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = self.page_of(scope.readings_of(self.object))
        return super().get_context_data(page=page, **kwargs)

    def _report(self, form: forms.ReadingForm) -> tuple[bool, str]:
        """Whether the value looks right, and the use that it implies."""
        data = form.cleaned_data
        reading = readings.report_reading(
            self.object,
            data["installation"],
            day=data["day"],
            value=data["value"],
            photo=data["photo"] and data["photo"].read(),
            today=self.today,
            actor=self.user,
        )
        used = readings.use_since_previous(self.object, reading)
        return reading.state == Reading.State.ACCEPTED, f"{reading.shown}.{used}"

    def preview(self, form: forms.ReadingForm) -> tuple[str, str]:
        is_sound, figures = self._report(form)
        if is_sound:
            return "success", f"Der Stand ist plausibel: {figures}"
        return "warning", (
            f"Der Stand ist ungewöhnlich: {figures} Bitte prüfen Sie Ziffern und Komma. Wenn er "
            "stimmt, senden Sie ihn am besten mit Foto."
        )

    def perform(self, form: forms.ReadingForm) -> str:
        is_sound, figures = self._report(form)
        if is_sound:
            messages.success(self.request, f"Danke, der Stand ist gespeichert: {figures}")
        else:
            messages.warning(
                self.request,
                f"Der Stand ist ungewöhnlich, deshalb prüfen wir ihn: {figures} Haben Sie sich "
                "vertippt, melden Sie ihn für denselben Tag einfach noch einmal.",
            )
        return self.request.path


class ChangeInstalment(RunningContractForm):
    title = "Abschlag ändern"
    template_name = "portal/instalment.html"
    form_class = forms.InstalmentForm
    submit_label = "Abschlag speichern"

    def obstacle(self) -> str:
        unset = "Für diesen Vertrag ist kein Abschlag festgesetzt, der sich ändern ließe."
        return super().obstacle() or ("" if customer_limits(self.object) else unset)

    def get_form(self) -> Any:
        form = super().get_form()
        if limits := customer_limits(self.object):
            lowest, highest = map(german.euro, limits)
            form.fields["amount"].help_text = f"Volle Euro von {lowest} bis {highest}."
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        try:
            forecast = forecast_of(self.object, self.today)
        except NoForecast:
            forecast = None
        return super().get_context_data(plan=current_plan(self.object), forecast=forecast, **kwargs)

    def perform(self, form: forms.InstalmentForm) -> str:
        plan = change_by_customer(
            self.object, **form.cleaned_data, today=self.today, actor=self.user
        )
        messages.success(
            self.request,
            f"Ihr Abschlag beträgt {german.euro(plan.amount)}, erstmals fällig am "
            f"{german.day(plan.first_due)}.",
        )
        return self.back().url


class GiveMandate(ContractForm):
    title = "Bankverbindung und Lastschrift"
    template_name = "portal/mandate.html"
    form_class = forms.MandateForm
    submit_label = "Mandat erteilen"

    def obstacle(self) -> str:
        if not self.object.is_concluded:
            return "Ein Mandat können Sie erteilen, sobald der Vertrag geschlossen ist."
        if not self.object.supplier.creditor_id:
            return "Wir ziehen keine Lastschriften ein. Bitte zahlen Sie per Überweisung."
        return ""

    def get_initial(self) -> dict[str, Any]:
        if mandate := payments.mandate_of(self.object):
            return {"holder": mandate.holder, "for_all": mandate.covers_all}
        return {"holder": self.object.customer.name}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        mandate = payments.mandate_of(self.object)
        return super().get_context_data(
            mandate=mandate,
            is_usable=mandate and not mandate.obstacle(self.today),
            notice_days=mandate.notice_days if mandate else STANDARD_NOTICE_DAYS,
            **kwargs,
        )

    def perform(self, form: forms.MandateForm) -> str:
        given = {name: value for name, value in form.cleaned_data.items() if name != "agreed"}
        mandate = payments.give_mandate(self.object, **given, today=self.today, actor=self.user)
        messages.success(
            self.request,
            f"Wir buchen künftig vom Konto {mandate.masked_iban} ab. Die Bestätigung liegt in "
            "Ihrem Postfach.",
        )
        return self.back().url


class RevokeMandate(ContractForm):
    title = "Lastschriftmandat widerrufen"
    form_class = Form
    submit_label = "Mandat widerrufen"
    success_message = "Das Mandat ist widerrufen. Bitte überweisen Sie fällige Beträge künftig."
    dangerous = True

    def back(self) -> Link:
        return link("Bankverbindung und Lastschrift", "mandate", self.object)

    def get_intro(self) -> str:
        intro = (
            "Der Widerruf gilt für alle Verträge, die dieses Mandat abdeckt. Eine Lastschrift, die "
            "schon bei der Bank liegt, wird noch ausgeführt."
        )
        if terms_of(self.object, self.today).direct_debit_required:
            intro += " Ihr Vertrag sieht die Lastschrift vor; bitte erteilen Sie ein neues Mandat."
        return intro

    def perform(self, form: Form) -> str:
        payments.revoke_mandate(self.object, today=self.today, actor=self.user)
        return reverse("portal:contract", args=[self.object.pk])


class ChangeContact(ProfileForm):
    model = Customer
    title = "Anschrift und Zustellung"
    form_class = forms.ContactForm
    success_message = "Ihre Daten sind gespeichert."

    def get_intro(self) -> str:
        return (
            f"{self.object}, Kundennummer {self.object.number}. Einen neuen Namen teilen Sie uns "
            "bitte als Nachricht mit."
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": self.object}

    def perform(self, form: forms.ContactForm) -> str:
        contact.change_contact(self.object, form.cleaned_data, today=self.today, actor=self.user)
        return self.back().url
