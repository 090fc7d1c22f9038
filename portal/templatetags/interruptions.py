from collections.abc import Iterable

from django import template
from django.utils import timezone

from contracts.models import Contract
from workflows.interruptions.models import Interruption
from workflows.interruptions.queries import upcoming_at

register = template.Library()


@register.simple_tag
def interruptions_for(contracts: Iterable[Contract]) -> list[Interruption]:
    points = [contract.supply_point_id for contract in contracts if contract.is_running]
    return upcoming_at(points, timezone.now())
