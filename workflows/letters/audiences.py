"""Whom a letter goes to: a customer, a contract, a network, a tariff or the rows of a list."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Model, Q, QuerySet

from contracts.models import Contract
from contracts.operations.guards import RUNNING
from contracts.queries.finding import conditions_in_force
from customers.models import Customer
from meters.models import Installation, Meter
from meters.queries import in_place
from networks.models import Network, Supplier, SupplyPoint
from tariffs.models import Tariff

_RELATIONS: tuple[tuple[str, type[Model]], ...] = (
    ("contract", Contract),
    ("customer", Customer),
    ("supply_point", SupplyPoint),
    ("installation", Installation),
)


@dataclass(frozen=True, slots=True)
class Audience:
    label: str
    contracts: QuerySet[Contract]
    customers: QuerySet[Customer] | None = None
    """Set where these are meant even without a contract."""

    def suppliers(self) -> QuerySet[Supplier]:
        """Those who could be the sender."""
        found = Q(pk__in=self.contracts.order_by().values(Contract.SUPPLIER_PATH))
        if self.customers is not None:
            links = Customer.suppliers.through.objects.filter(customer__in=self.customers)
            found |= Q(pk__in=links.values("supplier"))
        return Supplier.objects.filter(found)

    def members(self, supplier: Supplier) -> Iterator[tuple[int, int | None]]:
        """The ids of customer and contract, for each of the supplier's that is not erased."""
        contracts = self.contracts.filter(supply_point__network__supplier=supplier)
        contracts = contracts.exclude(customer__erased_on__isnull=False)
        pairs = list(contracts.order_by("customer", "pk").values_list("customer", "pk"))
        yield from pairs
        if self.customers is not None:
            own = self.customers.filter(suppliers=supplier, erased_on=None)
            others = set(own.values_list("pk", flat=True)) - {pk for pk, _ in pairs}
            yield from ((pk, None) for pk in sorted(others))


def _running() -> QuerySet[Contract]:
    return Contract.objects.filter(state__in=RUNNING)


def of_record(record: Customer | Contract | Network | Tariff, today: date) -> Audience:
    """A network or tariff stands for its running contracts."""
    if isinstance(record, Network):
        return Audience(f"Netz {record}", _running().filter(supply_point__network=record))
    if isinstance(record, Tariff):
        on_tariff = conditions_in_force(today).filter(tariff=record).values("contract")
        return Audience(f"Tarif {record}", _running().filter(pk__in=on_tariff))
    label = str(record) if isinstance(record, Customer) else f"{record.customer}, {record}"
    return of_rows(label, type(record).objects.filter(pk=record.pk))


def _relation(model: type[Model]) -> tuple[str, type[Model]] | None:
    """The field by which every row leads to a customer, or as many as have one."""
    fields = {field.name: field for field in model._meta.concrete_fields}
    found = [
        (name, to) for name, to in _RELATIONS if name in fields and fields[name].related_model is to
    ]
    if always := [(name, to) for name, to in found if not fields[name].null]:
        return always[0]
    # A request or a connection case may not have its contract yet.
    return ("customer", Customer) if found[:2] == list(_RELATIONS[:2]) else None


def leads_to_customers(model: type[Model]) -> bool:
    return model in (Contract, Customer, SupplyPoint, Meter) or _relation(model) is not None


def of_rows(label: str, rows: QuerySet[Any]) -> Audience:
    """A row stands for its contract, else its customer, else whoever is supplied at its place."""
    model, keys = rows.model, rows.order_by().values("pk")
    if model is Contract:
        return Audience(label, Contract.objects.filter(pk__in=keys))
    if model is Customer:
        customers = Customer.objects.filter(pk__in=keys)
        return Audience(label, _running().filter(customer__in=keys), customers)
    if model is SupplyPoint:
        return Audience(label, _running().filter(supply_point__in=keys))
    if model is Meter:
        return of_rows(label, in_place().filter(meter__in=keys))
    relation = _relation(model)
    assert relation, f"{model} does not lead to customers."
    name, target = relation
    return of_rows(label, target._default_manager.filter(pk__in=rows.order_by().values(name)))
