from collections.abc import Iterable
from datetime import date

from django.db.models import Q, QuerySet

from core.models import User
from core.rights import RIGHTS_OF, Right
from workflows.requests.models import OPEN, CustomerRequest

_IS_FAULT = Q(kind=CustomerRequest.Kind.FAULT)
UNCLAIMED = Q(owner=None) & ~_IS_FAULT | _IS_FAULT & Q(technician=None)
"""Requests that nobody has taken on. A fault is taken on once somebody is sent to it."""


def belongs_to(user: User) -> Q:
    return Q(owner=user) | Q(technician=user)


def is_overdue(today: date) -> Q:
    return Q(state__in=OPEN, due_on__lt=today)


def colleagues(supplier_ids: Iterable[int], right: Right = Right.NOTES) -> QuerySet[User]:
    """The active staff who have the right with one of these suppliers."""
    roles = [role for role, rights in RIGHTS_OF.items() if right in rights]
    named = User.objects.filter(suppliers__in=supplier_ids).values("pk")
    entitled = Q(role__in=roles) & (Q(all_suppliers=True) | Q(pk__in=named))
    staff = User.objects.filter(entitled | Q(is_superuser=True), is_active=True)
    return staff.order_by("last_name", "username")
