"""Parts of the product that stay out of sight until a supplier wants them or uses them.

Hiding takes away menu entries, buttons and panels. It closes no address and stops no job.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from core.access import route_of
from core.registry import Hooks, Link, Panel


@dataclass(frozen=True)
class Feature:
    key: str
    """Stored, so it never changes."""
    title: str
    description: str
    routes: Sequence[str]
    """The names of its routes, with `*` for any ending."""
    records: Sequence[QuerySet[Any]]
    """It is in use once any of these has a row. Every page asks, so none may scan a large table."""


catalogue: dict[str, Feature] = {}
hidden_keys: Hooks[Callable[[], Collection[str]]] = Hooks()


def register(*features: Feature) -> None:
    catalogue.update((feature.key, feature) for feature in features)
    feature_at.cache_clear()


@cache
def feature_at(route: str) -> str | None:
    """The key of the feature that a route belongs to. Most routes have none, and always show."""
    for feature in catalogue.values():
        if any(fnmatchcase(route, pattern) for pattern in feature.routes):
            return feature.key
    return None


def hidden_in(request: HttpRequest) -> frozenset[str]:
    """The keys of the hidden features. On its own pages, a feature shows whole."""
    if "_hidden_features" not in vars(request):
        keys = {key for find in hidden_keys for key in find()}
        here = feature_at(request.resolver_match.view_name) if request.resolver_match else None
        vars(request)["_hidden_features"] = frozenset(keys - {here})
    hidden: frozenset[str] = vars(request)["_hidden_features"]
    return hidden


def leads_to(url: str, keys: Collection[str]) -> bool:
    """Whether the address is a page of one of these features."""
    return bool(keys and url) and feature_at(route_of(url)) in keys


def offered(links: Iterable[Link], request: HttpRequest) -> list[Link]:
    return [link for link in links if not leads_to(link.url, hidden_in(request))]


def offered_panels(panels: Iterable[Panel], request: HttpRequest) -> list[Panel]:
    """A panel goes with its buttons: a feature that is hidden has no records to show."""
    return [panel for panel in panels if not panel.links or offered(panel.links, request)]
