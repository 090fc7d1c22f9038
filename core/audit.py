"""The audit trail: operations in words, and the saved copies of edited records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import zip_longest
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.db.models import Field, Model
from django.utils import timezone

from core.access import without_foreign_authors
from core.display import shown
from core.models import Actor, Audited, AuditEntry

_SHOWN = 30


@dataclass(frozen=True)
class Event:
    at: datetime
    actor: Actor
    text: str


def record(actor: Actor, subject: Model | None, text: str) -> None:
    record_many(actor, [(subject, text)])


def record_many(actor: Actor, entries: Iterable[tuple[Model | None, str]]) -> None:
    AuditEntry.objects.bulk_create(
        AuditEntry(actor=actor, subject=subject, text=text) for subject, text in entries
    )


def first_day() -> date | None:
    """When this installation was first worked with."""
    first = AuditEntry.objects.order_by("pk").values_list("at", flat=True).first()
    return timezone.localdate(first) if first else None


def history_of(subject: Model, viewer: Actor = None) -> list[Event]:
    """The latest events of a record, newest first."""
    entries = AuditEntry.objects.filter(
        subject_type=ContentType.objects.get_for_model(subject), subject_id=subject.pk
    ).select_related("actor")
    entries = without_foreign_authors(entries, subject, viewer, "actor")
    events = [Event(entry.at, entry.actor, entry.text) for entry in entries[:_SHOWN]]
    if isinstance(subject, Audited):
        events.extend(_edits(subject))
    return sorted(events, key=lambda event: event.at, reverse=True)[:_SHOWN]


def _edits(subject: Audited) -> Iterator[Event]:
    copies = list(subject.history.select_related("history_user")[: _SHOWN + 1])
    for copy, before in zip_longest(copies[:_SHOWN], copies[1:]):
        if copy.history_type == "+":
            yield Event(copy.history_date, copy.history_user, "Angelegt")
        elif before and (changes := copy.diff_against(before, foreign_keys_are_objs=True).changes):
            text = "; ".join(_described(subject, change) for change in changes)
            yield Event(copy.history_date, copy.history_user, text)


def _described(subject: Model, change: Any) -> str:
    field = subject._meta.get_field(change.field)
    assert isinstance(field, Field)
    if any(isinstance(value, dict | list) for value in (change.old, change.new)):
        return f"{field.verbose_name} geändert"
    return f"{field.verbose_name}: {shown(change.old, field)} → {shown(change.new, field)}"
