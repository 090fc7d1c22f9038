"""How a table says which of its rows are about a customer, and what becomes of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Model, Q, QuerySet

from contracts.models import Contract
from customers.mandates.models import Mandate
from customers.models import Customer
from payments.bookkeeping.retention import Record
from payments.refunds.models import RefundAccount


class Person:
    def __init__(self, customer: Customer) -> None:
        self.customer = customer

    @cached_property
    def contracts(self) -> list[Contract]:
        return list(self.customer.contracts.all())

    @cached_property
    def contract_ids(self) -> set[int]:
        """With the discarded drafts, which live on in the history tables."""
        former = Contract.history.filter(customer_id=self.customer.pk).values_list("id", flat=True)
        passed_on = Contract.objects.filter(pk__in=former).values_list("pk", flat=True)
        return set(former) - set(passed_on) | {contract.pk for contract in self.contracts}

    @cached_property
    def accounts(self) -> set[tuple[str, str]]:
        """Holder and IBAN of every bank account that they ever named."""
        mandates, refunds = Q(customer_id=self.customer.pk), Q(contract__in=self.contract_ids)
        tables = [
            Mandate.objects.filter(mandates),
            Mandate.history.filter(mandates),
            RefundAccount.objects.filter(refunds),
            RefundAccount.history.filter(refunds),
        ]
        return {account for rows in tables for account in rows.values_list("holder", "iban")}


Where = Callable[[Person], Q]


def of_customer(path: str = "customer") -> Where:
    return lambda person: Q((path, person.customer.pk))


def of_contract(path: str = "contract") -> Where:
    return lambda person: Q((f"{path}__in", person.contract_ids))


def of_customer_or_sender(address: str, finished: Q) -> Where:
    """Also the finished records that nobody matched to a customer, by their e-mail address."""

    def where(person: Person) -> Q:
        customer = person.customer
        same_mailbox = Customer.objects.filter(email__iexact=customer.email)
        if not customer.email or same_mailbox.exclude(pk=customer.pk).exists():
            return Q(customer=customer)
        unmatched = Q((f"{address}__iexact", customer.email), finished, customer=None)
        return Q(customer=customer) | unmatched

    return where


@dataclass(frozen=True)
class Holding:
    """Without `keep`, the rows go at once. Their history, files, notes and audit trail follow."""

    model: type[Model]
    where: Where
    keep: Record | None = None
    dates: Sequence[str] = ()
    """The fields whose latest day starts the retention. Empty where the rows follow others."""
    blank: Mapping[str, object] = field(default_factory=dict)
    """What kept rows lose at once."""
    leave: Mapping[str, object] | None = None
    """In the end the rows stay with these values, since sums of the supplier's rest on them."""
    addresses: Sequence[str] = ()
    """Fields with e-mail addresses of the person, by which mails to them are found."""
    private: Sequence[str] = ()
    """Fields that the export leaves out: secrets, and what only the program reads."""
    worded: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    """How the export puts a field into words, given its row."""
    exported: bool = True

    def rows(self, person: Person) -> QuerySet[Any]:
        rows = self.model._base_manager
        return rows.filter(pk__in=rows.filter(self.where(person)).values("pk"))

    def copies(self, person: Person) -> QuerySet[Any] | None:
        """The rows of its history table, those of deleted records included."""
        if (history := getattr(self.model, "history", None)) is None:
            return None
        own = self.where(person) | Q(id__in=self.rows(person).values("pk"))
        copies: QuerySet[Any] = history.model._base_manager.filter(own)
        return copies
