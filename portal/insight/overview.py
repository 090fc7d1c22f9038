"""The start page and a contract's page."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from billing.account.queries import balance, balances
from billing.instalments.queries import current_amounts, current_plan, running, upcoming
from commissioning.models import Case
from commissioning.queries import CaseOverview, cases_of_customer
from contracts.models import Contract
from contracts.queries import facts_of, term_dates, terms_of, withdrawal_deadline
from contracts.wording.notice import notice_in_words
from core import german
from core.pages import Link
from core.search import matching
from portal.insight.highlights import highlights_of
from portal.pages import ContractPage, PortalPage, link
from portal.service.payments import mandate_of
from tariffs.models import Tariff
from workflows.interruptions.queries import upcoming_at
from workflows.requests.models import OPEN, CustomerRequest

_SEARCHED = ("number", "supply_point__street", "supply_point__city", "customer__name")
_FEW = 5
_HIGHLIGHTED = 2
"""With more contracts, as a property manager has, the page is a list."""
_MOST_CASES = 20


class Home(PortalPage):
    title = "Übersicht"
    template_name = "portal/home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        query, contracts = self.request.GET.get("q", ""), self.own(Contract)
        found = matching(contracts, _SEARCHED, query).select_related("customer", "supply_point")
        page = self.page_of(found.order_by(F("supply_end").desc(nulls_first=True), "number"))
        ids = [contract.pk for contract in page]
        supplied = contracts.filter(running(self.today)).values_list("supply_point", flat=True)
        instalments, owed = current_amounts(ids), balances(ids)
        shown = page if page.paginator.count <= _HIGHLIGHTED else ()
        extras = {one.pk: highlights_of(one, self.user, self.today) for one in shown}
        return super().get_context_data(
            page=page,
            cards=[(c, instalments.get(c.pk), owed[c.pk], extras.get(c.pk)) for c in page],
            query=query,
            cases=self._cases(),
            interruptions=upcoming_at(set(supplied), timezone.now()),
            searchable=query or page.paginator.count > _FEW,
            requests=self.own(CustomerRequest)
            .filter(state__in=OPEN)
            .select_related("contract__supply_point")[:_FEW],
        )

    def _cases(self) -> list[CaseOverview]:
        newest = self.own(Case).exclude(state=Case.State.DRAFT)[:_MOST_CASES]
        customers = dict(newest.values_list("pk", "customer"))
        theirs = cases_of_customer({pk for pk in customers.values() if pk})
        return [case for case in theirs if case.id in customers]


class ContractOverview(ContractPage):
    template_name = "portal/contract.html"

    def get_title(self) -> str:
        return str(self.object.supply_point.street)

    def get_intro(self) -> str:
        return f"{self.object} · {self.object.customer}"

    def back(self) -> Link:
        return Link("Übersicht", reverse("portal:home"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        contract = self.object
        facts = facts_of(contract)
        conditions = facts.conditions_on(self.today)
        withdrawal = withdrawal_deadline(contract) if contract.is_running else None
        mandate, terms = mandate_of(contract), terms_of(contract, self.today)
        later = (row for row in facts.conditions if row.valid_from > self.today)
        return super().get_context_data(
            tariff=Tariff.objects.get(pk=conditions.tariff_id),
            conditions=conditions,
            new_capacity=next((r for r in later if r.capacity_kw != conditions.capacity_kw), None),
            term=term_dates(contract, self.today) if contract.is_running else None,
            renewal=german.duration(terms.renewal_months),
            notice_period=notice_in_words(terms),
            withdrawal=withdrawal if withdrawal and withdrawal.day >= self.today else None,
            plan=current_plan(contract) if contract.is_running else None,
            next_instalment=next(iter(upcoming(contract, self.today)), None),
            balance=balance(contract),
            by_debit=bool(mandate and not mandate.obstacle(self.today)),
            views=list(self._views()),
            services=list(self._services()),
        )

    def _views(self) -> Iterator[Link]:
        contract = self.object
        if contract.supply_start:
            yield link("Verbrauch", "usage", contract)
        if contract.supply_start and contract.is_running:
            yield link("Prognose", "forecast", contract)
        yield link("Preise", "prices", contract)
        yield link("Rechnungen", "contract-invoices", contract)
        yield link("Schreiben", "contract-letters", contract)
        yield link("Konto", "account", contract)

    def _services(self) -> Iterator[Link]:
        contract = self.object
        if contract.supply_start:
            yield link("Zählerstand melden", "reading", contract)
        if contract.is_running:
            yield link("Abschlag ändern", "instalment", contract)
        if contract.is_concluded:
            yield link("Bankverbindung und Lastschrift", "mandate", contract)
        yield link("Anschrift und Zustellung", "contact", contract.customer)
        if contract.is_running:
            yield link("Störung melden", "fault", contract)
        yield link("Nachricht schreiben", "message", contract)
        if contract.is_running:
            yield link("Leistung ändern", "capacity", contract)
            yield link("Verkauf oder Auszug melden", "move", contract)
            yield link("Kündigen", "notice", contract)
