"""What both sides agree after signing, and taking back what was recorded."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max

from contracts import providers
from contracts.dates.rules import Ruling
from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.conditions import (
    FIELDS,
    NothingChanges,
    apply_conditions,
    restore_conditions,
)
from contracts.operations.deadlines import refresh_at
from contracts.operations.recording import latest_event, record_event
from contracts.operations.supply_dates import changing_supply_dates
from contracts.queries.finding import conditions_on
from contracts.queries.loading import worded_terms
from contracts.queries.wording import conditions_in_words
from contracts.terms import Values
from contracts.wording import checks
from contracts.wording.parameters import check_values, differences
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.outbox.operations import carrying, supersede

Kind = Event.Kind

SETTLED_AT_THE_START = (
    "in_force_from",
    "first_term_months",
    "late_start_restarts_term",
    "fixed_prices_start",
    "withdrawal_days",
)
"""Parameters that have done their work by the time an amendment could change them."""

_FINAL = (
    Kind.SENT,
    Kind.SIGNED,
    Kind.READY,
    Kind.SUPPLY_STARTED,
    Kind.CUSTOMER_CHANGE,
    Kind.OBJECTION,
    Kind.TERM_REVIEW,
)


@dataclass(frozen=True, slots=True)
class Changes:
    """`conditions` holds fields of Conditions, such as capacity_kw; `values` fields of Terms."""

    valid_from: date
    conditions: Mapping[str, Any] = field(default_factory=dict)
    values: Values = field(default_factory=dict)
    term_end: date | None = None
    text: str = ""
    individual_agreement: str = ""


@transaction.atomic
def amend(contract: Contract, changes: Changes, *, today: date, actor: Actor) -> Event:
    guards.lock(contract, *guards.RUNNING)
    first = changes.valid_from
    guards.require_during(contract, first, field="valid_from")
    check_values(changes.values)
    old_terms, old_conditions = worded_terms(contract, first), conditions_on(contract, first)
    values = {name: v for name, v in changes.values.items() if getattr(old_terms, name) != v}
    if settled := set(values) & set(SETTLED_AT_THE_START):
        raise Refused("Das lässt sich nach Vertragsschluss nicht mehr ändern.", field=min(settled))
    if changes.term_end:
        _check_term_end(contract, changes)
        if old_terms.open_ended:
            values["open_ended"] = False
        guards.require_term_to_end(old_terms.changed(values), changes.term_end, field="term_end")
    elif values.get("open_ended") is False:
        raise Refused("Zu einer festen Laufzeit gehört ihr Ende.", field="term_end")
    previous = apply_conditions(contract, first, changes.conditions, field="valid_from")
    before, after = (
        conditions_in_words(c) for c in (old_conditions, conditions_on(contract, first))
    )
    rows = [
        (label, before[label], after[label]) for label in after if before[label] != after[label]
    ]
    rows += differences(old_terms, old_terms.changed(values))
    if changes.term_end:
        rows.append(("Ende der laufenden Laufzeit", "", german.day(changes.term_end)))
    if not rows and not changes.text.strip():
        raise NothingChanges("Der Nachtrag ändert nichts. Bitte tragen Sie die Änderung ein.")
    if changes.individual_agreement:
        notes = (contract.individual_agreement, changes.individual_agreement)
        contract.individual_agreement = "\n".join(filter(None, notes))
        contract.save()
    amendment = contract.amendments.create(
        number=(contract.amendments.aggregate(last=Max("number"))["last"] or 0) + 1,
        valid_from=first,
        values=values,
        term_end=changes.term_end,
        text=changes.text,
    )
    summary = [
        f"{label}: {old} → {new}." if old else f"{label}: {new}." for label, old, new in rows
    ]
    event = record_event(
        contract,
        Kind.AMENDMENT,
        today,
        Ruling(first, " ".join([f"{amendment} gilt ab dem {german.day(first)}.", *summary])),
        actor=actor,
        note=changes.text,
        previous={**previous, "amendment": amendment.number},
    )
    refresh_at([contract.supply_point_id], today)
    letters.send_amendment(event, amendment, rows, today)
    return event


def _check_term_end(contract: Contract, changes: Changes) -> None:
    assert changes.term_end
    if changes.term_end < changes.valid_from:
        raise guards.ImpossibleDate(
            "Die Laufzeit kann nicht enden, bevor der Nachtrag gilt.", field="term_end"
        )
    terms = worded_terms(contract, changes.valid_from)
    overlong = checks.overlong_first_term(terms, changes.valid_from, changes.term_end)
    if overlong and not changes.individual_agreement.strip():
        raise Refused(
            "Eine Laufzeit von mehr als zehn Jahren braucht eine individuelle Vereinbarung (§ 32 "
            "Abs. 1, § 1 Abs. 3 AVBFernwärmeV).",
            field="individual_agreement",
        )


def can_be_revoked(event: Event) -> bool:
    if event.kind == Kind.WITHDRAWAL and not event.previous:
        return False  # an earlier version did not keep the days that it changed
    return event.revoked_on is None and event.kind not in _FINAL


@transaction.atomic
def revoke_event(event: Event, *, reason: str, today: date, actor: Actor) -> None:
    """Undoes what it changed. The event stays on the timeline, struck through."""
    contract = event.contract
    is_withdrawal = event.kind == Kind.WITHDRAWAL
    guards.lock(contract, *([Contract.State.WITHDRAWN] if is_withdrawal else guards.CONCLUDED))
    event.refresh_from_db(fields=["revoked_on"])
    if not can_be_revoked(event):
        raise guards.ImpossibleStep(f"„{event}“ lässt sich nicht zurücknehmen.")
    if event.kind == Kind.NOTICE:
        with changing_supply_dates(contract, today, actor):
            _resume(contract, event, today)
    elif is_withdrawal:
        _revive(contract, event, today, actor)
    elif event.previous:
        _require_latest_change(event)
        restore_conditions(event)
        contract.amendments.filter(number=event.previous.get("amendment", 0)).delete()
    event.deadlines.all().delete()
    supersede(carrying([event.document_id or 0]), f"Zurückgenommen: {reason}")
    event.revoked_on = today
    event.note = "\n".join(filter(None, (event.note, f"Zurückgenommen: {reason}")))
    event.save()
    refresh_at([contract.supply_point_id], today)
    audit.record(actor, contract, f"Zurückgenommen: {event} ({reason})")


def _require_latest_change(event: Event) -> None:
    """A later event remembers this one's values as the previous ones."""
    touched = set(event.previous) & set(FIELDS)
    for later in event.contract.events.filter(pk__gt=event.pk, revoked_on=None):
        if touched & set(later.previous):
            raise guards.ImpossibleStep(
                f"„{later}“ hat denselben Wert danach noch einmal geändert. Bitte nehmen Sie "
                "zuerst dieses Ereignis zurück."
            )


def _revive(contract: Contract, withdrawal: Event, today: date, actor: Actor) -> None:
    old = dict(withdrawal.previous)
    cancelled = old.pop("cancelled").splitlines()
    if contract.supply_end:
        guards.require_uninvoiced(contract, contract.supply_end)
    with changing_supply_dates(contract, today, actor):
        for name, text in old.items():
            setattr(contract, name, text and date.fromisoformat(text))
        contract.state = guards.state_by_dates(contract.supply_start, contract.supply_end, today)
        guards.require_free(contract)
        contract.save()
    for rewind in providers.withdrawal_revoked:
        rewind(withdrawal, cancelled, today, actor)


def _resume(contract: Contract, notice: Event, today: date) -> None:
    if notice != latest_event(contract, Kind.NOTICE) or contract.supply_end != notice.effective_on:
        raise guards.ImpossibleStep(
            "Das Lieferende wurde seit dieser Kündigung noch einmal geändert. Sie lässt sich "
            "deshalb nicht zurücknehmen."
        )
    assert contract.supply_end
    guards.require_uninvoiced(contract, contract.supply_end)
    old = {name: text and date.fromisoformat(text) for name, text in notice.previous.items()}
    contract.supply_end = old["supply_end"]
    contract.supply_start = contract.supply_start or old["supply_start"]
    contract.fixed_prices_from = contract.fixed_prices_from or old["fixed_prices_from"]
    guards.move(contract, Contract.State.TERMINATED)
    guards.move(contract, guards.state_by_dates(contract.supply_start, contract.supply_end, today))
    guards.require_free(contract)
    contract.save()
