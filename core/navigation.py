"""Where in the menu a page belongs."""

from dataclasses import dataclass
from functools import lru_cache

from django.urls import get_script_prefix, reverse

from core import registry
from core.registry import Link, Section


@dataclass(frozen=True)
class Place:
    section: Section
    url: str
    """That of the menu entry."""


def menu() -> dict[Section, list[Link]]:
    prefix = get_script_prefix()
    return {
        section: [Link(label, _url(name, prefix)) for _, label, name in entries]
        for section, entries in registry.navigation.items()
    }


@lru_cache(maxsize=512)
def _url(name: str, script_prefix: str) -> str:
    """Every page needs all of them."""
    return reverse(name)


def places() -> dict[str, Place]:
    """By the start of the paths that belong there."""
    found: dict[str, Place] = {}
    prefix = get_script_prefix()
    for section, entries in registry.navigation.items():
        for _, _, url_name in entries:
            place = Place(section, _url(url_name, prefix))
            found |= dict.fromkeys((place.url, *registry.covered_paths[url_name]), place)
    return found


def place_of(path: str, among: dict[str, Place]) -> Place | None:
    return among.get(max((start for start in among if path.startswith(start)), key=len, default=""))
