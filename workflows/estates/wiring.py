from collections.abc import Iterator
from datetime import date
from itertools import islice

from django.http import HttpRequest
from django.urls import reverse

from contracts.models import Contract
from core import german, registry
from core.access import visible
from core.models import User
from core.pages import Fact, facts_panel
from core.registry import Link, Panel, WorkItem
from customers import estates
from customers.models import Customer
from workflows.estates import letters, queries
from workflows.estates.steps import link

_SHOWN = 10

estates.opening(letters.withdraw_reminders)


@registry.action(Customer)
def _record(customer: Customer) -> Iterator[Link]:
    if customer.erased_on:
        return
    if not customer.estate or customer.estate.is_death:
        yield link("Insolvenz erfassen", "insolvency-new", customer)
    if not (customer.estate and customer.estate.is_death):
        yield link("Todesfall erfassen", "death-new", customer)


@registry.panel(Customer, 5)
def _addressee(request: HttpRequest, customer: Customer) -> Panel | None:
    facts: list[Fact] = [(estate.get_kind_display(), estate) for estate in customer.estates.all()]
    links = []
    if (estate := customer.estate) and not estate.name:
        facts.append(("Post", "Angehalten, bis Erben erfasst sind"))
        links.append(link("Erben erfassen", "heirs", estate))
    elif customer.left_place:
        facts.append(("Post", "Angehalten: Der Kunde hat das Haus abgegeben"))
    elif estate:
        facts.append(("Post geht an", customer.recipient().window))
    ahead = customer.moves.filter(applied_on=None)
    for move in ahead:
        label = f"Anschrift ab dem {german.day(move.last_day)}"
        facts.append((label, str(move.address or "Noch nicht bekannt")))
    if ahead or customer.left_place:
        links.append(link("Anschrift klären", "address", customer))
    return facts_panel("Empfänger der Post", facts, links) if facts else None


@registry.panel(Contract, 4)
def _estate(request: HttpRequest, contract: Contract) -> Panel | None:
    if estate := contract.customer.estate:
        return facts_panel(estate.get_kind_display(), [("Für den Kunden erfasst", estate)])
    return None


@registry.worklist
def _claims_to_file(user: User, today: date) -> Iterator[WorkItem]:
    return islice(_insolvencies(user, today), _SHOWN)


def _insolvencies(user: User, today: date) -> Iterator[WorkItem]:
    unfiled = visible(queries.unfiled(), user).select_related("customer").order_by("-day")
    for estate in unfiled:
        name, url = estate.customer.name, estate.get_absolute_url()
        if visible(queries.unbilled_before(estate), user).exists():
            yield WorkItem(f"Bis zur Insolvenz abrechnen: {name}", url, detail=str(estate))
        elif amount := queries.sum_of(queries.claims_to_file(estate, today, user)):
            yield WorkItem(f"Insolvenzforderung anmelden: {name}", url, detail=german.euro(amount))


@registry.worklist
def _post_without_addressee(user: User, today: date) -> Iterator[WorkItem]:
    for customer in visible(queries.heirs_to_find(today), user).order_by("estate")[:_SHOWN]:
        yield WorkItem(
            f"Erben ermitteln: {customer.name}",
            reverse("workflows:estate", args=[customer.estate_id]),
            detail="Bis dahin ruhen Post, Mahnungen und Lastschriften.",
        )
    for customer in visible(queries.addresses_to_ask_for(today), user).order_by("pk")[:_SHOWN]:
        yield WorkItem(
            f"Neue Anschrift klären: {customer.name}",
            reverse("workflows:address", args=[customer.pk]),
            detail="Der Kunde hat das Haus abgegeben, an das seine Post geht. Briefe warten.",
        )
