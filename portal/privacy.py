"""What the portal holds on a customer, for export and erasure."""

from datetime import UTC, datetime

from django.db.models import Q

from core.models import User
from core.rights import Role
from payments.bookkeeping.retention import Record
from portal.models import Access, Invitation, ReadingPhoto
from workflows.privacy.catalogue import more_holdings
from workflows.privacy.holdings import Holding, Person, of_contract, of_customer

_LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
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
def _holdings() -> list[Holding]:
    return [
        Holding(User, _serving_nobody_else, addresses=["email"], private=_NOT_FOR_CUSTOMERS),
        Holding(Access, of_customer()),
        # One that went by post is a business letter, and stays with its code expired.
        Holding(
            Invitation,
            of_customer(),
            Record.LETTER,
            blank={"email": "", "expires_at": _LONG_AGO},
            addresses=["email"],
            private=["digest"],
        ),
        Holding(ReadingPhoto, of_contract(), Record.LETTER),
    ]
