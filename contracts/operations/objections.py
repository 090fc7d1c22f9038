"""A customer objects to a price, insists on it, and is billed the earlier price."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from contracts.dates import objections
from contracts.dates.rules import Ruling
from contracts.models import Contract, Deadline, Event
from contracts.operations import guards
from contracts.operations.conditions import NothingChanges, announced, apply_conditions
from contracts.operations.recording import record_event, set_deadline
from contracts.queries.finding import conditions_on
from contracts.queries.objections import has_lapsed, latest_objection, reach_of, reference_prices
from core import german
from core.errors import Refused
from core.models import Actor

Kind = Event.Kind


def objection_leads_to(
    contract: Contract, day: date, accepted_until: date | None = None
) -> tuple[Ruling, Ruling]:
    """The day whose prices would stand, with those prices, and the day of lapse."""
    reach = reach_of(contract, day, accepted_until)
    since, on = reach.day, min(day, contract.supply_end or day)
    prices = list(reference_prices(contract, since, on))
    first_day = contract.fixed_prices_from
    if reach.is_early and first_day and first_day > since and not any(p[2] for p in prices):
        since, prices = first_day, list(reference_prices(contract, first_day, on))
    figures = "; ".join(f"{label}: {text or 'nicht gespeichert'}" for _, label, text in prices)
    explanation = (
        f"{reach.explanation} Ist die Preisänderungsklausel unwirksam, gelten höchstens die Preise "
        f"vom {german.day(since)} oder spätere, die niedriger sind. {figures}."
    )
    return Ruling(since, explanation), objections.lapse(day, is_early=reach.is_early)


@transaction.atomic
def record_objection(
    contract: Contract,
    *,
    day: date,
    today: date,
    actor: Actor,
    accepted_until: date | None = None,
    note: str = "",
) -> Event:
    """Keeps the day and what would follow. The bill stays as it is until it is upheld."""
    guards.lock(contract, *guards.CONCLUDED)
    guards.require_past(day, today, field="day")
    if day < (contract.signed_on or contract.fixed_prices_from or day):
        raise guards.ImpossibleDate("Der Tag liegt vor dem Beginn des Vertrags.", field="day")
    if (earlier := latest_objection(contract)) and _is_pending(earlier, day):
        raise guards.ImpossibleStep(
            f"Der {earlier} gilt noch und reicht weiter zurück. Erfassen Sie das neue Schreiben "
            "bitte als Bekräftigung."
        )
    ruling, lapse = objection_leads_to(contract, day, accepted_until)
    event = record_event(contract, Kind.PRICE_OBJECTION, day, ruling, actor=actor, note=note)
    set_deadline(event, Deadline.Kind.OBJECTION_LAPSES, lapse)
    return event


def _is_pending(objection: Event, on: date) -> bool:
    """An objection to a clause that has been replaced since says nothing about the new one."""
    replaced = objection.contract.events.filter(
        kind=Kind.CLAUSE_REPLACED, revoked_on=None, effective_on__range=(objection.day, on)
    )
    return not has_lapsed(objection, on) and not replaced.exists()


def _standing_objection(contract: Contract, on: date) -> Event:
    objection = latest_objection(contract)
    if objection is None or objection.day > on:
        raise guards.ImpossibleStep("Bis zu diesem Tag ist kein Widerspruch erfasst.")
    if has_lapsed(objection, on):
        raise guards.ImpossibleStep(
            f"{objection.deadlines.get().explanation} Diese Frist ist abgelaufen. Ein neuer "
            "Widerspruch reicht wieder drei Jahre zurück."
        )
    return objection


@transaction.atomic
def renew_objection(
    contract: Contract, *, day: date, today: date, actor: Actor, note: str = ""
) -> Event:
    guards.lock(contract, *guards.CONCLUDED)
    guards.require_past(day, today, field="day")
    objection = _standing_objection(contract, day)
    objection.deadlines.update(done_on=day)
    explanation = f"Der Kunde hält rechtzeitig am {objection} fest; er verfällt nicht."
    return record_event(contract, Kind.OBJECTION_RENEWED, day, explanation, actor=actor, note=note)


@transaction.atomic
def uphold_objection(
    contract: Contract,
    *,
    components: Collection[str],
    first_day: date,
    today: date,
    actor: Actor,
    note: str = "",
) -> Event:
    """From `first_day`, bills those components at no more than the objection leaves standing.

    That lasts until their clause is replaced or the contract changes its tariff.
    """
    guards.lock(contract, *guards.CONCLUDED)
    objection = _standing_objection(contract, today)
    guards.require_during(contract, first_day, field="first_day")
    since = objection.effective_on
    assert since
    prices = {
        code: (label, text)
        for code, label, text in reference_prices(contract, since, max(since, first_day))
    }
    if not components or not set(components) <= set(prices):
        raise Refused("Bitte wählen Sie die betroffenen Preise.", field="components")
    if unknown := [prices[code][0] for code in components if not prices[code][1]]:
        raise Refused(
            f"Für {german.listed(unknown)} ist zum {german.day(since)} kein Preis dieser Klausel "
            "gespeichert. Tragen Sie den damaligen Preis unter „Preis vereinbaren“ ein.",
            field="components",
        )
    now = conditions_on(contract, first_day)
    codes = {*components, *(now.capped_prices.split() if now.capped_since == since else ())}
    changes = {"capped_since": since, "capped_prices": " ".join(sorted(codes))}
    if not (previous := apply_conditions(contract, first_day, changes, field="first_day")):
        raise NothingChanges("Das ist schon so festgesetzt.", field="components")
    objection.deadlines.update(done_on=today)
    figures = "; ".join(f"{prices[code][0]}: {prices[code][1]}" for code in components)
    change = f"Wir berechnen höchstens diese Preise aus dem Preisblatt. {figures}."
    ruling = Ruling(
        first_day,
        f"Dem Widerspruch vom {german.day(objection.day)} wird stattgegeben. Erhöhungen nach dem "
        f"{german.day(since)} bleiben außer Betracht; Senkungen gelten weiter.",
    )
    kind = Kind.OBJECTION_UPHELD
    return announced(contract, kind, today, change, ruling, previous, note, today, actor)
