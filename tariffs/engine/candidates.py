"""Prices that are not released yet, and price books in which they had always held."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core import german
from tariffs.engine.book import History, PriceBook, Released, Version
from tariffs.engine.derivation import Sources, base_prices, try_derive
from tariffs.engine.terms import Component

Figures = Mapping[str, Decimal]
"""By variant."""


@dataclass(frozen=True, slots=True)
class Suggestion:
    figures: Figures
    origin: str


def suggest(history: History, day: date, sources: Sources) -> Suggestion:
    """The best that is known of the price on `day`."""
    due = history.due_date(day)
    if released := history.on(day):
        return Suggestion(released.prices, f"Freigegeben ab {german.day(due)}.")
    if derivation := try_derive(history, due, sources):
        return Suggestion(derivation.prices, f"Ergebnis der Formel zum {german.day(due)}.")
    if history.prices:
        last = history.prices[-1]
        return Suggestion(last.prices, f"Letzter Preis, vom {german.day(last.valid_from)}.")
    bases = base_prices(history.component)
    return Suggestion(bases, "Basispreis." if bases else "")


def with_version(book: PriceBook, version: Version, figures: Mapping[str, Figures]) -> PriceBook:
    """Every contract is on `version`, which charges the components in `figures` and no other."""
    components = tuple(_lasting(one) for one in version.terms.components if one.code in figures)
    only = replace(version, terms=replace(version.terms, components=components))
    released = {(only.id, one.code): _always(figures[one.code]) for one in components}
    return replace(book, versions=(only,), released=released)


def with_price(book: PriceBook, component: Component, figures: Figures) -> PriceBook:
    """Every version charges `component` at these figures, and all else as it did."""
    lasting, versions, released = _lasting(component), [], dict(book.released)
    for version in book.versions:
        own = {one.code: one for one in version.terms.components} | {lasting.code: lasting}
        terms = replace(version.terms, components=tuple(own.values()))
        versions.append(replace(version, terms=terms))
        released[version.id, lasting.code] = _always(figures)
    return replace(book, versions=tuple(versions), released=released)


def is_bound(book: PriceBook, agreed_id: int | None, history: History, day: date) -> bool:
    """Whether a contract that agreed to that version pays this clause's price on `day`."""
    version = book.version_for(agreed_id, day)
    component = version.terms.find(history.component.code)
    return bool(component and book.history(version, component).version.id == history.version.id)


def _lasting(component: Component) -> Component:
    return replace(component, adjusts=(), valid_from=None, valid_until=None)


def _always(figures: Figures) -> tuple[Released, ...]:
    return (Released(0, date(1900, 1, 1), figures),)
