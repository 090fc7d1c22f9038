"""The guided new contract, and its steps up to the start of supply."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from contracts import operations
from contracts.facts import ConditionFacts
from contracts.forms.contracts import OfferForm, PartiesForm, ScanForm, SignForm
from contracts.forms.events import DayForm
from contracts.forms.term import DrawingForm
from contracts.models import Contract
from contracts.operations import drafts, guards
from contracts.queries.loading import original_terms
from contracts.queries.prices import estimate_for
from contracts.queries.warnings import contract_warnings
from contracts.queries.wording import expected_terms
from contracts.views.base import PreviewPage, StepPage, link
from core.errors import Refused
from core.pages import Link
from core.posts.doubts import Doubt
from core.streets import place_key
from customers.models import Customer
from networks.models import SupplyPoint
from networks.operations import save_supply_point


def _without_end() -> QuerySet[Contract]:
    """The contracts that leave no day for another at their supply point."""
    return Contract.objects.filter(state__in=guards.RUNNING, supply_end=None)


class ChooseParties(StepPage):
    title = "Neuer Vertrag: Kunde und Abnahmestelle"
    intro = "Schritt 1 von 2. Danach wählen Sie Tarif, Leistung und Vorlage."
    form_class = PartiesForm
    submit_label = "Weiter"

    def crumbs(self) -> Iterable[Link]:
        yield link("Verträge", "contracts")

    def doubts(self, form: PartiesForm) -> Iterable[Doubt]:
        """A buyer's house that is typed in as a new one would be billed twice."""
        data = form.cleaned_data
        if not data["network"]:
            return
        new = form.new_supply_point(
            data["customer"] or Customer(street=data["street"], postcode=data["postcode"])
        )
        near = _without_end().filter(
            supply_point__network=new.network, supply_point__postcode=new.postcode
        )
        names = ("number", "supply_point__number", "supply_point__street")
        for number, point, street in near.values_list(*names):
            if place_key(street, new.postcode) == place_key(new.street, new.postcode):
                yield Doubt(
                    "supply_point",
                    f"An der Anschrift {street} läuft schon der Vertrag {number}. Für einen "
                    f"Verkauf oder neuen Mieter wählen Sie die Abnahmestelle {point}.",
                )

    def _to_the_change(self, occupant: Contract, form: PartiesForm) -> HttpResponse:
        """Hands what was typed to the change of customer, and saves nothing."""
        data = form.cleaned_data
        taken = f"An der Abnahmestelle läuft der {occupant} von {occupant.customer}."
        if data["customer"] == occupant.customer:
            raise Refused(f"{taken} Ändern Sie ihn mit einem Nachtrag.", field="supply_point")
        if not occupant.supply_start:
            raise Refused(
                f"{taken} Seine Lieferung hat nicht begonnen; beenden Sie ihn zuerst.",
                field="supply_point",
            )
        messages.info(self.request, f"{taken} Ein neuer Kunde übernimmt ihn mit dem Kundenwechsel.")
        typed = {name: data[name] for name in form.NEW_CUSTOMER if data[name]}
        query = {"customer": data["customer"].number} if data["customer"] else typed
        return redirect(reverse("workflows:customer-change", args=[occupant.pk], query=query))

    def perform(self, form: PartiesForm) -> str | HttpResponse:
        point = form.cleaned_data["supply_point"]
        if point and (occupant := _without_end().filter(supply_point=point).first()):
            return self._to_the_change(occupant, form)
        customer = form.chosen_customer()
        point = point or save_supply_point(form.new_supply_point(customer))
        customer.suppliers.add(point.network.supplier)
        query = urlencode({"customer": customer.number})
        return f"{reverse('contracts:offer', args=[point.pk])}?{query}"


class MakeOffer(PreviewPage):
    title = "Neuer Vertrag: Tarif und Leistung"
    model = SupplyPoint
    form_class = OfferForm
    preview_template = "contracts/estimate.html"
    submit_label = "Entwurf anlegen"
    success_message = "Der Entwurf ist angelegt. Prüfen Sie den Text, und senden Sie ihn dann."

    def get_intro(self) -> str:
        if not self.object.network.tariffs.exists():
            return "Das Netz hat noch keinen Tarif. Legen Sie ihn zuerst unter „Preise“ an."
        return f"Schritt 2 von 2, für {self.object.address}. Die Schätzung folgt Ihren Eingaben."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "network": self.object.network}

    def preview(self, form: OfferForm) -> dict[str, Any]:
        data = form.cleaned_data
        if not data.get("tariff") or data.get("capacity_kw") is None:
            return {}
        figures: dict[str, Any] = {
            name: data.get(name)
            for name in ("capacity_kw", "hot_water_kw", "return_temperature", "flow")
        }
        for name in ("heated_area", "dwellings"):
            figures[name] = getattr(self.object, name) if data.get(name) is None else data[name]
        guards.check_figures(figures)
        day = max(self.today, data.get("agreed_start") or self.today)
        tariff = data["tariff"]
        conditions = ConditionFacts(
            day,
            tariff.pk,
            tariff.version_on(day).pk,
            building_type=self.object.building_type,
            **figures,
        )
        instalments = expected_terms(tariff, data.get("template")).instalments_per_year
        kwh = data.get("expected_kwh")
        return {
            "estimate": estimate_for(
                conditions, self.object.pk, day, kwh=kwh, instalments=instalments
            )
        }

    def perform(self, form: OfferForm) -> Contract:
        data = dict(form.cleaned_data)
        is_tenant = data.pop("role") == Contract.Role.TENANT
        offer = operations.Offer(supply_point=self.object, is_tenant=is_tenant, **data)
        return operations.draft_contract(offer, **self.by)


class Send(StepPage):
    title = "Vertrag an den Kunden senden"
    intro = (
        "Der Entwurf wird mit seinen Anlagen abgelegt und geht über den Postausgang an den Kunden, "
        "per E-Mail oder in den Druckstapel. Danach steht sein Text fest, bis Sie ihn zurückholen."
    )
    submit_label = "Senden"
    success_message = "Der Vertrag liegt im Postausgang."

    def perform(self, form: Any) -> Any:
        operations.send_contract(self.object, **self.by)
        return self.object


class Reopen(StepPage):
    title = "Vertrag zum Überarbeiten zurückholen"
    intro = "Er wird wieder zum Entwurf. Die versandte Fassung bleibt bei den Dokumenten."
    submit_label = "Zurückholen"

    def perform(self, form: Any) -> Any:
        drafts.reopen_draft(self.object, actor=self.user)
        return self.object


class Discard(StepPage):
    title = "Entwurf verwerfen"
    intro = "Der Entwurf wird gelöscht. Seine Dokumente und Notizen wandern in die Kundenakte."
    submit_label = "Verwerfen"
    success_message = "Der Entwurf ist verworfen."
    dangerous = True

    def perform(self, form: Any) -> Any:
        operations.discard_draft(self.object, actor=self.user)
        return self.object.customer


class Sign(StepPage):
    title = "Unterschrift erfassen"
    intro = (
        "Text und Parameter stehen danach fest und ändern sich nur noch durch einen Nachtrag. Der "
        "Kunde erhält eine Bestätigung."
    )
    template_name = "contracts/warned_form.html"
    form_class = SignForm
    dated_today = ("signed_on",)
    submit_label = "Vertrag schließen"
    success_message = "Der Vertrag ist geschlossen. Die Bestätigung liegt im Postausgang."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        warnings = contract_warnings(self.object, self.today)
        return super().get_context_data(warnings=warnings, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = self.get_initial() | {"individual_agreement": self.object.individual_agreement}
        return {"initial": initial, "consumer": self.object.customer.is_consumer}

    def perform(self, form: SignForm) -> Any:
        data = dict(form.cleaned_data)
        scan = data.pop("scan")
        operations.sign(self.object, **data, **self.by)
        if scan:
            operations.file_scan(
                self.object, content=scan.read(), filename=scan.name, actor=self.user
            )
        return self.object


class FileScan(StepPage):
    title = "Unterschriebenes Exemplar ablegen"
    form_class = ScanForm
    success_message = "Das Exemplar ist abgelegt."

    def perform(self, form: ScanForm) -> Any:
        scan = form.cleaned_data["scan"]
        operations.file_scan(self.object, content=scan.read(), filename=scan.name, actor=self.user)
        return self.object


class DayPage(StepPage):
    form_class = DayForm
    dated_today = ("day",)
    day_label = ""

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["day"].label = self.day_label
        return form


class ConfirmDrawing(DayPage):
    title = "Vertrag durch Entnahme bestätigen"
    intro = (
        "Wer Wärme aus dem Netz entnimmt, schließt damit einen Vertrag (§ 2 AVBFernwärmeV). Die "
        "Lieferung beginnt an diesem Tag; der Kunde erhält die Bestätigung und den Vertragstext. "
        "Der Vertrag ist unbefristet, auch wenn die Vorlage eine Laufzeit nennt. Eine Frist von "
        "mehr als zwei Monaten gilt nur, wenn der Kunde ihr zustimmt (BGH VIII ZR 111/13)."
    )
    form_class = DrawingForm
    day_label = "Wärme entnommen seit"
    submit_label = "Bestätigen"
    success_message = "Der Vertrag ist bestätigt."

    def get_initial(self) -> dict[str, Any]:
        return {"day": min(self.today, self.object.agreed_start or self.today)}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"terms": original_terms(self.object)}

    def perform(self, form: DrawingForm) -> Any:
        day = form.cleaned_data["day"]
        drafts.confirm_drawing(self.object, first_day=day, notice=form.values(), **self.by)
        return self.object


class RecordReadiness(DayPage):
    title = "Lieferbereitschaft erfassen"
    intro = "Wenn der Vertrag es vorsieht, laufen die festen Preise ab diesem Tag."
    day_label = "Lieferbereit seit"
    success_message = "Die Lieferbereitschaft ist erfasst."

    def perform(self, form: DayForm) -> Any:
        operations.record_readiness(self.object, day=form.cleaned_data["day"], **self.by)
        return self.object


class StartSupply(DayPage):
    title = "Lieferbeginn erfassen"
    intro = (
        "Ab diesem Tag wird abgerechnet, und die Laufzeit beginnt. Der Zähler braucht einen Stand "
        "für den Beginn dieses Tages."
    )
    day_label = "Erster Liefertag"
    submit_label = "Lieferung beginnen"
    success_message = "Der Vertrag ist in Belieferung."

    def get_initial(self) -> dict[str, Any]:
        agreed = min(self.today, self.object.agreed_start or self.today)
        return {"day": agreed, **self.request.GET.dict()}

    def perform(self, form: DayForm) -> Any:
        operations.start_supply(self.object, day=form.cleaned_data["day"], **self.by)
        return self.object
