"""The start page's items. In a large installation, counting them takes longer than a page may."""

from dataclasses import dataclass
from datetime import date, datetime

from django.core.cache import cache
from django.utils import timezone

from core import registry
from core.models import User
from core.navigation import place_of, places
from core.registry import Section, Urgency, WorkItem
from networks.models import SupplyPoint

LARGE = 3000
"""Supply points from which the page shows the last count first and the new one when it is done."""
_KEPT_SECONDS = 12 * 3600
_BLOCKED, _OTHER = "Dringend", "Weiteres"
_TONES = {Urgency.BLOCKED: "bad", Urgency.DUE: "warning", Urgency.NOTICE: "info"}


@dataclass(frozen=True)
class Count:
    items: list[WorkItem]
    at: datetime


@dataclass(frozen=True)
class Group:
    title: str
    items: list[WorkItem]

    @property
    def tone(self) -> str:
        return _TONES[min(item.urgency for item in self.items)]


def grouped(items: list[WorkItem]) -> list[Group]:
    """What blocks comes first; the rest follows the menu, with mere notices last in each group."""
    menu = places()
    titles = [_BLOCKED, *(section.value for section in Section), _OTHER]
    groups = {title: Group(title, []) for title in titles}
    for item in sorted(items, key=lambda item: item.urgency):
        place = place_of(item.url, menu)
        title = place.section.value if place else _OTHER
        groups[_BLOCKED if item.urgency == Urgency.BLOCKED else title].items.append(item)
    return [group for group in groups.values() if group.items]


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
