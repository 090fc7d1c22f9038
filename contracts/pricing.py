"""A contract's prices. Only here do its conditions, meters and agreed prices meet a tariff."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import groupby

from contracts.facts import AgreedPriceFacts, ConditionFacts, ContractFacts
from core.periods import Period
from meters.consumption import Metering
from tariffs.engine.application import Situation
from tariffs.engine.book import PriceBook
from tariffs.engine.pricing import price_contract
from tariffs.engine.quantities import Quantity
from tariffs.engine.stretches import AgreedPrice, Blocker, Meter, Pricing


def prices_over(
    contract: ContractFacts, days: Period, books: Mapping[int, PriceBook], metering: Metering
) -> Pricing:
    """Prices per kWh and per m³ are cut to the days of supply; fixed prices are not."""
    pricing = _all_prices(contract, days, books, metering)
    supplied = contract.supplied.overlap(days) if contract.supplied else None
    if supplied == days:
        return pricing
    in_supply = _all_prices(contract, supplied, books, metering) if supplied else Pricing(())
    return replace(
        pricing,
        stretches=(
            *(stretch for stretch in pricing.stretches if not stretch.is_metered),
            *(stretch for stretch in in_supply.stretches if stretch.is_metered),
        ),
        blockers=(
            *(blocker for blocker in pricing.blockers if not _is_about_usage(blocker, books)),
            *in_supply.blockers,
        ),
    )


def prices_on(
    book: PriceBook,
    conditions: ConditionFacts,
    day: date,
    *,
    meters: Sequence[Meter],
    agreed: Sequence[AgreedPriceFacts],
    list_day: date | None = None,
) -> Pricing:
    """What these conditions cost on one day, whether or not heat is supplied on it.

    `list_day` takes the price list from another day than the meters and the agreed prices.
    """
    on = Period(list_day or day, list_day or day)
    own = [
        replace(price, valid_from=min(price.valid_from, on.first), valid_until=None)
        for price in _agreed(agreed)
        if day in price.period
    ]
    there = [replace(meter, period=on) for meter in meters if day in meter.period]
    return _price(book, [_situation(conditions, on, book)], there, own)


def meters_of(metering: Metering, days: Period) -> list[Meter]:
    return [
        Meter(part, meter.size, meter.number, meter.medium)
        for meter in metering.meters
        if (part := meter.days.overlap(days))
    ]


def _situation(conditions: ConditionFacts, days: Period, book: PriceBook) -> Situation:
    """Without what the tariff never asks for, so that more contracts share one pricing."""
    asked = _edition_of(book).quantities
    return Situation(
        period=days,
        version_id=conditions.tariff_version_id,
        capacity_kw=conditions.capacity_kw,
        hot_water_kw=conditions.hot_water_kw,
        return_temperature=conditions.return_temperature,
        building_type=conditions.building_type,
        heated_area=conditions.heated_area if Quantity.AREA in asked else None,
        dwellings=conditions.dwellings if Quantity.DWELLINGS in asked else None,
        flow=conditions.flow if Quantity.FLOW in asked else None,
        return_factor=conditions.return_factor,
        capped_since=conditions.capped_since,
        capped_prices=tuple(conditions.capped_prices.split()),
    )


def _agreed(prices: Sequence[AgreedPriceFacts]) -> list[AgreedPrice]:
    return [
        AgreedPrice(
            p.component, p.variant, p.price, p.valid_from, p.valid_until, p.reason, p.is_base
        )
        for p in prices
    ]


def _all_prices(
    contract: ContractFacts, days: Period, books: Mapping[int, PriceBook], metering: Metering
) -> Pricing:
    meters, agreed = meters_of(metering, days), _agreed(contract.agreed_prices)
    parts = []
    for tariff_id, stretches in groupby(contract.stretches(days), lambda pair: pair[1].tariff_id):
        situations = [
            _situation(conditions, part, books[tariff_id]) for part, conditions in stretches
        ]
        own = [_carried_over(price, contract, tariff_id, books) for price in agreed]
        parts.append(_price(books[tariff_id], situations, meters, own))
    return Pricing(
        tuple(stretch for part in parts for stretch in part.stretches),
        tuple(blocker for part in parts for blocker in part.blockers),
        tuple(warning for part in parts for warning in part.warnings),
        tuple(warning for part in parts for warning in part.tariff_warnings),
    )


def _carried_over(
    price: AgreedPrice, contract: ContractFacts, tariff_id: int, books: Mapping[int, PriceBook]
) -> AgreedPrice:
    """With the sense that it had, if the contract was on another tariff when it began."""
    then = contract.conditions_on(price.valid_from)
    if then.tariff_id == tariff_id or then.tariff_id not in books:
        return price
    version = books[then.tariff_id].version_for(then.tariff_version_id, price.valid_from)
    component = version.terms.find(price.component)
    return replace(price, sense=component.sense) if component else price


@dataclass(eq=False)
class _Edition:
    """Stands for a price book as long as loading it again gives the same one."""

    book: PriceBook
    quantities: set[Quantity]


_editions: dict[int, _Edition] = {}


def _edition_of(book: PriceBook) -> _Edition:
    edition = _editions.get(book.id)
    if edition is None or (edition.book is not book and edition.book != book):
        components = (one for version in book.versions for one in version.terms.components)
        quantities = {quantity for one in components for quantity in one.quantities}
        edition = _editions[book.id] = _Edition(book, quantities)
    edition.book = book
    return edition


def _price(
    book: PriceBook,
    situations: Sequence[Situation],
    meters: Sequence[Meter],
    agreed: Sequence[AgreedPrice],
) -> Pricing:
    """Many contracts are alike but for their meter's number, which only a blocker mentions."""
    edition = _edition_of(book)
    nameless = tuple(Meter(meter.period, meter.size, "", meter.medium) for meter in meters)
    pricing = _remembered(edition, tuple(situations), nameless, tuple(agreed))
    if any(blocker.remedy == "meter" for blocker in pricing.blockers):
        return price_contract(book, situations, meters=meters, agreed=agreed)
    return pricing


@lru_cache(maxsize=2048)
def _remembered(
    edition: _Edition,
    situations: tuple[Situation, ...],
    meters: tuple[Meter, ...],
    agreed: tuple[AgreedPrice, ...],
) -> Pricing:
    return price_contract(edition.book, situations, meters=meters, agreed=agreed)


def _is_about_usage(blocker: Blocker, books: Mapping[int, PriceBook]) -> bool:
    if blocker.version_id is None:
        return False
    terms = books[blocker.tariff_id].version(blocker.version_id).terms
    component = terms.find(blocker.component)
    return component is not None and component.kind in ("energy", "water")
