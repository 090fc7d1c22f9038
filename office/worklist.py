"""The start page's items. In a large installation, counting them takes longer than a page may."""

from dataclasses import dataclass
from datetime import date, datetime

from django.core.cache import cache
from django.utils import timezone

from core import registry
from core.models import User
from core.registry import WorkItem
from networks.models import SupplyPoint

LARGE = 3000
"""Supply points from which the page shows the last count first and the new one when it is done."""
_KEPT_SECONDS = 12 * 3600


@dataclass(frozen=True)
class Count:
    items: list[WorkItem]
    at: datetime


def is_large() -> bool:
    return SupplyPoint.objects.order_by()[LARGE - 1 :].exists()


def count(user: User, today: date) -> Count:
    items = [item for find in registry.worklist for item in find(user, today)]
    return Count(sorted(items, key=lambda item: item.due or date.max), timezone.now())


def recount(user: User, today: date) -> Count:
    fresh = count(user, today)
    cache.set(_key(user), fresh, _KEPT_SECONDS)
    return fresh


def last_count(user: User) -> Count | None:
    kept: Count | None = cache.get(_key(user))
    return kept


def _key(user: User) -> str:
    """Whoever loses a role or a supplier does not get the old items either."""
    suppliers = "all" if user.sees_all_suppliers else user.suppliers.values_list("pk", flat=True)
    return f"worklist:{user.pk}:{user.role}:{'-'.join(map(str, suppliers))}"
