import json
from datetime import date

from django.test import Client

from core.rights import Role
from office.api.models import Scope
from office.api.tokens import create_token
from tests.core.factories import make_user


def make_caller(*suppliers, **overrides):
    """A function that calls the API with a new token, which it has as `.token`."""
    values = {"name": "Leitwarte", "scopes": Scope.values, "today": date(2020, 1, 1), **overrides}
    values["actor"] = values.get("actor") or make_user(role=Role.ADMIN)
    token, secret = create_token(suppliers=suppliers, **values)
    client = Client(enforce_csrf_checks=True)

    def call(path, body=None, method=None, headers=None):
        return client.generic(
            method or ("GET" if body is None else "POST"),
            f"/api/v1/{path.removeprefix('/api/v1/')}",
            body if isinstance(body, bytes) else "" if body is None else json.dumps(body),
            content_type="application/json",
            headers={"Authorization": f"Bearer {secret}", **(headers or {})},
        )

    call.token = token
    return call
