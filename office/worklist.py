"""The start page's items. In a large installation, counting them takes longer than a page may."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone

from core import registry
from core.models import User
from core.navigation import place_of, places
from core.registry import Section, Urgency, WorkItem
from networks.models import SupplyPoint
from office.kept_lists import storage

LARGE = 3000
"""Supply points from which the page shows the last count first and the new one when it is done."""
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
    return _together(_find(user, today), timezone.now())


def recount(user: User, today: date) -> Count:
    """Counts, and keeps the result for `last_count`."""
    at, items = timezone.now(), _find(user, today)
    storage.save(user, items, at)
    return _together(items, at)


def last_count(user: User, today: date, changed_apps: Collection[str] = ()) -> Count | None:
    """The kept list. Its items from the apps in which the user has worked since are counted anew,
    so that nothing shows which they have just done."""
    if (kept := storage.load(user)) is None:
        return None
    items, at = kept
    for name, find in _sources().items():
        if name in items and name.partition(".")[0] in changed_apps:
            items[name] = list(find(user, today))
    return _together({name: items[name] for name in _sources() if name in items}, at)


def _sources() -> dict[str, Callable[[User, date], Iterable[WorkItem]]]:
    return {f"{find.__module__}.{find.__qualname__}": find for find in registry.worklist}


def _find(user: User, today: date) -> dict[str, list[WorkItem]]:
    return {name: list(find(user, today)) for name, find in _sources().items()}


def _together(by_source: Mapping[str, list[WorkItem]], at: datetime) -> Count:
    items = (item for own in by_source.values() for item in own)
    return Count(sorted(items, key=lambda item: item.due or date.max), at)
