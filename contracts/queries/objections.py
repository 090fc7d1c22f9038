"""A customer's objection to a price, and the prices that would follow from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from contracts import providers
from contracts.dates import objections
from contracts.models import Contract, Deadline, Event
from contracts.queries.finding import conditions_on
from contracts.queries.loading import terms_of
from core import german
from core.errors import Refused
from tariffs.engine.sheet import in_force, lowest_since
from tariffs.queries import load_book


@dataclass(frozen=True, slots=True)
class Reach:
    """How far back an objection goes. The prices of `day` stand; later increases do not."""

    day: date
    is_early: bool
    explanation: str


def reach_of(contract: Contract, objected: date, accepted_until: date | None = None) -> Reach:
    """`accepted_until` stands in for the bills of a previous system, which are not on file."""
    chain = [contract]
    while earlier := chain[-1].predecessor:
        chain.append(earlier)
    first, delivery = chain[-1], timedelta(days=terms_of(contract).delivery_days)
    start = first.signed_on or first.fixed_prices_from or objected
    bills = [
        (dated + delivery, last_day)
        for find in providers.bills
        for dated, last_day in find([link.pk for link in chain])
    ]
    if accepted_until and not objections.too_old(accepted_until, objected):
        raise Refused(
            "Eine Rechnung bis zu diesem Tag kann nicht mehr als drei Jahre vor dem Widerspruch "
            "zugegangen sein.",
            field="accepted_until",
        )
    days = filter(None, (objections.accepted_until(bills, objected), accepted_until))
    if (day := max(days, default=None)) and day > start:
        return Reach(
            day,
            False,
            f"Die Preise bis zum {german.day(day)} wurden mehr als drei Jahre vor dem Widerspruch "
            "abgerechnet und gelten als angenommen (BGH VIII ZR 287/20).",
        )
    was_billed_elsewhere = first.origin == Contract.Origin.IMPORT and hasattr(first, "takeover")
    if was_billed_elsewhere and day is None and objections.too_old(start, objected):
        raise Refused(
            "Die Rechnungen des Altsystems sind hier nicht gespeichert. Bitte nennen Sie den "
            "letzten Tag der jüngsten Jahresrechnung, die mehr als drei Jahre vor dem Widerspruch "
            f"zuging. Gibt es keine, nennen Sie den {german.day(start)}.",
            field="accepted_until",
        )
    return Reach(
        start,
        True,
        "Keine Jahresrechnung ging mehr als drei Jahre vor dem Widerspruch zu. Er erfasst deshalb "
        f"alle Erhöhungen seit dem {german.day(start)} (BGH VIII ZR 287/20).",
    )


def reference_prices(contract: Contract, since: date, on: date) -> Iterator[tuple[str, str, str]]:
    """The code and label of each price, with its lowest figure from `since` through `on`.

    The figure is empty where the tariff holds no price of that clause for `since`.
    """
    conditions = conditions_on(contract, on)
    for history in in_force(load_book(conditions.tariff_id), on, conditions.tariff_version_id):
        component = history.component
        if component.kind in ("once", "percent") or component.is_cap:
            continue
        lowest = [(row, lowest_since(history, row, since, on)) for row in component.price_rows]
        figures = [
            f"{row.label} {german.number(price.prices[row.label])} {component.printed_unit(row)}"
            for row, price in lowest
            if price
        ]
        if figures and component.has_own_base:
            figures = [f"Stand vom {german.day(price.valid_from)}" for _, price in lowest if price]
        yield component.code, component.label, "; ".join(map(str.strip, figures))


def latest_objection(contract: Contract) -> Event | None:
    return contract.events.filter(kind=Event.Kind.PRICE_OBJECTION, revoked_on=None).last()


def has_lapsed(objection: Event, on: date) -> bool:
    """Whether its three years passed without the customer insisting or the supplier yielding."""
    deadline = objection.deadlines.filter(kind=Deadline.Kind.OBJECTION_LAPSES).first()
    if deadline is None or on <= deadline.due_on:
        return False
    return not objection.contract.events.filter(
        kind__in=[Event.Kind.OBJECTION_RENEWED, Event.Kind.OBJECTION_UPHELD],
        day__gte=objection.day,
        revoked_on=None,
    ).exists()
