"""Recording what happens to a contract."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404

from contracts import operations, providers, queries, tasks
from contracts.forms import events as forms
from contracts.forms.contracts import ConditionsForm
from contracts.forms.fields import typed_readings
from contracts.models import Contract, Event
from contracts.operations import circulars, conditions
from contracts.operations.occurrences import OCCURRENCES
from contracts.queries.finding import conditions_on
from contracts.queries.loading import worded_terms
from contracts.queries.prices import latest_price_change
from contracts.views.base import PartPage, PreviewPage, StepPage, link
from contracts.views.drafts import DayPage
from core.errors import Refused
from core.jobs import enqueue
from core.pages import Link, Page
from core.pages.previews import ConsequencePage
from core.rights import Right
from meters.models import Installation
from meters.queries import in_place
from tariffs.models import Tariff

Kind = Event.Kind

SLUGS = {
    Kind.EASEMENT_REQUESTED: "dienstbarkeit",
    Kind.ACCESS: "zutritt",
    Kind.CONNECTION_BUILT: "hausanschluss",
    Kind.CONNECTION_SHARED: "anschluss-im-netz",
    Kind.TERMINATION_WARNING: "androhung",
    Kind.GENERAL_TERMS: "bedingungen",
    Kind.SUPPLIER_CHANGE: "versorgerwechsel",
    Kind.EMERGENCY_PRICE: "gasmangellage",
    Kind.REVIEW_REQUESTED: "ueberpruefung",
    Kind.REVIEW_GRANTED: "ueberpruefung-mit-senkung",
    Kind.REVIEW_REFUSED: "ueberpruefung-ohne-senkung",
    Kind.EMERGENCY_ENDED: "gasmangellage-aufgehoben",
}
_GROUPS = {
    "Grundstück und Anschluss": list(SLUGS)[:4],
    "Mitteilungen des Versorgers": list(SLUGS)[4:7],
    "Gasmangellage": list(SLUGS)[7:],
}


class ChooseEvent(Page):
    right = Right.CUSTOMERS
    model = Contract
    title = "Ereignis erfassen"
    template_name = "contracts/events.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        groups = {"Vertrag": list(self._steps())} if self.object.is_running else {}
        for title, kinds in _GROUPS.items():
            groups[title] = [
                (
                    link(kind.label, "occurrence", self.object.pk, SLUGS[kind]),
                    OCCURRENCES[kind].description,
                )
                for kind in kinds
                if self.object.is_running or kind in (Kind.CONNECTION_BUILT, Kind.CONNECTION_SHARED)
            ]
        return super().get_context_data(groups=groups)

    def _steps(self) -> Iterator[tuple[Link, str]]:
        contract, pk = self.object, self.object.pk
        yield (
            link("Kündigung", "notice", pk),
            "Ordentlich, bei Auszug, wegen Erneuerbarer oder aus wichtigem Grund.",
        )
        for offer in providers.steps:
            yield from offer(contract)
        yield link("Leistung senken", "capacity", pk), "Auf Verlangen des Kunden, einmal im Jahr."
        yield (
            link("Nachtrag", "amend", pk),
            "Höhere Leistung, anderer Tarif, neue Preisklausel, Laufzeit oder Fristen.",
        )
        if contract.events.filter(kind=Kind.RETURN_TEMPERATURE, revoked_on=None).exists():
            yield link(Kind.OBJECTION.label, "objection", pk), "Es bleibt beim bisherigen Wert."
        yield (
            link("Abrechnungszeitraum ändern", "billing-period", pk),
            "Mit der Ankündigungsfrist des Vertrags.",
        )
        if queries.withdrawal_deadline(contract):
            yield link("Widerruf", "withdraw", pk), "Nur Privatkunden, innerhalb der Frist."
        if not contract.supply_start:
            yield (
                link("Lieferbereitschaft", "ready", pk),
                "Startet die festen Preise, wenn der Vertrag das vorsieht.",
            )


class EventPage(StepPage):
    """Ends on the contract's page with the sentence that explains the date."""

    submit_label = "Erfassen"

    def record(self, form: Any) -> Event:
        raise NotImplementedError

    def perform(self, form: Any) -> Any:
        messages.success(self.request, self.record(form).explanation)
        return self.object


class RecordNotice(EventPage, PreviewPage):
    title = "Kündigung erfassen"
    intro = "Maßgeblich ist der Tag des Zugangs. Der Kunde erhält eine Bestätigung."
    form_class = forms.NoticeForm
    dated_today = ("received_on",)

    def preview(self, form: forms.NoticeForm) -> dict[str, Any]:
        if form.errors:
            return {}
        ruling = operations.notice_takes_effect(self.object, form.notice())
        return {"label": "Letzter Liefertag", "ruling": ruling}

    def record(self, form: forms.NoticeForm) -> Event:
        return operations.record_notice(self.object, form.notice(), **self.by)


class RecordWithdrawal(EventPage):
    title = "Widerruf erfassen"
    form_class = forms.WithdrawalForm
    dated_today = ("sent_on", "received_on")
    dangerous = True

    def get_intro(self) -> str:
        deadline = queries.withdrawal_deadline(self.object)
        consequence = (
            "Der Kunde hat die frühe Lieferung verlangt: Die Wärme und die Einzelrechnungen sind "
            "zu bezahlen. Ein Wertersatz, auch von 0 €, storniert die Einzelrechnungen."
            if self.heat_is_owed
            else "Einzelrechnungen, Einmalposten, Abschläge und Kosten werden storniert, Entwürfe "
            "verworfen. Was gezahlt ist, wird zur Erstattung vorgemerkt."
        )
        return f"{deadline.explanation if deadline else ''} {consequence}"

    @property
    def heat_is_owed(self) -> bool:
        return bool(self.object.supply_start and self.object.early_start_requested)

    @cached_property
    def installations(self) -> list[Installation]:
        fitted = in_place().filter(supply_point=self.object.supply_point_id)
        return list(fitted.select_related("meter")) if self.heat_is_owed else []

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"installations": self.installations}

    def record(self, form: forms.WithdrawalForm) -> Event:
        data = form.cleaned_data
        return operations.withdraw(
            self.object,
            **{name: data[name] for name in ("sent_on", "received_on", "work_value")},
            readings=typed_readings(self.installations, data),
            **self.by,
        )


class ChangeCapacity(EventPage, PreviewPage):
    title = "Leistung senken"
    intro = "Der Kunde erhält eine Bestätigung. Für eine Erhöhung schreiben Sie einen Nachtrag."
    form_class = forms.CapacityForm
    dated_today = ("received_on",)

    def get_form(self) -> Any:
        form = super().get_form()
        if not conditions_on(self.object, self.today).hot_water_kw:
            del form.fields["hot_water_kw"]
        return form

    def preview(self, form: forms.CapacityForm) -> dict[str, Any]:
        if form.errors:
            return {}
        ruling = operations.capacity_takes_effect(self.object, **form.cleaned_data)
        return {"label": "Neue Leistung ab", "ruling": ruling}

    def record(self, form: forms.CapacityForm) -> Event:
        return operations.change_capacity(self.object, **form.cleaned_data, **self.by)


class RaiseReturnTemperature(EventPage):
    title = "Rücklauftemperatur anheben"
    intro = "Die schriftliche Mitteilung an den Kunden geht in den Druckstapel."
    form_class = forms.ReturnTemperatureForm
    dated_today = ("first_day",)

    def record(self, form: forms.ReturnTemperatureForm) -> Event:
        return conditions.raise_return_temperature(self.object, **form.cleaned_data, **self.by)


class RecordObjection(EventPage, DayPage):
    title = "Widerspruch gegen die Rücklauftemperatur"
    intro = "Die Anhebung entfällt von Anfang an."
    day_label = "Widerspruch zugegangen am"

    def record(self, form: forms.DayForm) -> Event:
        return conditions.object_to_return_temperature(self.object, **form.cleaned_data, **self.by)


class ChangeBillingPeriod(EventPage):
    title = "Abrechnungszeitraum ändern"
    intro = "Der Kunde erhält heute die Ankündigung. Der laufende Zeitraum endet vor dem Wechsel."
    form_class = forms.BillingPeriodForm

    def get_initial(self) -> dict[str, Any]:
        now = conditions_on(self.object, self.today)
        return {"months": now.billing_months, "start_month": now.billing_start_month}

    def record(self, form: forms.BillingPeriodForm) -> Event:
        return conditions.change_billing_period(self.object, **form.cleaned_data, **self.by)


class Amend(EventPage):
    title = "Nachtrag schreiben"
    intro = (
        "Die Felder zeigen, was heute gilt. Was Sie ändern, steht im Nachtrag und wirkt ab dessen "
        "Tag auf Rechnung und Fristen. Der Kunde erhält ihn zur Unterschrift."
    )
    form_class = forms.AmendmentForm
    edits = True

    def get_form_kwargs(self) -> dict[str, Any]:
        return {
            "initial": ConditionsForm.initial_from(conditions_on(self.object, self.today)),
            "network": self.object.supply_point.network,
            "terms": worded_terms(self.object, self.today),
        }

    def record(self, form: forms.AmendmentForm) -> Event:
        return operations.amend(self.object, form.changes(), **self.by)


class RecordOccurrence(EventPage):
    form_class = forms.OccurrenceForm
    dated_today = ("day",)

    @cached_property
    def kind(self) -> Event.Kind:
        for kind, slug in SLUGS.items():
            if slug == self.kwargs["slug"]:
                return kind
        raise Http404

    def get_title(self) -> str:
        return str(self.kind.label)

    def get_intro(self) -> str:
        return OCCURRENCES[self.kind].description

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["day"].label = OCCURRENCES[self.kind].day_label
        if not OCCURRENCES[self.kind].for_networks:
            del form.fields["whole_network"]
        return form

    def record(self, form: forms.OccurrenceForm) -> Event:
        day, note = form.cleaned_data["day"], form.cleaned_data["note"]
        return operations.record_occurrence(self.object, self.kind, day=day, note=note, **self.by)

    def perform(self, form: forms.OccurrenceForm) -> Any:
        contract, data = super().perform(form), form.cleaned_data
        if not data.get("whole_network"):
            return contract
        return enqueue(
            tasks.network_event,
            actor=self.user,
            network_id=contract.supply_point.network_id,
            kind=self.kind.value,
            day=data["day"].isoformat(),
            note=data["note"],
        )


class RevokeEvent(PartPage, ConsequencePage):
    model = Event
    intro = "Für einen Erfassungsfehler, oder wenn beide Seiten sich darauf geeinigt haben."
    form_class = forms.TakeBackForm
    submit_label = "Zurücknehmen"
    success_message = "Das Ereignis ist zurückgenommen."
    dangerous = True

    def get_title(self) -> str:
        return f"{self.object} zurücknehmen"

    @cached_property
    def foreseen(self) -> providers.Consequences:
        [foresee] = providers.consequences
        return foresee(self.object, self.today)

    def consequences(self) -> tuple[str, ...]:
        return self.foreseen.sentences

    def get_form_kwargs(self) -> dict[str, Any]:
        try:
            return super().get_form_kwargs() | {"consequences": self.foreseen}
        except Refused:
            return super().get_form_kwargs() | {"consequences": providers.Consequences()}

    def perform(self, form: forms.TakeBackForm) -> Any:
        [take_back] = providers.take_back
        take_back(self.object, providers.TakeBack(**form.cleaned_data), self.today, self.user)
        return self.object.contract


class AnnouncePrices(DayPage):
    right = Right.PRICES
    model = Tariff
    title = "Preisänderung mitteilen"
    intro = (
        "Jeder Kunde dieses Tarifs erhält ein Schreiben mit seinen neuen Preisen, ihrer Berechnung "
        "und dem Anteil der Brennstoffkosten. Wer es schon hat, erhält es nicht noch einmal."
    )
    day_label = "Neue Preise gelten ab"
    submit_label = "Schreiben erstellen"

    def get_initial(self) -> dict[str, Any]:
        return {"day": latest_price_change(self.object), **self.request.GET.dict()}

    def perform(self, form: forms.DayForm) -> Any:
        day = form.cleaned_data["day"]
        circulars.check_prices_released(self.object, day)
        return enqueue(
            tasks.price_letters, actor=self.user, tariff_id=self.object.pk, day=day.isoformat()
        )
