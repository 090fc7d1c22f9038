from collections.abc import Collection
from datetime import date
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.db.models import Model, Q, QuerySet

from billing.invoices.models import Invoice
from commissioning.models import Case
from contracts.models import Contract
from contracts.queries.finding import billable
from core.access import visible
from core.models import Document, Message, User
from core.periods import Period
from customers.mandates.models import Mandate
from customers.models import Customer
from meters import queries
from meters.models import Installation
from meters.providers import Contact
from workflows.requests.models import CustomerRequest


def meters_of(customer: Customer, user: User) -> QuerySet[Installation]:
    """Those in place where the customer is supplied, each with its last real reading."""
    states = (Contract.State.IN_SUPPLY, Contract.State.TERMINATED)
    supplied = visible(Contract.objects.filter(state__in=states, supply_start__isnull=False), user)
    supplied = supplied.filter(customer=customer)
    return (
        queries.in_place()
        .filter(supply_point__in=supplied.values("supply_point"))
        .annotate(last_day=queries.last_real("day"), last_value=queries.last_real("value"))
        .select_related("meter", "supply_point")
        .order_by("supply_point__number", "pk")
    )


def contacts_at(supply_point_ids: Collection[int], day: date) -> dict[int, Contact]:
    supplied = billable(Period(day, day)).filter(supply_point__in=supply_point_ids)
    rows = supplied.values_list("supply_point", "customer__name", "customer__phone")
    return {pk: Contact(name, phone) for pk, name, phone in rows}


def letters_to(customer: Customer, user: User) -> QuerySet[Message]:
    """The messages that carry a document of the customer's, newest first."""
    contracts = _keys(Contract.objects.filter(customer=customer))
    owners: dict[type[Model], list[int]] = {
        Customer: [customer.pk],
        Contract: contracts,
        Invoice: _keys(Invoice.objects.filter(contract__in=contracts)),
    }
    for model in (Mandate, Case, CustomerRequest):
        owners[model] = _keys(model.objects.filter(customer=customer))
    owned = Q()
    for owner, keys in owners.items():
        if keys:
            owned |= Q(owner_type=ContentType.objects.get_for_model(owner), owner_id__in=keys)
    letters = Message.objects.filter(document__in=Document.objects.filter(owned).values("pk"))
    return visible(letters.defer("body"), user).order_by("-pk")


def _keys(rows: QuerySet[Any]) -> list[int]:
    return list(rows.order_by().values_list("pk", flat=True))
