"""The list of contracts, and one contract's page."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

import django_filters
from django.db.models import Max, Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from contracts import queries
from contracts.documents.contract import contract_pdf
from contracts.forms.contracts import TakeoverForm
from contracts.models import Contract, Takeover
from contracts.operations.amendments import can_be_revoked
from contracts.queries.prices import estimate_of
from contracts.queries.timeline import timeline
from contracts.queries.warnings import contract_warnings
from contracts.views.base import link, loaded_contracts
from contracts.views.tables import (
    TONES,
    AgreedPriceTable,
    ConditionsTable,
    ContractTable,
    VacancyTable,
    with_conditions,
)
from contracts.wording.notice import notice_in_words
from contracts.wording.parameters import PARAMETERS
from core import documents, german
from core.errors import Refused
from core.pages import (
    DetailPage,
    Fact,
    Link,
    ListPage,
    Page,
    Panel,
    badge,
    facts_of,
    facts_panel,
    table_panel,
)
from core.rights import Right
from networks.models import Network, SupplyPoint

State = Contract.State

SEARCH_FIELDS = ["number", "customer__name", "supply_point__street"]


class _ContractFilter(django_filters.FilterSet):
    network = django_filters.ModelChoiceFilter(
        "supply_point__network", label="Netz", queryset=Network.objects.all()
    )

    class Meta:
        model = Contract
        fields = ["state"]


class ContractList(ListPage):
    title = "Verträge"
    model = Contract
    table_class = ContractTable
    filterset_class = _ContractFilter
    search_fields = [*SEARCH_FIELDS, "customer__number", "supply_point__number"]
    empty_text = "Legen Sie einen Vertrag an, oder importieren Sie Ihren Bestand unter „Importe“."

    def rows(self) -> QuerySet[Any]:
        return with_conditions(Contract.objects.all(), self.today)

    def actions(self) -> Iterable[Link]:
        yield link("Vertrag anlegen", "contract-new", primary=True)
        yield Link("Bestehendes Haus eintragen", reverse("workflows:quick-house"))


class VacancyList(ListPage):
    title = "Abnahmestellen ohne Vertrag"
    intro = (
        "Hier endete der letzte Vertrag. Um den Leerstand abzurechnen, legen Sie bei der "
        "Abnahmestelle einen Vertrag für den Eigentümer an; er kann auch ohne Unterschrift durch "
        "Entnahme zustande kommen."
    )
    model = SupplyPoint
    table_class = VacancyTable
    empty_text = "Jede Abnahmestelle, die schon beliefert wurde, hat einen Vertrag."

    def rows(self) -> QuerySet[Any]:
        ended = Max("contracts__supply_end", filter=Q(contracts__supply_end__lt=self.today))
        vacant = queries.vacant_supply_points(self.today).select_related("network")
        return vacant.annotate(last_day=ended).order_by("number")


class ContractPage(DetailPage):
    model = Contract
    template_name = "contracts/contract.html"
    list_url_name = "contracts:contracts"
    attachments = True

    def get_queryset(self) -> QuerySet[Contract]:
        return loaded_contracts().select_related("takeover").prefetch_related("amendments")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(warnings=contract_warnings(self.object, self.today))

    def actions(self) -> Iterable[Link]:
        contract, pk = self.object, self.object.pk
        if not contract.is_concluded:
            yield link("Unterschrift erfassen", "sign", pk, primary=True)
        elif contract.is_running and not contract.supply_start:
            yield link("Lieferbeginn erfassen", "start", pk, primary=True)
        if contract.is_concluded and contract.state not in Contract.UNDONE:
            yield link("Ereignis erfassen", "events", pk)
        yield link("Vertrag als PDF", "contract-pdf", pk)
        yield link("Vertragstext", "text", pk)
        yield link("Bearbeiten", "contract-edit", pk)
        if contract.state == State.DRAFT:
            yield link("An den Kunden senden", "send", pk)
        elif contract.state == State.SENT:
            yield link("Zum Überarbeiten zurückholen", "reopen", pk)
        if contract.is_concluded:
            yield link("Unterschriebenes Exemplar ablegen", "scan", pk)
        else:
            yield link("Durch Entnahme zustande gekommen", "drawing", pk)
            yield link("Entwurf verwerfen", "discard", pk)

    def facts(self) -> Iterable[Fact]:
        contract = self.object
        yield "Status", badge(contract.get_state_display(), TONES.get(contract.state, "neutral"))
        yield from facts_of(contract, "customer", "supply_point", "role", "owner_consent_on")
        yield from facts_of(contract, "signed_on", "origin", "predecessor")
        yield "Folgevertrag", getattr(contract, "successor", None)
        yield from facts_of(contract, "agreed_start", "supply_start", "supply_end")
        if contract.fixed_prices_from != contract.supply_start:
            yield from facts_of(contract, "fixed_prices_from")
        yield "Abgerechnet bis", self._billed
        yield from facts_of(contract, "template_version", "individual_agreement")
        yield "Jahresprofil", contract.seasonal_profile and str(contract.seasonal_profile)

    def panels(self) -> Iterable[Panel]:
        contract, pk = self.object, self.object.pk
        if contract.is_running or not contract.is_concluded:
            yield facts_panel("Laufzeit und Zahlung", self._term_facts())
        if not contract.is_concluded:
            estimate = estimate_of(contract, max(self.today, contract.agreed_start))
            yield Panel(
                "Voraussichtliche Kosten", "contracts/estimate.html", {"estimate": estimate}
            )
        if moments := timeline(contract, self.today):
            rows = [(m, bool(m.event and can_be_revoked(m.event))) for m in moments]
            context = {"rows": rows, "today": self.today, "may_edit": self._may_edit}
            yield Panel("Zeitleiste", "contracts/panels/timeline.html", context)
        hidden = () if self._may_edit else ("links",)
        links = [link("Preis vereinbaren", "price-new", pk)]
        if contract.is_running:
            links.insert(0, link("Nachtrag schreiben", "amend", pk))
        conditions = ConditionsTable(contract.conditions.select_related("tariff"), exclude=hidden)
        yield table_panel("Konditionen", conditions, empty="", links=links)
        if prices := contract.agreed_prices.all():
            yield table_panel(
                "Vereinbarte Preise", AgreedPriceTable(prices, exclude=hidden), empty=""
            )
        is_taken_over = contract.origin == Contract.Origin.IMPORT or hasattr(contract, "takeover")
        has_begun = contract.supply_start is not None and contract.supply_start < self.today
        if is_taken_over or (has_begun and not self._billed):
            yield self._takeover()

    @cached_property
    def _billed(self) -> date | None:
        return queries.billed_until([self.object.pk]).get(self.object.pk)

    @property
    def _may_edit(self) -> bool:
        return bool(self.user.may(Right.CUSTOMERS))

    def _term_facts(self) -> Iterable[Fact]:
        contract = self.object
        terms = queries.terms_of(contract, self.today)
        if dates := queries.term_dates(contract, self.today):
            yield "Laufzeit bis", dates.term_end or "unbefristet"
            if dates.notice_by:
                yield "Kündbar zum", dates.next_possible_end
                yield "Kündigung muss zugehen bis", dates.notice_by
        else:
            yield "Erste Laufzeit", f"{german.duration(terms.first_term_months)} ab Lieferbeginn"
        yield "Kündigungsfrist", notice_in_words(terms)
        if not terms.open_ended:
            yield "Verlängerung", german.duration(terms.renewal_months)
        yield "Zahlungsfrist", f"{terms.payment_days} Tage ab Zugang"
        instalments = f"{terms.instalments_per_year} im Jahr, am {terms.instalment_day}."
        yield "Abschläge", instalments if terms.instalments_per_year else "keine"
        yield "AVBFernwärmeV gilt", PARAMETERS["ordinance"].shown(terms.ordinance)
        if terms.ordinance == "as_of":
            yield "Stichtag der Fassung", contract.ordinance_as_of or contract.signed_on

    def _takeover(self) -> Panel:
        takeover = getattr(self.object, "takeover", None) or Takeover()
        names = TakeoverForm.base_fields
        facts = [fact for fact in facts_of(takeover, *names) if fact[1] is not None]
        return facts_panel(
            "Übernahme aus dem Altsystem",
            facts or [("Abrechnung", "beginnt mit dem Lieferbeginn")],
            [link("Ändern", "takeover", self.object.pk)],
        )


class ContractPdf(Page):
    right = Right.VIEW
    model = Contract

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        try:
            content = contract_pdf(self.object, self.today)
        except Refused as refusal:
            return render(request, "core/refused.html", {"message": refusal.message}, status=409)
        return documents.file_response(content, f"{self.object}.pdf")
