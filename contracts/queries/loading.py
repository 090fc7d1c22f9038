"""Contracts as plain values, in a number of queries that does not depend on how many."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields
from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef

from contracts.facts import AgreedPriceFacts, ConditionFacts, ContractFacts, TakeoverFacts
from contracts.models import (
    AgreedPrice,
    Amendment,
    Conditions,
    Contract,
    Takeover,
    TemplateVersion,
)
from contracts.terms import Terms
from contracts.wording import checks
from customers.models import Estate

_OF_THE_BUILDING = ("building_type", "heated_area", "dwellings")
"""Where the conditions leave one of these open, the supply point's counts."""


def load_facts(contract_ids: Iterable[int]) -> dict[int, ContractFacts]:
    ids = list(contract_ids)
    insolvencies = Estate.objects.filter(kind=Estate.Kind.INSOLVENCY)
    rows = list(
        Contract.objects.filter(pk__in=ids)
        .order_by("pk")
        .values(
            *("id", "number", "customer_id", "supply_point_id", "state", "role"),
            *("supply_start", "supply_end", "fixed_prices_from", "seasonal_profile_id"),
            *("template_version_id", "own_values"),
            network_id=F("supply_point__network_id"),
            supplier_id=F("supply_point__network__supplier_id"),
            **{name: F(f"supply_point__{name}") for name in _OF_THE_BUILDING},
            insolvent=Exists(insolvencies.filter(customer=OuterRef("customer"))),
        )
    )
    insolvent = insolvencies.filter(customer__in={r["customer_id"] for r in rows if r["insolvent"]})
    openings: defaultdict[int, list[date]] = defaultdict(list)
    for customer_id, day in insolvent.order_by("day").values_list("customer", "day"):
        openings[customer_id] += [day] if day else []
    bases = template_terms({row["template_version_id"] for row in rows})
    amendments = amendments_of(ids)
    conditions = _grouped(Conditions, ids, ConditionFacts)
    prices = _grouped(AgreedPrice, ids, AgreedPriceFacts)
    takeovers = _grouped(Takeover, ids, TakeoverFacts)
    return {
        (pk := row["id"]): ContractFacts(
            id=pk,
            number=row["number"],
            customer_id=row["customer_id"],
            supply_point_id=row["supply_point_id"],
            network_id=row["network_id"],
            supplier_id=row["supplier_id"],
            state=row["state"],
            is_tenant=row["role"] == Contract.Role.TENANT,
            supply_start=row["supply_start"],
            supply_end=row["supply_end"],
            fixed_prices_from=row["fixed_prices_from"],
            seasonal_profile_id=row["seasonal_profile_id"],
            conditions=tuple(
                ConditionFacts(
                    **own | {n: row[n] for n in _OF_THE_BUILDING if own[n] in (None, "")}
                )
                for own in conditions[pk]
            ),
            agreed_prices=tuple(AgreedPriceFacts(**price) for price in prices[pk]),
            takeover=TakeoverFacts(**takeovers[pk][0]) if pk in takeovers else None,
            dated_terms=dated_terms(
                bases[row["template_version_id"]], row["own_values"], amendments[pk]
            ),
            insolvencies=tuple(openings[row["customer_id"]]),
        )
        for row in rows
    }


def _grouped(model: Any, ids: Collection[int], shape: Any) -> defaultdict[int, list[Any]]:
    names = [field.name for field in fields(shape)]
    grouped = defaultdict(list)
    for row in model.objects.filter(contract__in=ids).values("contract_id", *names):
        grouped[row.pop("contract_id")].append(row)
    return grouped


def template_terms(version_ids: Collection[int]) -> dict[int, Terms]:
    versions = TemplateVersion.objects.filter(pk__in=version_ids).values_list("pk", "values")
    return {pk: Terms().changed(values) for pk, values in versions}


def amendments_of(contract_ids: Collection[int]) -> defaultdict[int, list[Amendment]]:
    grouped = defaultdict(list)
    for amendment in Amendment.objects.filter(contract__in=contract_ids).defer("text"):
        grouped[amendment.contract_id].append(amendment)
    return grouped


def dated_terms(
    base: Terms, own_values: Mapping[str, Any], amendments: Sequence[Amendment]
) -> tuple[tuple[date, Terms], ...]:
    steps = [(date.min, base.changed(own_values))]
    for amendment in amendments:
        if amendment.values:
            steps.append((amendment.valid_from, steps[-1][1].changed(amendment.values)))
    return tuple(steps)


def facts_of(contract: Contract) -> ContractFacts:
    return load_facts([contract.pk])[contract.pk]


def original_terms(contract: Contract) -> Terms:
    """As concluded, without amendments."""
    return Terms().changed(contract.template_version.values).changed(contract.own_values)


def terms_of(contract: Contract, on: date | None = None) -> Terms:
    """The terms that bind the customer on that day; without one, with every amendment."""
    return binding(contract, worded_terms(contract, on))


def binding(contract: Contract, terms: Terms) -> Terms:
    """Drops what deviates from the ordinance, unless an individual agreement is recorded (§ 1 (3)).

    The periods of a contract that was concluded elsewhere count as they are stated.
    """
    if terms.ordinance == "none" or contract.individual_agreement.strip():
        return terms
    if contract.origin in (Contract.Origin.WRITTEN, Contract.Origin.DRAWING):
        terms = checks.within_the_periods(terms)
    return checks.without_exclusions(terms)


def worded_terms(contract: Contract, on: date | None = None) -> Terms:
    """The terms as text and amendments state them, whether or not they bind."""
    terms = original_terms(contract)
    for amendment in contract.amendments.all():  # which a page may have prefetched
        if on is None or amendment.valid_from <= on:
            terms = terms.changed(amendment.values)
    return terms
