"""What the work list asks about customers who cannot be written to."""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.account.models import OpenItem
from billing.invoices.queries import due_final_bills
from contracts.models import Contract
from contracts.operations.guards import RUNNING
from core.models import Message
from customers.models import Customer
from customers.queries import unreachable, without_address, without_heirs


def held_post(customer: Customer) -> QuerySet[Message]:
    return Message.objects.filter(customer_id=customer.pk, state=Message.State.HELD)


def heirs_to_find(today: date) -> QuerySet[Customer]:
    return without_heirs().filter(_post_waits() | _unfinished(today))


def addresses_to_ask_for(today: date) -> QuerySet[Customer]:
    """Of one who gets e-mail, only once a letter waits. After a death, the heirs come first."""
    by_post = Q(pk__in=unreachable().values("pk")) & _unfinished(today)
    return without_address().exclude(pk__in=without_heirs()).filter(_post_waits() | by_post)


def _post_waits() -> Q:
    held = Message.objects.filter(customer_id=OuterRef("pk"), state=Message.State.HELD)
    return Q(Exists(held.exclude(document=None)))


def _unfinished(today: date) -> Q:
    own = Q(customer=OuterRef("pk"))
    return (
        Q(Exists(Contract.objects.filter(own, state__in=RUNNING)))
        | Q(Exists(OpenItem.objects.filter(contract__customer=OuterRef("pk"))))
        | Q(Exists(due_final_bills(today).filter(own)))
    )
