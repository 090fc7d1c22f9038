"""Where in the menu a page belongs."""

from dataclasses import dataclass

from django.urls import reverse

from core import registry
from core.registry import Section


@dataclass(frozen=True)
class Place:
    section: Section
    url: str
    """That of the menu entry."""


def places() -> dict[str, Place]:
    """By the start of the paths that belong there."""
    found: dict[str, Place] = {}
    for section, entries in registry.navigation.items():
        for _, _, url_name in entries:
            place = Place(section, reverse(url_name))
            found |= dict.fromkeys((place.url, *registry.covered_paths[url_name]), place)
    return found


def place_of(path: str, among: dict[str, Place]) -> Place | None:
    return among.get(max((start for start in among if path.startswith(start)), key=len, default=""))
