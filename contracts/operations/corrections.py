"""Mending what was entered wrongly, and the records beside a contract."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q

from contracts.facts import TakeoverFacts
from contracts.models import AgreedPrice, Conditions, Contract, Deadline, Easement, Takeover
from contracts.operations import guards
from contracts.operations.conditions import apply_conditions
from contracts.operations.deadlines import refresh_at
from contracts.operations.handovers import follow_corrected_days
from contracts.operations.own_clauses import settle_values
from contracts.operations.running import check_takeover
from contracts.operations.supply_dates import changing_supply_dates
from contracts.queries.finding import conditions_on
from contracts.queries.loading import original_terms
from contracts.queries.prices import components_of
from contracts.queries.wording import conditions_in_words
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.periods import DAY

State = Contract.State

_ALWAYS = (
    "owner_consent_on",
    "individual_agreement",
    "seasonal_profile",
    "expected_kwh",
    "order_number",
)
_WORDED = ("role", "first_term_end", "ordinance_as_of")
_SUPPLY = ("supply_start", "fixed_prices_from", "supply_end")


def editable_fields(contract: Contract) -> list[str]:
    """What a signed text prints changes only by amendment. An imported contract has none."""
    names = list(_ALWAYS)
    if contract.state == State.DRAFT:
        return [*names, *_WORDED, "agreed_start"]
    if contract.state not in guards.CONCLUDED:
        return names
    if contract.origin == Contract.Origin.IMPORT:
        names += [*_WORDED, "signed_on"]
    if contract.customer.is_consumer:
        names += ["instructed_on", "early_start_requested"]
    return [*names, *_SUPPLY] if contract.supply_start else [*names, "fixed_prices_from"]


@transaction.atomic
def correct_contract(contract: Contract, changes: Mapping[str, Any], *, today: date) -> Contract:
    guards.lock(contract)
    changes = dict(changes)
    if "supply_start" in changes and changes["supply_start"] is None:
        raise Refused("Der Lieferbeginn darf nicht fehlen.", field="supply_start")
    if "supply_start" in changes or "fixed_prices_from" in changes:
        early = contract.fixed_prices_from != contract.supply_start
        own = changes.get("fixed_prices_from", contract.fixed_prices_from if early else None)
        changes["fixed_prices_from"] = own or changes.get("supply_start", contract.supply_start)
    changes = {name: value for name, value in changes.items() if getattr(contract, name) != value}
    if closed := set(changes) - set(editable_fields(contract)):
        raise guards.ImpossibleStep(
            f"Im Status „{contract.get_state_display()}“ lässt sich das nicht mehr ändern.",
            field=min(closed),
        )
    for name, first_day in _billed_days_touched(contract, changes):
        guards.require_uninvoiced(contract, first_day, field=name)
    with changing_supply_dates(contract, today):
        for name, value in changes.items():
            setattr(contract, name, value)
        _check_corrected(contract, set(changes), today)
        if contract.state in guards.CONCLUDED:
            start, end = contract.supply_start, contract.supply_end
            contract.state = guards.state_by_dates(start, end, today)
        contract.save()
    if contract.state == State.DRAFT:
        settle_values(contract, today)
    refresh_at([contract.supply_point_id], today)
    if changes.keys() & set(_SUPPLY):
        follow_corrected_days(contract, today)
    return contract


def _billed_days_touched(
    contract: Contract, changes: Mapping[str, Any]
) -> Iterator[tuple[str, date]]:
    for name in set(_SUPPLY) & set(changes):
        first = min(day for day in (getattr(contract, name), changes[name]) if day)
        yield name, first + DAY if name == "supply_end" else first


def _check_corrected(contract: Contract, changed: set[str], today: date) -> None:
    for name in changed & {"signed_on", "instructed_on", "owner_consent_on"}:
        if day := getattr(contract, name):
            guards.require_past(day, today, field=name)
    if "agreed_start" in changed and contract.agreed_start is None:
        raise Refused("Der Lieferbeginn darf nicht fehlen.", field="agreed_start")
    start = contract.supply_start or contract.agreed_start
    if changed & {"first_term_end", "agreed_start"}:
        guards.check_dates(supply_start=start, first_term_end=contract.first_term_end)
        guards.require_term_to_end(original_terms(contract), contract.first_term_end)
    guards.check_dates(
        supply_start=contract.supply_start or contract.fixed_prices_from,
        supply_end=contract.supply_end,
        fixed_prices_from=contract.fixed_prices_from,
    )
    if moved := changed & {*_SUPPLY, "agreed_start"}:
        guards.require_free(contract, field=max(moved))
        if takeover := Takeover.objects.filter(contract=contract).first():
            _check_takeover(contract, TakeoverFacts(takeover.billed_until))


@transaction.atomic
def correct_conditions(row: Conditions, values: Mapping[str, Any], *, actor: Actor) -> None:
    """For a draft, or for a figure that was typed or imported wrongly. Later rows follow."""
    contract = row.contract
    guards.lock(contract, State.DRAFT, *guards.CONCLUDED)
    before = conditions_in_words(conditions_on(contract, row.valid_from))
    if apply_conditions(contract, row.valid_from, values, correction=True):
        after = conditions_in_words(conditions_on(contract, row.valid_from))
        changes = "; ".join(
            f"{n}: {before[n]} → {after[n]}" for n in after if before[n] != after[n]
        )
        audit.record(actor, contract, f"{row} berichtigt. {changes}")


@transaction.atomic
def save_agreed_price(price: AgreedPrice, *, actor: Actor) -> AgreedPrice:
    contract = price.contract
    guards.lock(contract, State.DRAFT, *guards.CONCLUDED)
    component = components_of(contract).get(price.component)
    if component is None or price.variant not in ("", *component.variants):
        raise Refused("Diesen Preis gibt es im Tarif des Vertrags nicht.", field="row")
    if price.is_base and not component.has_own_base:
        raise Refused("Den Basispreis dieses Preises legt der Tarif fest.", field="row")
    if price.price < 0 and component.kind != "percent":
        raise Refused("Der Preis kann nicht negativ sein.", field="price")
    if price.valid_until and price.valid_until < price.valid_from:
        raise guards.ImpossibleDate("Das Ende liegt vor dem Beginn.", field="valid_until")
    others = contract.agreed_prices.exclude(pk=price.pk or 0).filter(
        Q(valid_until=None) | Q(valid_until__gte=price.valid_from),
        Q(variant__in=["", price.variant]) if price.variant else Q(),
        component=price.component,
        is_base=price.is_base,
        valid_from__lte=price.valid_until or date.max,
    )
    if other := others.first():
        raise guards.Overlap(
            f"Für {component.label} ist ab dem {german.day(other.valid_from)} schon ein Preis "
            "vereinbart. Bitte beenden Sie ihn zuerst.",
            field="valid_from",
        )
    if first_day := _first_repriced_day(price):
        guards.require_uninvoiced(contract, first_day, field="valid_from")
    price.save()
    audit.record(actor, contract, f"Preis vereinbart: {price}, {german.number(price.price)}")
    return price


def _first_repriced_day(price: AgreedPrice) -> date | None:
    """Ending a price after the billed days leaves those days as they were."""
    old = AgreedPrice.objects.filter(pk=price.pk).first() if price.pk else None
    if old is None:
        return price.valid_from
    if any(
        getattr(old, n) != getattr(price, n)
        for n in ("component", "variant", "price", "valid_from", "is_base")
    ):
        return min(old.valid_from, price.valid_from)
    if old.valid_until == price.valid_until:
        return None
    return min(day for day in (old.valid_until, price.valid_until) if day) + DAY


@transaction.atomic
def delete_agreed_price(price: AgreedPrice, *, actor: Actor) -> None:
    guards.lock(price.contract, State.DRAFT, *guards.CONCLUDED)
    guards.require_uninvoiced(price.contract, price.valid_from)
    audit.record(actor, price.contract, f"Vereinbarten Preis entfernt: {price}")
    price.delete()


@transaction.atomic
def set_takeover(contract: Contract, facts: TakeoverFacts, *, actor: Actor) -> None:
    guards.lock(contract, *guards.CONCLUDED)
    guards.require_uninvoiced(contract, date.min)
    _check_takeover(contract, facts)
    Takeover.objects.update_or_create(contract=contract, defaults=asdict(facts))
    audit.record(actor, contract, "Übernahme aus dem Altsystem geändert")


def _check_takeover(contract: Contract, facts: TakeoverFacts) -> None:
    if contract.fixed_prices_from is None:
        raise guards.ImpossibleStep("Die Lieferung hat noch nicht begonnen.")
    check_takeover(facts, contract.fixed_prices_from, contract.supply_end)


@transaction.atomic
def save_easement(easement: Easement, *, today: date) -> Easement:
    latest = date.min
    for name in ("requested_on", "applied_on", "registered_on", "cancelled_on"):
        if day := getattr(easement, name):
            guards.require_past(day, today, field=name)
            if day < latest:
                message = f"Das liegt vor dem vorigen Schritt am {german.day(latest)}."
                raise guards.ImpossibleDate(message, field=name)
            latest = day
    easement.save()
    Deadline.objects.filter(
        contract__supply_point=easement.supply_point, kind=Deadline.Kind.EASEMENT
    ).update(done_on=easement.applied_on or easement.registered_on)
    return easement
