from collections.abc import Iterator
from datetime import date

from django.db.models import Model
from django.http import HttpRequest
from django.urls import reverse

from contracts.models import Contract
from core import registry
from core.access import visible
from core.models import User
from core.registry import Link, Section, Urgency, WorkItem
from customers.models import Customer
from networks.models import Network
from tariffs.models import Tariff
from workflows.letters import audiences
from workflows.letters.models import Letter

registry.nav(Section.DATA, "Briefe", "workflows:letters", 15)


def _write(label: str, **query: object) -> Link:
    values = {name: str(value) for name, value in query.items()}
    return Link(label, reverse("workflows:letter-new", query=values))


@registry.action(Customer, 40)
def _to_customer(customer: Customer) -> Iterator[Link]:
    if not customer.erased_on:
        yield _write("Brief schreiben", customer=customer.pk)


@registry.action(Contract, 70)
def _to_contract(contract: Contract) -> Iterator[Link]:
    yield _write("Brief schreiben", contract=contract.pk)


@registry.action(Network, 75)
def _to_network(network: Network) -> Iterator[Link]:
    yield _write("Brief an alle", network=network.pk)


@registry.action(Tariff, 90)
def _to_tariff(tariff: Tariff) -> Iterator[Link]:
    yield _write("Brief an alle", tariff=tariff.pk)


@registry.list_actions
def _to_list(request: HttpRequest, model: type[Model]) -> Iterator[Link]:
    if audiences.leads_to_customers(model):
        yield _write("Brief an diese Auswahl", list=request.get_full_path())


@registry.worklist
def _interrupted(user: User, today: date) -> Iterator[WorkItem]:
    sending = Letter.objects.filter(state=Letter.State.SENDING).select_related("job")
    for letter in visible(sending, user):
        if letter.is_interrupted:
            yield WorkItem(
                f"Der Brief „{letter}“ ist nicht an alle geschrieben",
                reverse("workflows:letter-resume", args=[letter.pk]),
                Urgency.BLOCKED,
                detail=letter.audience,
            )
