"""Events that change nothing in the bill, but set a date."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from contracts.dates import rules
from contracts.dates.rules import Ruling
from contracts.models import Contract, Deadline, Easement, Event
from contracts.operations import guards
from contracts.operations.recording import latest_event, record_event, set_deadline
from contracts.queries import terms_of
from core import german
from core.models import Actor

Kind, Due = Event.Kind, Deadline.Kind

_REVIEWS = (Kind.REVIEW_REQUESTED, Kind.REVIEW_REFUSED, Kind.REVIEW_GRANTED)


@dataclass(frozen=True, slots=True)
class _Outcome:
    result: Ruling | str
    deadline: tuple[Deadline.Kind, Ruling] | None = None


@dataclass(frozen=True, slots=True)
class Occurrence:
    day_label: str
    description: str
    rule: Callable[[Contract, date], _Outcome]
    for_networks: bool = False
    """Whether it usually concerns every contract of a network at once."""


@transaction.atomic
def record_occurrence(
    contract: Contract, kind: Event.Kind, *, day: date, today: date, actor: Actor, note: str = ""
) -> Event:
    about_the_connection = kind in (Kind.CONNECTION_BUILT, Kind.CONNECTION_SHARED)
    guards.lock(contract, *(guards.CONCLUDED if about_the_connection else guards.RUNNING))
    guards.require_past(day, today, field="day")
    if not about_the_connection:
        guards.require_during(contract, day, field="day")
    if contract.events.filter(kind=kind, day=day, revoked_on=None).exists():
        raise guards.ImpossibleStep(
            f"Das ist für den {german.day(day)} schon erfasst.", field="day"
        )
    outcome = OCCURRENCES[kind].rule(contract, day)
    event = record_event(contract, kind, day, outcome.result, actor=actor, note=note)
    if outcome.deadline:
        set_deadline(event, *outcome.deadline)
    return event


def _sets(kind: Deadline.Kind, ruling: Ruling) -> _Outcome:
    return _Outcome(ruling.explanation, (kind, ruling))


def _supplier_change(contract: Contract, day: date) -> _Outcome:
    if terms_of(contract, day).supplier_change_exit:
        return _sets(Due.SUPPLIER_CHANGE, rules.exit_after_supplier_change(day))
    return _Outcome("Der Vertrag schließt das Kündigungsrecht aus § 32 Abs. 5 AVBFernwärmeV aus.")


def _emergency_price(contract: Contract, day: date) -> _Outcome:
    effective = rules.emergency_price(day)
    right = rules.emergency_exit(effective.day, "§ 24 Abs. 5")
    return _Outcome(effective, (Due.EMERGENCY_EXIT, right))


def _running_emergency(contract: Contract, day: date) -> Event:
    latest = latest_event(contract, Kind.EMERGENCY_PRICE, Kind.EMERGENCY_ENDED)
    if latest is None or latest.kind != Kind.EMERGENCY_PRICE or latest.day > day:
        raise guards.ImpossibleStep(
            "An diesem Tag läuft für den Vertrag keine Preisanpassung wegen Gasmangellage."
        )
    return latest


def _review_requested(contract: Contract, day: date) -> _Outcome:
    effective = _running_emergency(contract, day).effective_on or day
    asked = latest_event(contract, Kind.REVIEW_REQUESTED)
    since = max(effective, asked.day) if asked else effective
    rules.emergency_review_from(since).or_later(day, field="day")
    return _sets(Due.EMERGENCY_ANSWER, rules.emergency_answer(day))


def _answer(contract: Contract, day: date) -> None:
    request = latest_event(contract, *_REVIEWS)
    if request is None or request.kind != Kind.REVIEW_REQUESTED or request.day > day:
        raise guards.ImpossibleStep("An diesem Tag ist kein Verlangen nach Überprüfung offen.")
    request.deadlines.update(done_on=day)


def _review_refused(contract: Contract, day: date) -> _Outcome:
    _answer(contract, day)
    return _sets(Due.EMERGENCY_EXIT, rules.emergency_exit(day, "§ 24 Abs. 6"))


def _review_granted(contract: Contract, day: date) -> _Outcome:
    _answer(contract, day)
    return _Outcome(
        "Der Preis wird gesenkt; ein Kündigungsrecht entsteht daher nicht (§ 24 Abs. 6 "
        "AVBFernwärmeV)."
    )


def _emergency_ended(contract: Contract, day: date) -> _Outcome:
    _running_emergency(contract, day)
    return _sets(Due.EMERGENCY_CUT, rules.emergency_price_cut(day))


def _easement_requested(contract: Contract, day: date) -> _Outcome:
    easement, _ = Easement.objects.get_or_create(supply_point=contract.supply_point)
    if easement.applied_on or easement.registered_on:
        raise guards.ImpossibleStep(f"Die Dienstbarkeit ist schon {easement.status}.")
    easement.requested_on = day
    easement.save()
    if weeks := terms_of(contract, day).easement_weeks:
        return _sets(Due.EASEMENT, rules.easement(day, weeks))
    return _Outcome("Der Vertrag nennt für den Antrag auf die Dienstbarkeit keine Frist.")


def _connection_shared(contract: Contract, day: date) -> _Outcome:
    built = Event.objects.filter(
        contract__supply_point=contract.supply_point, kind=Kind.CONNECTION_BUILT, revoked_on=None
    ).last()
    if built is None or built.day > day:
        raise guards.ImpossibleStep(
            "Bitte erfassen Sie zuerst, wann der Hausanschluss hergestellt wurde; der Tag muss "
            "vor diesem liegen."
        )
    limit = rules.connection_costs_shared(built.day)
    if day > limit.day:
        return _Outcome(f"{limit.explanation} Die Frist ist abgelaufen; nichts ist aufzuteilen.")
    duty = f"{limit.explanation} Das ist eingetreten; zu viel Gezahltes ist zu erstatten."
    return _sets(Due.REAPPORTION, Ruling(day, duty))


OCCURRENCES: Mapping[Event.Kind, Occurrence] = {
    Kind.EASEMENT_REQUESTED: Occurrence(
        "Verlangen zugegangen am",
        "Startet die Frist, die der Vertrag für den Antrag beim Grundbuchamt lässt.",
        _easement_requested,
    ),
    Kind.ACCESS: Occurrence(
        "Angekündigt am",
        "Berechnet, ab wann Räume Dritter betreten werden dürfen.",
        lambda contract, day: _sets(
            Due.ACCESS, rules.access(day, terms_of(contract, day).access_notice_days)
        ),
    ),
    Kind.CONNECTION_BUILT: Occurrence(
        "Hergestellt am",
        "Startet die fünf Jahre, in denen seine Kosten neu aufgeteilt werden können.",
        lambda contract, day: _sets(Due.CONNECTION, rules.connection_costs_shared(day)),
    ),
    Kind.CONNECTION_SHARED: Occurrence(
        "Weiterer Anschluss hergestellt am",
        "Prüft, ob die Kosten des Hausanschlusses neu aufzuteilen sind.",
        _connection_shared,
    ),
    Kind.TERMINATION_WARNING: Occurrence(
        "Androhung zugegangen am",
        "Bei wiederholten Rückständen; zwei Wochen danach ist die Kündigung möglich.",
        lambda contract, day: _sets(Due.TERMINATION, rules.termination_after_warning(day)),
    ),
    Kind.GENERAL_TERMS: Occurrence(
        "Öffentlich bekannt gegeben am",
        "Neue Versorgungsbedingungen oder TAB gelten erst nach ihrer Bekanntgabe.",
        lambda contract, day: _Outcome(rules.general_terms(day)),
        for_networks=True,
    ),
    Kind.SUPPLIER_CHANGE: Occurrence(
        "Öffentlich bekannt gegeben am",
        "Der Kunde kann kündigen, wenn der Vertrag das nicht ausschließt.",
        _supplier_change,
        for_networks=True,
    ),
    Kind.EMERGENCY_PRICE: Occurrence(
        "Mitteilung zugegangen am",
        "Berechnet, ab wann der Preis gelten darf und bis wann der Kunde kündigen kann. Den "
        "Preis selbst geben Sie im Tarif frei.",
        _emergency_price,
        for_networks=True,
    ),
    Kind.REVIEW_REQUESTED: Occurrence(
        "Verlangen zugegangen am",
        "Alle zwei Monate möglich; die Antwort ist in zwei Wochen fällig.",
        _review_requested,
    ),
    Kind.REVIEW_GRANTED: Occurrence(
        "Antwort zugegangen am", "Schließt die Überprüfung ab.", _review_granted
    ),
    Kind.REVIEW_REFUSED: Occurrence(
        "Antwort zugegangen am", "Der Kunde kann dann vier Wochen lang kündigen.", _review_refused
    ),
    Kind.EMERGENCY_ENDED: Occurrence(
        "Aufgehoben am",
        "Sechs Wochen danach ist der Preis zu senken.",
        _emergency_ended,
        for_networks=True,
    ),
}
