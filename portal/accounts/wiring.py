from collections.abc import Collection, Iterable

from django.db.models.functions import Lower
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from core import registry
from core.access import user_of, visible
from core.models import User
from core.registry import Link, Panel, Section
from core.rights import Right
from customers.models import Customer
from customers.post import mailboxes
from portal.accounts.models import Access, Invitation

registry.nav(Section.CUSTOMERS, "Portalzugänge", "portal:accesses", 80)


@registry.portal_access
def _open(user: User, customer_id: int, supplier_id: int) -> None:
    Access.objects.get_or_create(
        user=user,
        customer_id=customer_id,
        supplier_id=supplier_id,
        defaults={"granted_at": timezone.now()},
    )


@mailboxes
def _mailboxes_of_logins(addresses: Collection[str]) -> Iterable[tuple[str, int]]:
    accesses = Access.objects.annotate(mailbox=Lower("user__email"))
    return accesses.filter(mailbox__in=addresses).values_list("mailbox", "customer_id")


@registry.panel(Customer, 80)
def _logins(request: HttpRequest, customer: Customer) -> Panel:
    user = user_of(request)
    waiting = Invitation.objects.usable(timezone.now()).filter(customer=customer)
    return Panel(
        "Kundenportal",
        "portal/staff/logins.html",
        {
            "accesses": visible(customer.portal_accesses.select_related("user", "supplier"), user),
            "invitations": visible(waiting, user),
            "may_revoke": user.may(Right.CUSTOMERS),
        },
        [Link("Einladen", reverse("portal:invite", args=[customer.pk]))],
    )
