"""A contract's own prices: its estimate, and which of them changed on a day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Max

from contracts.estimate import Estimate, estimate
from contracts.facts import AgreedPriceFacts, ConditionFacts
from contracts.models import Contract
from contracts.pricing import meters_of, prices_on
from contracts.queries.loading import facts_of, load_facts
from core.media import Medium
from core.periods import Period
from meters.loading import load_meters
from tariffs.engine.book import PriceBook, PriceNote
from tariffs.engine.rates import Vat, VatRates
from tariffs.engine.sheet import net_and_gross
from tariffs.engine.stretches import Meter
from tariffs.engine.terms import Component
from tariffs.models import Price, Tariff
from tariffs.queries import load_book, load_books
from tariffs.reference.queries import vat_rates


@dataclass(frozen=True, slots=True)
class NewPrice:
    note: PriceNote
    net: Decimal
    gross: Decimal
    vat_rate: Decimal
    is_gross: bool


@dataclass(frozen=True, slots=True)
class PriceChange:
    notes: tuple[PriceNote, ...]
    price_ids: tuple[int, ...]
    taxes: Mapping[str, tuple[Vat, bool]] = field(default_factory=dict)
    """By component: its VAT, and whether its prices include it."""

    def figures(self, vat: VatRates, day: date) -> Iterator[NewPrice]:
        for note in self.notes:
            kind, is_gross = self.taxes.get(note.component, (Vat.HEAT, False))
            rate = vat.of(kind).on(day)
            net, gross = net_and_gross(note.price, note.unit, rate, is_gross=is_gross)
            yield NewPrice(note, net, gross, rate, is_gross)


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


def _meters(supply_point_ids: Sequence[int], day: date) -> dict[int, list[Meter]]:
    days = Period(day, day)
    return {pk: meters_of(one, days) for pk, one in load_meters(supply_point_ids, days).items()}


def estimate_for(
    conditions: ConditionFacts,
    supply_point_id: int,
    day: date,
    *,
    kwh: int | None,
    instalments: int,
    agreed: Sequence[AgreedPriceFacts] = (),
) -> Estimate:
    """At the prices of `day`, or at the last that were released in full before it."""
    return estimate(
        load_book(conditions.tariff_id),
        conditions,
        day,
        use={} if kwh is None else {Medium.HEAT: Decimal(kwh)},
        meters=_meters([supply_point_id], day)[supply_point_id],
        agreed=agreed,
        vat=vat_rates(),
        instalments=instalments,
    )


def estimate_of(contract: Contract, day: date) -> Estimate:
    facts = facts_of(contract)
    return estimate_for(
        facts.conditions_on(day),
        contract.supply_point_id,
        day,
        kwh=contract.expected_kwh,
        instalments=facts.terms_on(day).instalments_per_year,
        agreed=facts.agreed_prices,
    )


def latest_price_change(tariff: Tariff) -> date | None:
    released = Price.objects.filter(version__tariff=tariff, state=Price.State.RELEASED)
    return released.aggregate(day=Max("valid_from"))["day"]


def price_changes(
    contracts: Sequence[Contract], book: PriceBook, day: date
) -> dict[int, PriceChange]:
    """The list prices that each contract pays anew from that day. Others are missing."""
    meters = _meters([contract.supply_point_id for contract in contracts], day)
    changes = {}
    for pk, facts in load_facts(contract.pk for contract in contracts).items():
        own, conditions = meters[facts.supply_point_id], facts.conditions_on(day)
        pricing = prices_on(book, conditions, day, meters=own, agreed=facts.agreed_prices)
        moved = [
            (note, stretch.price_ids)
            for stretch in pricing.stretches
            for note in stretch.notes
            if stretch.price_ids and note.valid_from == day and note.price != note.previous_price
        ]
        if moved:
            ids = sorted({price_id for _, price_ids in moved for price_id in price_ids})
            notes = tuple(dict.fromkeys(note for note, _ in moved))
            taxes = {one.component: (one.vat, one.is_gross) for one in pricing.stretches}
            changes[pk] = PriceChange(notes, tuple(ids), taxes)
    return changes
