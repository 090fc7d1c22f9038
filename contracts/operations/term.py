"""Says whether a contract has a fixed term or is open-ended."""

from datetime import date

from django.db import transaction

from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.amendments import revoke_event
from contracts.operations.deadlines import refresh_at
from contracts.operations.endings import Ground, Notice, Party, record_notice
from contracts.operations.own_clauses import settle_values
from contracts.operations.recording import latest_event, record_event
from contracts.queries.drawn import term_needs_review
from contracts.queries.loading import original_terms
from contracts.terms import Values
from contracts.wording.notice import notice_in_words
from contracts.wording.parameters import check_values
from core import audit
from core.errors import Refused
from core.models import Actor


@transaction.atomic
def set_term(contract: Contract, values: Values, *, today: date, actor: Actor) -> None:
    """Sets the kind of term and the notice period of a draft or an imported contract."""
    guards.lock(contract)
    if not contract.has_open_text:
        raise guards.ImpossibleStep(
            f"Der Text des Vertrags {contract.number} steht fest. Seine Laufzeit ändert nur ein "
            "Nachtrag."
        )
    _store(contract, values)
    settle_values(contract, today)
    terms = original_terms(contract)
    kind = "unbefristet" if terms.open_ended else "feste Laufzeit"
    audit.record(actor, contract, f"Laufzeit festgelegt: {kind}, Frist {notice_in_words(terms)}")


def _store(contract: Contract, values: Values) -> None:
    check_values(values)
    contract.own_values = {**contract.own_values, **values}
    if original_terms(contract).open_ended:
        contract.first_term_end = None
    contract.save()


def ordinary_notice_of(contract: Contract) -> Event | None:
    """The ordinary notice that ends the contract, if one does."""
    notice = latest_event(contract, Event.Kind.NOTICE)
    if notice is None or notice.effective_on != contract.supply_end:
        return None
    return notice if notice.explanation.startswith(Ground.ORDINARY.label) else None


@transaction.atomic
def review_term(
    contract: Contract,
    values: Values,
    *,
    today: date,
    actor: Actor,
    note: str = "",
    wanted_end: date | None = None,
) -> Event:
    """Settles the term of a contract by drawing that is stored with a fixed one.

    If it is open-ended, the customer is told, and an ordinary notice on file is counted anew, to
    `wanted_end` if it named a day. A fixed term stays only with a `note` on how it was agreed.
    """
    guards.lock(contract, *guards.RUNNING)
    if not term_needs_review(contract):
        raise guards.ImpossibleStep(f"Die Laufzeit des Vertrags {contract.number} ist geklärt.")
    kind = Event.Kind.TERM_REVIEW
    if not values.get("open_ended"):
        if not note.strip():
            raise Refused(
                "Bitte vermerken Sie, wann und wie der Kunde der Laufzeit zugestimmt hat.",
                field="note",
            )
        explanation = "Die feste Laufzeit wurde mit dem Kunden vereinbart und bleibt."
        return record_event(contract, kind, today, explanation, actor=actor, note=note)
    _store(contract, values)
    explanation = (
        "Der Vertrag kam durch die Entnahme von Wärme zustande; eine Laufzeit wurde nicht "
        "vereinbart. Er läuft auf unbestimmte Zeit. Die Kündigungsfrist beträgt "
        f"{notice_in_words(original_terms(contract))}."
    )
    event = record_event(contract, kind, today, explanation, actor=actor, note=note)
    letters.correct_term(event, today)
    if old := ordinary_notice_of(contract):
        by = Party.SUPPLIER if f"vom {Party.SUPPLIER.label}" in old.explanation else Party.CUSTOMER
        notice = Notice(old.day, by=by, wanted_end=wanted_end, note=old.note)
        revoke_event(old, reason="Der Vertrag ist unbefristet.", today=today, actor=actor)
        record_notice(contract, notice, today=today, actor=actor)
    refresh_at([contract.supply_point_id], today)
    return event
