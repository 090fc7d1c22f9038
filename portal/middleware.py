from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from core.access import declared_right
from core.rights import RIGHTS_OF, Right, Role
from portal.scope import is_customer

_FOR_CUSTOMERS = {Right.PUBLIC, *RIGHTS_OF[Role.CUSTOMER]}
_SIGN_INS = ("core:login", "portal:login")


class LeadToPortalMiddleware(MiddlewareMixin):
    """Shows the way to those at the wrong door. It grants nothing: the rights are checked next."""

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        match, user = request.resolver_match, request.user
        assert match
        right, looks = declared_right(match), request.method in ("GET", "HEAD")
        if right is Right.PORTAL and not is_customer(user):
            is_start = looks and match.view_name == "portal:home"
            if is_start or not user.is_authenticated:
                return redirect_to_login(request.get_full_path(), "portal:login")
        is_for_others = right not in _FOR_CUSTOMERS or match.view_name in _SIGN_INS
        if looks and is_for_others and is_customer(user):
            return redirect("portal:home")
        return None
