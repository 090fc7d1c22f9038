"""What both sides agree after signing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max

from contracts.dates.rules import Ruling
from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.conditions import (
    NothingChanges,
    apply_conditions,
)
from contracts.operations.deadlines import refresh_at
from contracts.operations.recording import record_event
from contracts.operations.revocation import can_be_revoked, revoke_event
from contracts.queries.finding import conditions_on
from contracts.queries.loading import worded_terms
from contracts.queries.wording import conditions_in_words
from contracts.terms import Values
from contracts.wording import checks
from contracts.wording.parameters import check_values, differences
from core import german
from core.errors import Refused
from core.models import Actor

__all__ = ["SETTLED_AT_THE_START", "Changes", "amend", "can_be_revoked", "revoke_event"]

Kind = Event.Kind

SETTLED_AT_THE_START = (
    "in_force_from",
    "first_term_months",
    "late_start_restarts_term",
    "fixed_prices_start",
    "withdrawal_days",
)
"""Parameters that have done their work by the time an amendment could change them."""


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
