from django.db.models import Q, QuerySet

from contracts.models import Contract
from workflows.interruptions import queries as interruptions
from workflows.interruptions.models import Interruption
from workflows.interruptions.notices import HAS_MAILBOX
from workflows.requests.models import OPEN, CustomerRequest

NETWORK = "contract__supply_point__network"


def open_faults() -> QuerySet[CustomerRequest]:
    faults = CustomerRequest.objects.filter(kind=CustomerRequest.Kind.FAULT, state__in=OPEN)
    return faults.select_related("contract__supply_point").order_by("received_at", "pk")


def loose_faults() -> QuerySet[CustomerRequest]:
    """The open faults that belong to no interruption, or to one that was called off."""
    called_off = Q(interruption__state=Interruption.State.CALLED_OFF)
    return open_faults().filter(Q(interruption=None) | called_off)


def faults_within(interruption: Interruption) -> QuerySet[CustomerRequest]:
    """Its own open faults, and the others in its area."""
    in_area = Q(contract__supply_point__in=interruptions.points_affected(interruption).values("pk"))
    return open_faults().filter(Q(interruption=interruption) | in_area)


def to_be_phoned(interruption: Interruption) -> QuerySet[Contract]:
    """The affected contracts whose customers no e-mail reaches."""
    affected = interruptions.contracts_affected(interruption)
    unreached = affected.exclude(pk__in=affected.filter(HAS_MAILBOX).values("pk"))
    return unreached.select_related("customer", "supply_point").order_by("supply_point__street")
