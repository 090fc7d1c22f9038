"""Every view names the right it needs, and staff see only the records of their suppliers."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar
from urllib.parse import urlsplit

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import (
    ForeignKey,
    ManyToManyField,
    Model,
    Q,
    QuerySet,
    prefetch_related_objects,
)
from django.http import HttpRequest, HttpResponse
from django.urls import ResolverMatch, resolve
from django.utils.deprecation import MiddlewareMixin

from core.models import User
from core.rights import Right

__all__ = [
    "Right",
    "allow",
    "foreign_suppliers",
    "may_open",
    "needs_only_viewing",
    "sees",
    "user_of",
    "visible",
    "without_foreign_authors",
]

_KEY = re.compile(r"(?<=/)\d+(?=/)")
_View = TypeVar("_View", bound=Callable[..., Any])
_Rows = TypeVar("_Rows", bound=QuerySet[Any, Any])


def allow(right: Right) -> Callable[[_View], _View]:
    """Declares a view function's right. A view class sets the attribute `right`."""

    def declare(view: _View) -> _View:
        view.right = right  # type: ignore[attr-defined]
        return view

    return declare


def declared_right(match: ResolverMatch) -> Right | None:
    if match.app_name == "admin":
        return Right.INSTALLATION
    view = match.func
    # A page whose right depends on its route says so in `right_for`.
    right_for = getattr(getattr(view, "view_class", None), "right_for", None)
    if right_for and (right := right_for(match.kwargs)):
        return Right(right)
    return getattr(view, "right", None) or getattr(getattr(view, "view_class", None), "right", None)


class DenyByDefaultMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        assert request.resolver_match
        right = declared_right(request.resolver_match)
        if right is Right.PUBLIC:
            return None
        if not isinstance(request.user, User):
            return redirect_to_login(request.get_full_path())
        if right is None or not request.user.may(right):
            raise PermissionDenied
        if request.method == "GET" and not request.user.sees_all_suppliers:
            request.user.known_suppliers = list(request.user.suppliers.values_list("pk", flat=True))
        return None


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def may_open(user: User, url: str) -> bool:
    """Whether a link is worth showing to this user."""
    right = _right_at(url)
    return right is not None and user.may(right)


def needs_only_viewing(url: str) -> bool:
    """Whether the link leads to a page that all staff may look at."""
    return _right_at(url) is Right.VIEW


def route_of(url: str) -> str:
    """The name of the route that a link leads to, such as `billing:invoice`."""
    return _match_at(_KEY.sub("1", urlsplit(url).path)).view_name


def _right_at(url: str) -> Right | None:
    path = urlsplit(url).path
    alike = _match_at(_KEY.sub("1", path))  # resolving each record's links anew is slow
    view_class = getattr(alike.func, "view_class", None)
    return declared_right(_match_at(path) if hasattr(view_class, "right_for") else alike)


@lru_cache(maxsize=2048)
def _match_at(path: str) -> ResolverMatch:
    return resolve(path)


def visible(rows: _Rows, user: User | None) -> _Rows:
    """The rows of the user's suppliers. No user is the command line, which sees all.

    A model names the way to its supplier in SUPPLIER_PATH ("" on the supplier itself);
    a model without that attribute is shared by all suppliers.
    """
    path = getattr(rows.model, "SUPPLIER_PATH", None)
    if user is None or user.sees_all_suppliers or path is None:
        return rows
    return rows.filter(_leading_to(user, rows.model, f"{path}__staff" if path else "staff"))


def _leading_to(user: User, model: type[Model], path: str) -> Q:
    """Nested subqueries: joins would repeat rows across a many-to-many relation, and be locked."""
    name, _, rest = path.partition("__")
    field: Any = model._meta.get_field(name)
    if user.known_suppliers is not None:
        if path == "staff":
            return Q(pk__in=user.known_suppliers)
        if rest == "staff" and isinstance(field, ForeignKey):
            return Q((f"{name}__in", user.known_suppliers))
    if isinstance(field, ForeignKey) and rest:
        parent = field.target_field.model
        parents = parent._base_manager.filter(_leading_to(user, parent, rest))
        return Q((f"{name}__in", parents.values("pk")))
    if isinstance(field, ManyToManyField):
        through: Any = field.remote_field.through
        other = field.m2m_reverse_field_name()
        reaching = _leading_to(user, through, f"{other}__{rest}") if rest else Q((other, user))
        return Q(pk__in=through._base_manager.filter(reaching).values(field.m2m_field_name()))
    return Q(pk__in=model._base_manager.filter(**{path: user}).values("pk"))


def sees(user: User, record: Model) -> bool:
    return visible(type(record)._base_manager.filter(pk=record.pk), user).exists()


def foreign_suppliers(record: Model, user: User | None) -> list[Model]:
    """Of a record that several suppliers share, those that the user does not work for."""
    if (
        user is None
        or user.sees_all_suppliers
        or getattr(record, "SUPPLIER_PATH", "") != "suppliers"
    ):
        return []
    shared: Any = record
    if user.known_suppliers is None:
        return list(shared.suppliers.exclude(staff=user))
    prefetch_related_objects([record], "suppliers")  # a page asks several times
    return [one for one in shared.suppliers.all() if one.pk not in user.known_suppliers]


def without_foreign_authors(rows: _Rows, record: Model, user: User | None, author: str) -> _Rows:
    """Notes, files or audit entries on a record, less those that may be about another supplier.

    They name no supplier. So on a shared customer a user sees only what colleagues wrote who work
    for none of the other suppliers.
    """
    if not (foreign := foreign_suppliers(record, user)):
        return rows
    limited = User.objects.filter(all_suppliers=False, is_superuser=False, suppliers__staff=user)
    return rows.filter(**{f"{author}__in": limited.exclude(suppliers__in=foreign)})
