"""Correcting a contract's data, and its agreed prices."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from contracts.facts import TakeoverFacts
from contracts.forms.contracts import (
    BASE,
    AgreedPriceForm,
    ConditionsForm,
    ContractForm,
    TakeoverForm,
)
from contracts.forms.fields import keep_only
from contracts.models import AgreedPrice, Conditions, Contract, Takeover
from contracts.operations import corrections
from contracts.queries import facts_of
from contracts.queries.prices import components_of
from contracts.queries.vat import with_vat_rate
from contracts.views.base import PartPage, StepPage


class EditContract(StepPage):
    title = "Vertrag bearbeiten"
    form_class = ContractForm
    edits = True
    success_message = "Gespeichert."

    def get_intro(self) -> str:
        if not self.object.is_concluded:
            return "Tarif und Leistung ändern Sie unter „Konditionen“, Klauseln im Vertragstext."
        return (
            "Hier berichtigen Sie Erfassungsfehler. Was sich zu einem Tag ändert, erfassen Sie als "
            "Ereignis oder Nachtrag."
        )

    def get_initial(self) -> dict[str, Any]:
        initial = {name: getattr(self.object, name) for name in ContractForm.base_fields}
        if initial["fixed_prices_from"] == initial["supply_start"]:
            initial["fixed_prices_from"] = None
        return initial

    def get_form(self) -> Any:
        form = super().get_form()
        keep_only(form, corrections.editable_fields(self.object))
        return form

    def perform(self, form: ContractForm) -> Contract:
        return corrections.correct_contract(self.object, form.cleaned_data, today=self.today)


class EditConditions(PartPage):
    title = "Konditionen berichtigen"
    model = Conditions
    form_class = ConditionsForm
    edits = True
    success_message = "Gespeichert."

    def get_intro(self) -> str:
        if not self.object.contract.is_concluded:
            return ""
        return (
            f"Das ändert die {self.object} rückwirkend und ohne Schreiben an den Kunden. Für eine "
            "Änderung ab einem Tag schreiben Sie einen Nachtrag."
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        network = self.object.contract.supply_point.network
        return {"initial": ConditionsForm.initial_from(self.object), "network": network}

    def perform(self, form: ConditionsForm) -> Any:
        corrections.correct_conditions(self.object, form.conditions(), actor=self.user)
        return self.object.contract


class NewAgreedPrice(StepPage):
    title = "Preis vereinbaren"
    intro = (
        "Er gilt für diesen Vertrag anstelle des Tarifpreises und folgt keiner Preisformel. "
        "Nur ein Basispreis, den der Tarif jedem Vertrag überlässt, wird nach ihr angepasst."
    )
    form_class = AgreedPriceForm
    success_message = "Der Preis ist gespeichert."

    @cached_property
    def price(self) -> AgreedPrice:
        return AgreedPrice(contract=self.object)

    def get_form_kwargs(self) -> dict[str, Any]:
        price = self.price
        row = price.component + (BASE if price.is_base else f":{price.variant}")
        initial = {**vars(price), "row": row}
        return {"initial": initial, "components": components_of(price.contract)}

    def perform(self, form: AgreedPriceForm) -> Contract:
        price, data = self.price, dict(form.cleaned_data)
        chosen, has_variant, price.variant = data.pop("row").partition(":")
        price.component, price.is_base = chosen.removesuffix(BASE), not has_variant
        for name, value in data.items():
            setattr(price, name, value)
        return corrections.save_agreed_price(price, actor=self.user).contract


class EditAgreedPrice(PartPage, NewAgreedPrice):
    title = "Vereinbarten Preis ändern"
    model = AgreedPrice
    edits = True

    @cached_property
    def price(self) -> AgreedPrice:
        return self.object


class DeleteAgreedPrice(PartPage):
    title = "Vereinbarten Preis entfernen"
    intro = "Für seine Tage gilt dann wieder der Tarifpreis."
    model = AgreedPrice
    submit_label = "Entfernen"
    dangerous = True

    def perform(self, form: Any) -> Any:
        corrections.delete_agreed_price(self.object, actor=self.user)
        return self.object.contract


class EditTakeover(StepPage):
    title = "Übernahme aus dem Altsystem"
    intro = "Die erste Rechnung beginnt am Tag danach und zieht die gezahlten Abschläge ab."
    form_class = TakeoverForm
    edits = True
    success_message = "Gespeichert."

    def get_initial(self) -> dict[str, Any]:
        return dict(Takeover.objects.filter(contract=self.object).values().first() or {})

    def perform(self, form: TakeoverForm) -> Any:
        stored = facts_of(self.object)
        sent = {name: value for name, value in form.cleaned_data.items() if name in form.data}
        takeover = replace(stored.takeover or TakeoverFacts(), **sent)
        takeover = with_vat_rate(takeover, stored, self.today)
        corrections.set_takeover(self.object, takeover, actor=self.user)
        return self.object
