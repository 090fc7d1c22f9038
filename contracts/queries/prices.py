"""A contract's own prices: its estimate, and which of them changed on a day."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Max

from contracts.estimate import Estimate, estimate, price_day
from contracts.facts import ConditionFacts, ContractFacts
from contracts.models import Contract
from contracts.queries.loading import facts_of, load_facts
from core.periods import Period
from meters.loading import load_meters
from tariffs.engine.book import PriceBook, PriceNote
from tariffs.engine.pricing import AgreedPrice, Meter, Situation, price_contract
from tariffs.engine.terms import Component
from tariffs.models import Price, Tariff
from tariffs.queries import load_book, load_books
from tariffs.reference.queries import heat_vat


@dataclass(frozen=True, slots=True)
class PriceChange:
    notes: tuple[PriceNote, ...]
    price_ids: tuple[int, ...]


def components_of(contract: Contract) -> dict[str, Component]:
    """By code: what any of the contract's tariffs charges, the latest wording winning."""
    books = load_books(contract.conditions.values_list("tariff", flat=True))
    return {
        component.code: component
        for book in books.values()
        for version in book.versions
        for component in version.terms.components
        if component.kind != "once"
    }


def _situation(conditions: ConditionFacts, day: date) -> Situation:
    return Situation(
        Period(day, day),
        version_id=conditions.tariff_version_id,
        capacity_kw=conditions.capacity_kw,
        hot_water_kw=conditions.hot_water_kw,
        return_temperature=conditions.return_temperature,
        building_type=conditions.building_type,
    )


def _meter_sizes(supply_point_ids: Sequence[int], day: date) -> dict[int, list[Decimal | None]]:
    period = Period(day, day)
    return {
        pk: [meter.size for meter, _ in metering.during(period)]
        for pk, metering in load_meters(supply_point_ids, period).items()
    }


def estimate_for(
    conditions: ConditionFacts,
    supply_point_id: int,
    day: date,
    *,
    kwh: int | None,
    instalments: int,
    agreed: Sequence[AgreedPrice] = (),
) -> Estimate:
    """At the prices of `day`, or at the last that were released in full before it."""
    book = load_book(conditions.tariff_id)
    priced_on = price_day(book, conditions.tariff_version_id, day)
    own = [
        AgreedPrice(p.component, p.variant, p.price, priced_on) for p in agreed if day in p.period
    ]
    return estimate(
        book,
        _situation(conditions, priced_on),
        kwh=kwh,
        meter_sizes=_meter_sizes([supply_point_id], day)[supply_point_id],
        vat_rate=heat_vat().on(day),
        instalments=instalments,
        agreed=own,
    )


def _agreed(facts: ContractFacts) -> list[AgreedPrice]:
    return [AgreedPrice(**asdict(price)) for price in facts.agreed_prices]


def estimate_of(contract: Contract, day: date) -> Estimate:
    facts = facts_of(contract)
    return estimate_for(
        facts.conditions_on(day),
        contract.supply_point_id,
        day,
        kwh=contract.expected_kwh,
        instalments=facts.terms_on(day).instalments_per_year,
        agreed=_agreed(facts),
    )


def latest_price_change(tariff: Tariff) -> date | None:
    released = Price.objects.filter(version__tariff=tariff, state=Price.State.RELEASED)
    return released.aggregate(day=Max("valid_from"))["day"]


def price_changes(
    contracts: Sequence[Contract], book: PriceBook, day: date
) -> dict[int, PriceChange]:
    """The list prices that each contract pays anew from that day. Others are missing."""
    sizes = _meter_sizes([contract.supply_point_id for contract in contracts], day)
    changes = {}
    for pk, facts in load_facts(contract.pk for contract in contracts).items():
        pricing = price_contract(
            book,
            [_situation(facts.conditions_on(day), day)],
            meters=[Meter(Period(day, day), size) for size in sizes[facts.supply_point_id]],
            agreed=_agreed(facts),
        )
        moved = [
            (note, stretch.price_ids)
            for stretch in pricing.stretches
            for note in stretch.notes
            if stretch.price_ids and note.valid_from == day and note.price != note.previous_price
        ]
        if moved:
            ids = sorted({price_id for _, price_ids in moved for price_id in price_ids})
            changes[pk] = PriceChange(tuple(dict.fromkeys(note for note, _ in moved)), tuple(ids))
    return changes
