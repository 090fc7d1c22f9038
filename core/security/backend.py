from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.http import HttpRequest
from django.utils import timezone

from core.security import throttling
from core.security.throttling import Limit


class ThrottledBackend(ModelBackend):
    """Every sign-in form checks its password here. A name counts alike whether it exists or not.

    The limit for a name from one address comes first, so one stranger locks nobody else out.
    """

    def authenticate(
        self,
        request: HttpRequest | None,
        username: str | None = None,
        password: str | None = None,
        **kwargs: Any,
    ) -> Any:
        name = (username or "").casefold()
        address = throttling.client_address(request) if request else "unknown"
        limits = (
            Limit(f"password {address} {name}", 5),
            Limit(f"password of {name}", 30),
            Limit(f"password from {address}", 50),
        )
        throttling.count(*limits, now=timezone.now())
        user = super().authenticate(request, username, password, **kwargs)
        if user:
            throttling.take_back(*limits)
        return user
