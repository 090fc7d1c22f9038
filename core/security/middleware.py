from collections.abc import Callable
from typing import Any

from django.contrib.auth import logout
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import LoginView, LogoutView, redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from core.access import declared_right
from core.models import User
from core.rights import Right
from core.security import sessions, throttling
from core.security.throttling import Limit, TooManyAttempts

_POSTS_ALLOWED = 30


def _attribute(view: Callable[..., Any], name: str, default: Any) -> Any:
    return getattr(view, name, getattr(getattr(view, "view_class", None), name, default))


def _is_public(request: HttpRequest) -> bool:
    assert request.resolver_match
    return declared_right(request.resolver_match) is Right.PUBLIC


class SecondFactorMiddleware(MiddlewareMixin):
    """Holds a session at the code page, whichever form checked the password."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_: Any
    ) -> HttpResponse | None:
        user = request.user
        if not isinstance(user, User):
            return None
        if sessions.is_outdated(request, user):
            logout(request)
        elif sessions.owes_second_factor(request, user):
            page = "core:code" if user.second_factor_since else "core:second-factor-new"
            assert request.resolver_match
            if _is_public(request):
                request.user = AnonymousUser()
            elif request.resolver_match.view_name != page:
                return redirect_to_login(request.get_full_path(), page)
        return None


class ThrottleMiddleware(MiddlewareMixin):
    """Limits the forms that anybody can send, for each address and route.

    A view that saves drafts raises its limit with `posts_allowed`.
    """

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_: Any
    ) -> HttpResponse | None:
        if request.method != "POST" or not _is_public(request):
            return None
        # Machines send a token instead of a form, and of sign-ins only the failed ones count.
        if getattr(view, "csrf_exempt", False) or issubclass(
            getattr(view, "view_class", object), LoginView | LogoutView
        ):
            return None
        assert request.resolver_match
        what = f"form {request.resolver_match.view_name} {throttling.client_address(request)}"
        limit = Limit(what, _attribute(view, "posts_allowed", _POSTS_ALLOWED))
        try:
            throttling.count(limit, now=timezone.now())
        except TooManyAttempts as refusal:
            return self.process_exception(request, refusal)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, TooManyAttempts):
            return None
        context = {"message": error.message}
        response = render(request, "core/security/throttled.html", context, status=429)
        response["Retry-After"] = error.seconds
        return response


class PrivateByDefaultMiddleware(MiddlewareMixin):
    """No cache keeps a page unless its view says so, and no search engine a link with a token."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        response.setdefault("Cache-Control", "private, no-store")
        if request.resolver_match and "token" in request.resolver_match.kwargs:
            response.setdefault("X-Robots-Tag", "noindex, nofollow")
        return response
