"""What all operations share: the token check, filters and paging."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from ninja import Schema
from ninja.security import HttpBearer
from pydantic import BaseModel, ConfigDict, Field

from office.api import tokens
from office.api.models import Scope
from office.api.values import GivenId, GivenText

_Item = TypeVar("_Item")


class Request(HttpRequest):
    auth: tokens.Caller


class Token(HttpBearer):
    def __init__(self, scope: Scope) -> None:
        super().__init__()
        self.scope = scope

    def authenticate(self, request: HttpRequest, token: str) -> tokens.Caller | None:
        return tokens.admit(token, self.scope, timezone.localdate())


class FieldError(Schema):
    field: str
    message: str


class Error(Schema):
    code: str
    message: str
    errors: list[FieldError]


def needs(scope: Scope, responses: Mapping[int, Any]) -> dict[str, Any]:
    """The arguments of an operation that asks for this scope."""
    statuses = (401, 403, 404, 422, *(() if scope.endswith(":read") else (400, 409, 413)))
    return {
        "auth": Token(scope),
        "response": {**responses, frozenset(statuses): Error},
        "openapi_extra": {"security": [{"Token": [scope.value]}]},
    }


class Given(BaseModel):
    """A request's body."""

    model_config = ConfigDict(extra="forbid")


class Paging(BaseModel):
    supplier: GivenText | None = Field(None, description="A supplier's code.")
    after: GivenId = Field(0, description="Only records with a greater `id`.")
    limit: int = Field(100, ge=1, le=500)


class Page(Schema, Generic[_Item]):
    items: list[_Item]
    next: str | None = Field(description="Path and query of the next page.")


def refuse_unknown(request: HttpRequest, query: BaseModel) -> None:
    """A mistyped filter would otherwise return everything."""
    known = type(query).model_fields
    if unknown := [name for name in request.GET if name not in known]:
        message = f"Diesen Filter gibt es nicht. Erlaubt: {', '.join(known)}."
        raise ValidationError(dict.fromkeys(unknown, message))


def page(
    request: Request, rows: QuerySet[Any, Any], query: Paging, lookups: Mapping[str, str]
) -> dict[str, Any]:
    """By key and not by offset: as quick on the last page as on the first, and a record added
    meanwhile shifts nothing. `lookups` gives the ORM's lookup for each plain filter."""
    refuse_unknown(request, query)
    caller = request.auth
    if query.supplier is not None:
        caller = caller.narrowed_to(query.supplier)
    given = query.model_dump(exclude_none=True)
    rows = caller.own(rows).filter(
        pk__gt=query.after, **{lookups[name]: given[name] for name in lookups if name in given}
    )
    items = list(rows.order_by("pk")[: query.limit + 1])
    if len(items) <= query.limit:
        return {"items": items, "next": None}
    following = request.GET.copy()
    following["after"] = str(items[-2].pk)
    return {"items": items[:-1], "next": f"{request.path}?{following.urlencode()}"}
