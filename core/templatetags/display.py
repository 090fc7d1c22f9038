"""Filters and tags that every template has without loading them."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.template.loader import render_to_string
from stdnum import iban as _iban

from core import features, german
from core.access import may_open
from core.display import UNKNOWN, shown
from core.models import User
from core.money import Exact
from core.navigation import menu, place_of, places
from core.pages import cells
from core.pages.closed_links import without_closed_links
from core.registry import Link, Panel
from core.rights import Right

register = template.Library()
register.filter("shown", shown)
register.filter("signed_euro", german.signed_euro)
register.filter("iban", _iban.format)
register.filter("extent", cells.extent)

_BUTTONS_BEFORE_MENU = 3


@register.filter
def euro(value: Exact | None) -> str:
    return UNKNOWN if value is None or isinstance(value, str) else german.euro(value)


@register.filter
def number(value: Exact | None, places: int | None = None) -> str:
    return UNKNOWN if value is None or isinstance(value, str) else german.number(value, places)


@register.filter
def openable(links: Iterable[Link], user: User) -> list[Link]:
    return [link for link in links or () if may_open(user, link.url)]


@register.filter(name="may_open")
def _may_open(url: str, user: User) -> bool:
    return may_open(user, url)


@register.simple_tag(takes_context=True)
def table_rows(context: template.Context, table: Any) -> str:
    user = getattr(context.get("request"), "user", None)
    return cells.rows_html(table, user if isinstance(user, User) else None)


@register.inclusion_tag("core/buttons.html", takes_context=True)
def buttons(
    context: template.Context, links: Iterable[Link], user: User, small: bool = False
) -> dict[str, Any]:
    """The first few links as buttons, the rest in a menu."""
    links = features.offered(links or (), context["request"])
    shown_links = sorted(openable(links, user), key=lambda link: not link.primary)
    cut = _BUTTONS_BEFORE_MENU if len(shown_links) > _BUTTONS_BEFORE_MENU + 1 else len(shown_links)
    return {"links": shown_links[:cut], "more": shown_links[cut:], "small": small}


@register.simple_tag(takes_context=True)
def show_panel(context: template.Context, panel: Panel) -> str:
    request = context["request"]
    body = render_to_string(panel.template, dict(panel.context), request)
    body = without_closed_links(body, request.user)
    return render_to_string("core/panel.html", {"panel": panel, "body": body}, request)


@register.inclusion_tag("core/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    sections = {
        section.value: openable(features.offered(links, request), request.user)
        for section, links in menu().items()
    }
    place = place_of(request.path, places())
    current = place.url if place else ""
    return {
        "at_start": request.path == "/",
        "current": current,
        "has_more": features.hidden_in(request) and request.user.may(Right.INSTALLATION),
        "sections": [
            (title, links, any(link.url == current for link in links))
            for title, links in sections.items()
            if links
        ],
    }
