from collections.abc import Iterator
from datetime import date
from urllib.parse import urlencode

from django.db.models import Count, Min
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from contracts import doubts, providers, queries
from contracts.models import Contract, Deadline
from contracts.operations import library, moves, samples
from contracts.queries.deadlines import pressing
from contracts.queries.tariff_versions import agreed_versions
from contracts.views.contracts import SEARCH_FIELDS
from contracts.views.papers import papers_panel
from contracts.views.premises import property_panel
from contracts.views.prices import objection_buttons, price_steps, replacement_button
from contracts.views.tables import ContractTable, with_conditions
from contracts.views.templates import corrected_samples
from contracts.views.term import reviews_due, term_buttons
from core import german, registry
from core.access import user_of, visible
from core.models import User
from core.pages import table_panel
from core.posts.doubts import about_record
from core.registry import Link, Panel, Section, Urgency, WorkItem
from customers.models import Customer
from networks.models import SupplyPoint
from tariffs import providers as tariff_providers
from tariffs.models import Tariff

_SHOWN = 20

registry.nav(Section.CUSTOMERS, "Verträge", "contracts:contracts", 20)
registry.nav(Section.CUSTOMERS, "Fristen", "contracts:deadlines", 40)
registry.nav(Section.CUSTOMERS, "Vertragsvorlagen", "contracts:templates", 50)
registry.nav(Section.NETWORK, "Schlüssel", "contracts:keys", 80)
registry.searchable(
    Contract,
    SEARCH_FIELDS,
    related=["customer", "supply_point"],
    describe=lambda contract: f"{contract.customer} · {contract.supply_point.address}",
    order=20,
)
about_record(doubts.about_days)
registry.after_migrate(library.install_library)
providers.supply_changed(moves.follow_supply_end)
tariff_providers.agreed_versions(agreed_versions)
registry.panel(SupplyPoint, 70)(property_panel)
registry.panel(Customer, 65)(papers_panel)
registry.action(Contract, 40)(term_buttons)
registry.action(Contract, 70)(objection_buttons)
registry.action(Tariff, 70)(replacement_button)
providers.steps.at(70)(price_steps)
registry.worklist(reviews_due)
registry.worklist(corrected_samples)


@registry.examples.at(30)
def _example_templates() -> None:
    library.load_example_templates(timezone.localdate())
    samples.renew_examples(timezone.localdate())


def _contracts_panel(
    request: HttpRequest, owner: Customer | SupplyPoint, field: str, new: Link
) -> Panel:
    contracts = visible(Contract.objects.filter(**{field: owner}).order_by("-pk"), user_of(request))
    links = [new]
    newest = list(with_conditions(contracts, timezone.localdate())[: _SHOWN + 1])
    if len(newest) > _SHOWN:
        query = urlencode({"q": owner.number})
        links.append(Link("Alle Verträge", f"{reverse('contracts:contracts')}?{query}"))
    table = ContractTable(newest[:_SHOWN], exclude=[field])
    return table_panel("Verträge", table, empty="Noch kein Vertrag.", links=links)


@registry.panel(Customer, 10)
def _of_a_customer(request: HttpRequest, customer: Customer) -> Panel:
    url = f"{reverse('contracts:contract-new')}?{urlencode({'customer': customer.number})}"
    return _contracts_panel(request, customer, "customer", Link("Vertrag anlegen", url))


@registry.panel(Contract, 87)
def _property_of(request: HttpRequest, contract: Contract) -> Panel:
    return property_panel(request, contract.supply_point)


@registry.panel(SupplyPoint, 10)
def _at_a_supply_point(request: HttpRequest, point: SupplyPoint) -> Panel:
    url = f"{reverse('contracts:contract-new')}?{urlencode({'supply_point': point.number})}"
    return _contracts_panel(request, point, "supply_point", Link("Vertrag anlegen", url))


@registry.worklist
def _deadlines(user: User, today: date) -> Iterator[WorkItem]:
    near = visible(pressing(today), user).order_by().values_list("kind")
    for kind, count, first in near.annotate(Count("pk"), Min("due_on")):
        yield WorkItem(
            f"{Deadline.Kind(kind).label}: {german.counted(count, 'Vertrag', 'Verträge')}",
            f"{reverse('contracts:deadlines')}?kind={kind}",
            Urgency.DUE if kind in (*Deadline.DUTIES, Deadline.Kind.NOTICE) else Urgency.NOTICE,
            due=first,
        )


@registry.worklist
def _open_contracts(user: User, today: date) -> Iterator[WorkItem]:
    waiting = {
        Contract.State.DRAFT: (
            "Vertragsentwurf ist noch nicht versandt",
            "Vertragsentwürfe sind noch nicht versandt",
        ),
        Contract.State.SENT: (
            "Vertrag wartet auf die Unterschrift",
            "Verträge warten auf die Unterschrift",
        ),
    }
    for state, words in waiting.items():
        if count := visible(Contract.objects.filter(state=state), user).count():
            url = f"{reverse('contracts:contracts')}?state={state}"
            yield WorkItem(german.counted(count, *words), url, Urgency.NOTICE)
    if count := visible(queries.vacant_supply_points(today), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Abnahmestelle', 'Abnahmestellen')} ohne Vertrag",
            reverse("contracts:vacancies"),
            detail="Der Leerstand lässt sich dem Eigentümer berechnen.",
        )
