"""Filters and tags that every template has without loading them."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import strip_tags
from stdnum import iban as _iban

from core import german, registry
from core.access import may_open
from core.display import UNKNOWN, shown
from core.models import User
from core.money import Exact
from core.navigation import place_of, places
from core.registry import Link, Panel

register = template.Library()
register.filter("shown", shown)
register.filter("iban", _iban.format)

_BUTTONS_BEFORE_MENU = 3
_EXTENTS = ((0, "none"), (17, "short"), (45, "medium"))


@register.filter
def euro(value: Exact | None) -> str:
    return UNKNOWN if value is None or isinstance(value, str) else german.euro(value)


@register.filter
def number(value: Exact | None, places: int | None = None) -> str:
    return UNKNOWN if value is None or isinstance(value, str) else german.number(value, places)


@register.filter
def extent(cell: object) -> str:
    """For the style sheet, which keeps a short text like V-00017 in one line."""
    text = strip_tags(str(cell)).strip()
    return next((name for most, name in _EXTENTS if len(text) <= most), "long")


@register.filter
def openable(links: Iterable[Link], user: User) -> list[Link]:
    return [link for link in links or () if may_open(user, link.url)]


@register.inclusion_tag("core/buttons.html")
def buttons(links: Iterable[Link], user: User, small: bool = False) -> dict[str, Any]:
    """The first few links as buttons, the rest in a menu."""
    shown_links = sorted(openable(links, user), key=lambda link: not link.primary)
    cut = _BUTTONS_BEFORE_MENU if len(shown_links) > _BUTTONS_BEFORE_MENU + 1 else len(shown_links)
    return {"links": shown_links[:cut], "more": shown_links[cut:], "small": small}


@register.simple_tag(takes_context=True)
def show_panel(context: template.Context, panel: Panel) -> str:
    request = context["request"]
    body = render_to_string(panel.template, dict(panel.context), request)
    return render_to_string("core/panel.html", {"panel": panel, "body": body}, request)


@register.inclusion_tag("core/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    sections = {
        section.value: openable(
            (Link(label, reverse(name)) for _, label, name in entries), request.user
        )
        for section, entries in registry.navigation.items()
    }
    place = place_of(request.path, places())
    current = place.url if place else ""
    return {
        "at_start": request.path == "/",
        "current": current,
        "sections": [
            (title, links, any(link.url == current for link in links))
            for title, links in sections.items()
            if links
        ],
    }
