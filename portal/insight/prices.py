"""The prices that one contract pays."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import assert_never

from contracts.estimate import price_day
from contracts.models import Contract
from contracts.pricing import meters_of, prices_on
from contracts.queries import facts_of
from core import german
from core.periods import Period
from meters.loading import load_meters
from portal.insight import reasons
from tariffs.engine.book import PriceNote
from tariffs.engine.sheet import net_and_gross
from tariffs.engine.stretches import Stretch
from tariffs.engine.terms import Terms
from tariffs.queries import load_books
from tariffs.reference.queries import vat_rates


@dataclass(frozen=True, slots=True)
class Reason:
    note: PriceNote
    story: list[str]
    influences: list[str]


@dataclass(frozen=True, slots=True)
class OwnPrice:
    stretch: Stretch
    purpose: str
    net: Decimal
    gross: Decimal
    vat_rate: Decimal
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


def _purpose(stretch: Stretch, terms: Terms) -> str:
    names = german.listed(one.label for one in terms.components if one.code in stretch.applies_to)
    match stretch.kind:
        case "fixed" if stretch.band:
            return "Fällt an, wenn Ihr Jahresverbrauch in dieser Stufe liegt."
        case "fixed":
            return "Fällt unabhängig vom Verbrauch an."
        case "energy":
            return f"Fällt für die {stretch.medium.label} an, die Sie verbrauchen."
        case "water":
            return f"Fällt für {stretch.medium.label} an, das Sie entnehmen."
        case "percent":
            return f"Gilt auf {names}."
        case "cap":
            return f"Mehr kostet die Wärme im Abrechnungsjahr nicht; dazu zählen {names}."
        case _:
            assert_never(stretch.kind)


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
    vat = vat_rates()

    def own(stretch: Stretch) -> OwnPrice:
        component = terms.find(stretch.component)
        is_listed = component and stretch.price_ids and day == wanted and contract.is_running
        rate, unit = vat.of(stretch.vat).on(wanted), stretch.price_unit
        net, gross = net_and_gross(stretch.price, unit, rate, is_gross=stretch.is_gross)
        _, yearly = net_and_gross(stretch.annual_amount, "€", rate, is_gross=stretch.is_gross)
        repeats = stretch.kind != "fixed" or stretch.annual_amount == stretch.price
        return OwnPrice(
            stretch=stretch,
            purpose=_purpose(stretch, terms),
            net=net,
            gross=gross,
            vat_rate=rate,
            gross_a_year=None if repeats else yearly,
            reasons=[
                Reason(
                    note,
                    reasons.story_of(note, is_gross=stretch.is_gross),
                    [reasons.influence(i) for i in note.inputs],
                )
                for note in stretch.notes
            ],
            next_change=component.next_adjustment(day) if component and is_listed else None,
        )

    prices = [own(stretch) for stretch in pricing.stretches]
    return OwnPrices(
        book.name, day, vat.heat.on(wanted), prices, day != wanted, bool(pricing.blockers)
    )
