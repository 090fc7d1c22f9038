import json
import re
from datetime import date
from functools import cache

from django.test import Client
from jsonschema import Draft202012Validator

from core.rights import Role
from office.api.models import Scope
from office.api.tokens import create_token
from tests.core.factories import make_user


@cache
def _document():
    return Client().get("/api/v1/openapi.json").json()


def check_against_the_document(response):
    """Every successful answer in the tests must be what the OpenAPI document promises."""
    request, document = response.wsgi_request, _document()
    route = re.sub(r"\d+", "{id}", request.path.removeprefix("/api/v1"))
    [operations] = (
        found for path, found in document["paths"].items() if path.removeprefix("/api/v1") == route
    )
    promised = operations[request.method.lower()]["responses"][str(response.status_code)]
    schema = promised["content"]["application/json"]["schema"]
    Draft202012Validator({**schema, "components": document["components"]}).validate(response.json())


def make_caller(*suppliers, **overrides):
    """A function that calls the API with a new token, which it has as `.token`."""
    values = {"name": "Leitwarte", "scopes": Scope.values, "today": date(2020, 1, 1), **overrides}
    values["actor"] = values.get("actor") or make_user(role=Role.ADMIN)
    token, secret = create_token(suppliers=suppliers, **values)
    client = Client(enforce_csrf_checks=True)

    def call(path, body=None, method=None, headers=None):
        response = client.generic(
            method or ("GET" if body is None else "POST"),
            f"/api/v1/{path.removeprefix('/api/v1/')}",
            body if isinstance(body, bytes) else "" if body is None else json.dumps(body),
            content_type="application/json",
            headers={"Authorization": f"Bearer {secret}", **(headers or {})},
        )
        if response.status_code < 300 and response["Content-Type"].startswith("application/json"):
            check_against_the_document(response)
        return response

    call.token = token
    return call
