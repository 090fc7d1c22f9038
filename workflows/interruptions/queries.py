from collections.abc import Collection
from datetime import datetime

from django.db.models import Q, QuerySet
from django.utils import timezone

from contracts.models import Contract
from core.models import Message
from networks.models import SupplyPoint
from workflows.interruptions.models import Interruption

Extent, State = Interruption.Extent, Interruption.State


def upcoming(now: datetime) -> QuerySet[Interruption]:
    """Not over yet. One that was called off stays, so that whoever knew of it learns that."""
    made_known = Interruption.objects.filter(ends_at__gt=now).exclude(state=State.DRAFT)
    return made_known.select_related("network").order_by("starts_at", "pk")


def announced_at(supply_point_ids: Collection[int]) -> QuerySet[Interruption]:
    """Those that were made known and concern one of these supply points."""
    networks = SupplyPoint.objects.filter(pk__in=supply_point_ids).values("network")
    chosen = Interruption.objects.filter(supply_points__in=supply_point_ids).values("pk")
    concerning = Q(extent=Extent.NETWORK, network__in=networks) | Q(pk__in=chosen)
    return Interruption.objects.filter(concerning).exclude(state=State.DRAFT)


def upcoming_at(supply_point_ids: Collection[int], now: datetime) -> list[Interruption]:
    return list(upcoming(now) & announced_at(supply_point_ids))


def points_affected(interruption: Interruption) -> QuerySet[SupplyPoint]:
    if interruption.extent == Extent.NETWORK:
        return SupplyPoint.objects.filter(network=interruption.network_id)
    return interruption.supply_points.all()


def contracts_affected(interruption: Interruption) -> QuerySet[Contract]:
    """In supply on any of its days."""
    return Contract.objects.filter(
        Q(supply_end=None) | Q(supply_end__gte=timezone.localdate(interruption.starts_at)),
        supply_start__lte=timezone.localdate(interruption.ends_at),
        supply_point__in=points_affected(interruption),
    ).exclude(state=Contract.State.WITHDRAWN)


def messages_of(interruption: Interruption, state: str) -> QuerySet[Message]:
    return Message.objects.filter(key__startswith=interruption.key_prefix(state))
