"""What the portal's logins hold on a customer, for export and erasure."""

from django.db.models import Q

from core.models import User
from core.rights import Role
from portal.accounts.models import Access, Invitation
from workflows.privacy.catalogue import more_holdings
from workflows.privacy.holdings import Holding, Person, of_customer

_NOT_FOR_CUSTOMERS = [
    "password",
    "role",
    "all_suppliers",
    "is_staff",
    "is_superuser",
    "second_factor_required",
]


def _serving_nobody_else(person: Person) -> Q:
    """A property manager's login stays for their other customers."""
    own = Access.objects.filter(customer=person.customer).values("user")
    others = Access.objects.filter(user__in=own).exclude(customer=person.customer).values("user")
    return Q(pk__in=own, role=Role.CUSTOMER) & ~Q(pk__in=others)


@more_holdings
def _logins() -> list[Holding]:
    return [
        Holding(User, _serving_nobody_else, addresses=["email"], private=_NOT_FOR_CUSTOMERS),
        Holding(Access, of_customer()),
        Holding(Invitation, of_customer(), addresses=["email"], private=["digest"]),
    ]
