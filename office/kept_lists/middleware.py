"""Remembers in which apps a user has changed something since their work list was shown."""

from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

_KEY = "changed_apps"


def changed_apps(request: HttpRequest) -> list[str]:
    """Also starts taking note for this session."""
    apps: list[str] = request.session.setdefault(_KEY, [])
    return apps


def forget_changes(request: HttpRequest) -> None:
    if request.session.get(_KEY):
        request.session[_KEY] = []


class NoteChangesMiddleware(MiddlewareMixin):
    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        match = request.resolver_match
        if request.method == "POST" and match and request.session.accessed:
            known = request.session.get(_KEY)
            if known is not None and match.app_name not in known:
                request.session[_KEY] = [*known, match.app_name]
        return response
