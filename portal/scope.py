"""What a portal login may see. Every signed-in page takes its records from `own`."""

from collections.abc import Callable
from typing import Any, TypeGuard, TypeVar

from django.contrib.contenttypes.models import ContentType
from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from billing.invoices.models import Invoice
from commissioning.models import Case
from contracts.models import Contract
from core.models import Document, User
from core.periods import Period
from core.rights import Right
from customers.models import Customer, Mandate
from meters.models import Installation, Reading
from meters.queries import installed_during
from networks.models import Supplier
from portal.accounts.models import Access
from workflows.requests.models import CustomerRequest

_Record = TypeVar("_Record", bound=Model)


def is_customer(user: object) -> TypeGuard[User]:
    return isinstance(user, User) and user.may(Right.PORTAL)


def own(model: type[_Record], user: User) -> QuerySet[_Record]:
    """A model without a rule raises, so nothing is shown by oversight."""
    return _RULES[model](user)


def supplier_of_login(user: User, customer: Customer | None = None) -> Supplier | None:
    """Whose name a page carries when its record names none."""
    accesses = own(Access, user).filter(customer=customer) if customer else own(Access, user)
    access = accesses.select_related("supplier").order_by("pk").first()
    return access.supplier if access else None


def days_of_supply(contract: Contract) -> Period | None:
    """The supply point's other days belong to the customers before and after."""
    start = contract.supply_start
    return Period.open_ended(start, contract.supply_end) if start else None


def installations_of(contract: Contract) -> QuerySet[Installation]:
    if (days := days_of_supply(contract)) is None:
        return Installation.objects.none()
    fitted = installed_during(days).filter(supply_point=contract.supply_point_id)
    return fitted.select_related("meter").order_by("-first_day", "pk")


def readings_of(contract: Contract) -> QuerySet[Reading]:
    if (days := days_of_supply(contract)) is None:
        return Reading.objects.none()
    readings = Reading.objects.filter(
        installation__supply_point=contract.supply_point_id, day__range=(days.first, days.last)
    )
    return readings.select_related("installation__meter").order_by("-day", "-pk")


def _accesses(user: User) -> QuerySet[Access]:
    return Access.objects.filter(user=user)


def _granted(rows: QuerySet[Any], user: User, supplier: str = "supplier") -> QuerySet[Any]:
    accesses = _accesses(user)
    pair = accesses.filter(customer=OuterRef("customer"), supplier=OuterRef(supplier))
    # The second condition follows from the first, but lets the database start at an index.
    return rows.filter(Exists(pair), customer__in=accesses.values("customer"))


def _contracts(user: User) -> QuerySet[Contract]:
    known = Contract.objects.exclude(state__in=(Contract.State.DRAFT, Contract.State.VOID))
    return _granted(known, user, Contract.SUPPLIER_PATH)


def _invoices(user: User) -> QuerySet[Invoice]:
    # Asked apart: with this many joins in one query, PostgreSQL starts from all invoices.
    contracts = list(_contracts(user).values_list("pk", flat=True))
    return Invoice.objects.issued().filter(contract__in=contracts)


def _documents(user: User) -> QuerySet[Document]:
    """Not those of a supply point or a meter, which outlive their customers."""
    owned = Q()
    for model in (Customer, Contract, Invoice, Mandate, Case, CustomerRequest):
        owners = _RULES[model](user).order_by().values("pk")
        owned |= Q(owner_type=ContentType.objects.get_for_model(model), owner_id__in=owners)
    return Document.objects.filter(owned, for_customer=True)


_RULES: dict[type[Model], Callable[[User], QuerySet[Any]]] = {
    Access: _accesses,
    Customer: lambda user: Customer.objects.filter(pk__in=_accesses(user).values("customer")),
    Contract: _contracts,
    Invoice: _invoices,
    Mandate: lambda user: _granted(Mandate.objects.all(), user),
    Case: lambda user: _granted(Case.objects.all(), user, "network__supplier"),
    CustomerRequest: lambda user: _granted(
        CustomerRequest.objects.exclude(channel=CustomerRequest.Channel.OFFICE), user
    ),
    Document: _documents,
}
