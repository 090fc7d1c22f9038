"""A contract's prices over some days, across every tariff that it had in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from itertools import groupby

from billing import content
from contracts.facts import ContractFacts
from core.periods import Period
from meters.consumption import Metering
from tariffs.engine.book import PriceBook, PriceNote
from tariffs.engine.pricing import AgreedPrice, Blocker, Meter, Pricing, Situation, price_contract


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
            *(stretch for stretch in pricing.stretches if stretch.kind == "fixed"),
            *(stretch for stretch in in_supply.stretches if stretch.kind != "fixed"),
        ),
        blockers=(
            *(blocker for blocker in pricing.blockers if not _is_about_usage(blocker, books)),
            *in_supply.blockers,
        ),
    )


def _all_prices(
    contract: ContractFacts, days: Period, books: Mapping[int, PriceBook], metering: Metering
) -> Pricing:
    meters = [Meter(part, meter.size, meter.number) for meter, part in metering.during(days)]
    agreed = [
        AgreedPrice(p.component, p.variant, p.price, p.valid_from, p.valid_until, p.reason)
        for p in contract.agreed_prices
    ]
    has_water = bool(metering.during(days, water=True))
    parts = []
    for tariff_id, stretches in groupby(contract.stretches(days), lambda pair: pair[1].tariff_id):
        situations = [
            Situation(
                period=part,
                version_id=conditions.tariff_version_id,
                capacity_kw=conditions.capacity_kw,
                hot_water_kw=conditions.hot_water_kw,
                return_temperature=conditions.return_temperature,
                building_type=conditions.building_type,
            )
            for part, conditions in stretches
        ]
        parts.append(_price(books[tariff_id], situations, meters, agreed, has_water))
    return Pricing(
        tuple(stretch for part in parts for stretch in part.stretches),
        tuple(blocker for part in parts for blocker in part.blockers),
        tuple(warning for part in parts for warning in part.warnings),
    )


@dataclass(eq=False)
class _Edition:
    """Stands for a price book as long as loading it again gives the same one."""

    book: PriceBook


_editions: dict[int, _Edition] = {}


def _price(
    book: PriceBook,
    situations: Sequence[Situation],
    meters: Sequence[Meter],
    agreed: Sequence[AgreedPrice],
    water: bool,
) -> Pricing:
    """Many contracts are alike but for their meter's number, which only a blocker mentions."""
    edition = _editions.get(book.id)
    if edition is None or (edition.book is not book and edition.book != book):
        edition = _editions[book.id] = _Edition(book)
    edition.book = book
    nameless = tuple(Meter(meter.period, meter.size) for meter in meters)
    pricing = _remembered(edition, tuple(situations), nameless, tuple(agreed), water)
    if any(blocker.remedy == "meter" for blocker in pricing.blockers):
        return price_contract(book, situations, meters=meters, agreed=agreed, water=water)
    return pricing


@lru_cache(maxsize=2048)
def _remembered(
    edition: _Edition,
    situations: tuple[Situation, ...],
    meters: tuple[Meter, ...],
    agreed: tuple[AgreedPrice, ...],
    water: bool,
) -> Pricing:
    return price_contract(edition.book, situations, meters=meters, agreed=agreed, water=water)


def _is_about_usage(blocker: Blocker, books: Mapping[int, PriceBook]) -> bool:
    if blocker.version_id is None:
        return False
    terms = books[blocker.tariff_id].version(blocker.version_id).terms
    component = terms.find(blocker.component)
    return component is not None and component.kind != "fixed"


@lru_cache(maxsize=2048)
def frozen_note(note: PriceNote) -> content.PriceNote:
    """A copy in the invoice's own stored format, which outlives changes to the price engine."""
    inputs = tuple(
        content.PriceInput(one.symbol, one.label, one.window, one.value, one.base, one.is_fuel)
        for one in note.inputs
    )
    values = {field.name: getattr(note, field.name) for field in fields(content.PriceNote)}
    return content.PriceNote(**{**values, "inputs": inputs})
