"""Writing down an event, and the deadline that it sets."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from contracts.dates.rules import Ruling
from contracts.models import Contract, Deadline, Event
from core import audit
from core.models import Actor
from core.outbox.operations import carrying, supersede


def record_event(
    contract: Contract,
    kind: Event.Kind,
    day: date,
    outcome: Ruling | str,
    *,
    actor: Actor,
    note: str = "",
    previous: Mapping[str, Any] | None = None,
) -> Event:
    """`previous` holds the values that taking the event back restores."""
    event = contract.events.create(
        kind=kind,
        day=day,
        effective_on=outcome.day if isinstance(outcome, Ruling) else None,
        explanation=outcome.explanation if isinstance(outcome, Ruling) else outcome,
        note=note,
        previous={name: v if v is None else str(v) for name, v in (previous or {}).items()},
    )
    audit.record(actor, contract, f"Erfasst: {event}")
    return event


def set_deadline(event: Event, kind: Deadline.Kind, ruling: Ruling) -> None:
    event.deadlines.create(
        contract=event.contract, kind=kind, due_on=ruling.day, explanation=ruling.explanation
    )


def strike_out(event: Event, reason: str, today: date) -> None:
    """Marks the event as taken back, and drops its deadlines and its unsent letter."""
    event.deadlines.all().delete()
    supersede(carrying([event.document_id or 0]), f"Zurückgenommen: {reason}")
    event.revoked_on = today
    event.note = "\n".join(filter(None, (event.note, f"Zurückgenommen: {reason}")))
    event.save()


def latest_event(contract: Contract, *kinds: Event.Kind) -> Event | None:
    return contract.events.filter(kind__in=kinds, revoked_on=None).last()
