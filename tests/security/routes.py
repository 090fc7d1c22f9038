"""The routes of the URL configuration, and the rules that rules.txt states for them."""

from dataclasses import dataclass
from pathlib import Path

from django.urls import URLPattern, URLResolver, get_resolver


@dataclass(frozen=True)
class Route:
    name: str
    pattern: URLPattern
    parameters: tuple[str, ...]

    @property
    def view_class(self):
        return getattr(self.pattern.callback, "view_class", None)

    @property
    def methods(self):
        view = self.view_class
        return [
            method
            for method in ("get", "post")
            if view is None or (hasattr(view, method) and method in view.http_method_names)
        ]


def _walk(patterns, spaces=(), parameters=()):
    for one in patterns:
        named = (*parameters, *one.pattern.regex.groupindex)
        if isinstance(one, URLResolver):
            yield from _walk(one.url_patterns, (*spaces, one.namespace), named)
        else:
            yield Route(":".join(filter(None, (*spaces, one.name))), one, named)


def all_routes():
    """Django admin's routes share one rule, and have a test of their own."""
    found = _walk(get_resolver().url_patterns)
    return [route for route in found if route.name.split(":")[0] != "admin"]


def admin_routes():
    return [route for route in _walk(get_resolver().url_patterns) if route.name[:6] == "admin:"]


def rules():
    """The audience of each route, by its name."""
    found = {}
    for line in Path(__file__).with_name("rules.txt").read_text().splitlines():
        if line.startswith("["):
            audience = line.strip("[]")
        elif line and not line.startswith("#"):
            app, *names = line.split()
            for name in names:
                assert app + name not in found, f"{app}{name} has two rules"
                found[app + name] = audience
    return found
