"""The prices that one contract pays."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from contracts.estimate import price_day
from contracts.models import Contract
from contracts.pricing import meters_of, prices_on
from contracts.queries import facts_of
from core.periods import Period
from meters.loading import load_meters
from portal.insight import reasons
from tariffs.engine.book import PriceNote
from tariffs.engine.sheet import gross_price
from tariffs.engine.stretches import Stretch
from tariffs.queries import load_books
from tariffs.reference.queries import heat_vat

_PURPOSES = {
    "fixed": "Fällt unabhängig vom Verbrauch an.",
    "energy": "Fällt für die Wärme an, die Sie verbrauchen.",
    "water": "Fällt für Heizwasser an, das Sie dem Netz entnehmen.",
}


@dataclass(frozen=True, slots=True)
class Reason:
    note: PriceNote
    story: list[str]
    influences: list[str]


@dataclass(frozen=True, slots=True)
class OwnPrice:
    stretch: Stretch
    purpose: str
    gross: Decimal
    gross_a_year: Decimal | None
    reasons: list[Reason]
    next_change: date | None


@dataclass(frozen=True, slots=True)
class OwnPrices:
    tariff: str
    day: date
    vat_rate: Decimal
    prices: list[OwnPrice]
    is_outdated: bool
    """An adjustment is due, but its prices are not released: these are the ones before it."""
    is_incomplete: bool


def prices_of(contract: Contract, today: date) -> OwnPrices:
    wanted = min(max(today, contract.supply_start or today), contract.supply_end or date.max)
    facts = facts_of(contract)
    conditions = facts.conditions_on(wanted)
    books = load_books([conditions.tariff_id])
    book = books[conditions.tariff_id]
    day = price_day(book, conditions.tariff_version_id, wanted)
    point, on = contract.supply_point_id, Period(wanted, wanted)
    meters = meters_of(load_meters([point], on)[point], on)
    agreed = facts.agreed_prices
    pricing = prices_on(book, conditions, wanted, meters=meters, agreed=agreed, list_day=day)
    terms = book.version_for(conditions.tariff_version_id, day).terms
    vat = heat_vat().on(wanted)

    def own(stretch: Stretch) -> OwnPrice:
        component = terms.find(stretch.component)
        is_listed = component and stretch.price_ids and day == wanted and contract.is_running
        repeats = stretch.kind != "fixed" or stretch.annual_amount == stretch.price
        return OwnPrice(
            stretch=stretch,
            purpose=_PURPOSES[stretch.kind],
            gross=gross_price(stretch.price, vat),
            gross_a_year=None if repeats else gross_price(stretch.annual_amount, vat),
            reasons=[
                Reason(note, reasons.story_of(note), [reasons.influence(i) for i in note.inputs])
                for note in stretch.notes
            ],
            next_change=component.next_adjustment(day) if component and is_listed else None,
        )

    prices = [own(stretch) for stretch in pricing.stretches]
    return OwnPrices(book.name, day, vat, prices, day != wanted, bool(pricing.blockers))
