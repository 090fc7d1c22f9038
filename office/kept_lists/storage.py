"""Stores a user's items by the function that has found them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date, datetime
from typing import Any

from core.models import User
from core.registry import Urgency, WorkItem
from core.rights import Right
from office.kept_lists.models import KeptWorkList


def save(user: User, items: Mapping[str, Sequence[WorkItem]], at: datetime) -> None:
    stored = {source: [_stored(item) for item in own] for source, own in items.items() if own}
    KeptWorkList.objects.bulk_create(
        [KeptWorkList(user=user, scope=_scope(user), items=stored, counted_at=at)],
        update_conflicts=True,
        unique_fields=["user"],
        update_fields=["scope", "items", "counted_at"],
    )


def load(user: User) -> tuple[dict[str, list[WorkItem]], datetime] | None:
    kept = KeptWorkList.objects.filter(user=user, scope=_scope(user)).first()
    if kept is None:
        return None
    try:
        items = {source: [_item(stored) for stored in own] for source, own in kept.items.items()}
    except (TypeError, KeyError, ValueError):  # written by another version
        return None
    return items, kept.counted_at


def _scope(user: User) -> str:
    """Whoever loses a role or a supplier does not get the old items either."""
    keys = ["all"] if user.sees_all_suppliers else user.suppliers.values_list("pk", flat=True)
    return f"{user.role}:{user.is_superuser}:{'-'.join(sorted(map(str, keys)))}"


def _stored(item: WorkItem) -> dict[str, Any]:
    plain = {"due": item.due and item.due.isoformat(), "right": item.right and item.right.name}
    return asdict(item) | plain


def _item(stored: dict[str, Any]) -> WorkItem:
    typed = {
        "urgency": Urgency(stored["urgency"]),
        "due": stored["due"] and date.fromisoformat(stored["due"]),
        "right": stored["right"] and Right[stored["right"]],
    }
    return WorkItem(**stored | typed)
