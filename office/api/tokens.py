"""Making, revoking and recognising API tokens."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Q, QuerySet

from core import audit
from core.access import visible
from core.errors import Refused
from core.models import User
from core.tokens import digest_of, new_token
from networks.models import Supplier
from office.api.models import ApiToken, Scope

_Rows = TypeVar("_Rows", bound=QuerySet[Any, Any])
_PREFIX = "hcrm_"


class ScopeMissing(Refused):
    def __init__(self, scope: Scope) -> None:
        super().__init__(f"Diesem Schlüssel fehlt die Berechtigung „{scope.label}“ ({scope}).")


@dataclass(frozen=True, slots=True)
class Caller:
    token: ApiToken
    supplier_ids: frozenset[int]

    @property
    def actor(self) -> User:
        return self.token.created_by

    def narrowed_to(self, supplier_code: str) -> "Caller":
        named = self.own(Supplier.objects.filter(code=supplier_code))
        return Caller(self.token, frozenset(named.values_list("pk", flat=True)))

    def own(self, rows: _Rows) -> _Rows:
        """The rows of the token's suppliers."""
        path = rows.model.SUPPLIER_PATH
        if path != "suppliers":
            return rows.filter(**{f"{path or 'pk'}__in": self.supplier_ids})
        # A join would repeat a customer of two suppliers.
        own = rows.model._base_manager.filter(suppliers__in=self.supplier_ids)
        return rows.filter(pk__in=own.values("pk"))


@transaction.atomic
def create_token(
    *,
    name: str,
    scopes: Collection[str],
    suppliers: Iterable[Supplier],
    actor: User,
    today: date,
    expires_on: date | None = None,
) -> tuple[ApiToken, str]:
    """Also returns the secret, which is stored nowhere."""
    if expires_on and expires_on < today:
        raise Refused("Dieser Tag ist schon vorbei.", field="expires_on")
    secret = _PREFIX + new_token()
    token = ApiToken.objects.create(
        name=name,
        hint=secret[: len(_PREFIX) + 4],
        digest=digest_of(secret),
        scopes=sorted(Scope(scope).value for scope in scopes),
        expires_on=expires_on,
        created_by=actor,
    )
    token.suppliers.set(suppliers)
    audit.record(actor, token, f"Angelegt: {token.scopes_shown}")
    return token, secret


def tokens_of(user: User) -> QuerySet[ApiToken]:
    """Those that the user made, or that reach no supplier beyond theirs."""
    if user.sees_all_suppliers:
        return ApiToken.objects.all()
    foreign = ApiToken.objects.filter(suppliers__in=Supplier.objects.exclude(staff=user))
    return ApiToken.objects.filter(Q(created_by=user) | ~Q(pk__in=foreign.values("pk")))


@transaction.atomic
def revoke_token(token: ApiToken, *, actor: User, now: datetime) -> None:
    if not ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=now):
        raise Refused("Dieser Schlüssel ist schon gesperrt.")
    audit.record(actor, token, "Gesperrt")


def admit(secret: str, scope: Scope, today: date) -> Caller | None:
    """None for a secret that is unknown or no longer valid."""
    token = ApiToken.objects.select_related("created_by").filter(digest=digest_of(secret)).first()
    if token is None or token.obstacle(today):
        return None
    if scope not in token.scopes or not token.created_by.may(scope.right):
        raise ScopeMissing(scope)
    if token.last_used_on != today:
        ApiToken.objects.filter(pk=token.pk).update(last_used_on=today)
    suppliers = visible(token.suppliers.all(), token.created_by)
    return Caller(token, frozenset(suppliers.values_list("pk", flat=True)))
