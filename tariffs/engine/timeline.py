"""A tariff's released prices over time, net and gross."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core.periods import DAY, Period
from tariffs.engine.book import PriceBook
from tariffs.engine.rates import MissingRate, VatRates
from tariffs.engine.sheet import in_force, net_and_gross


@dataclass(frozen=True, slots=True)
class PriceSpan:
    """One row of a price list during days on which its price and the VAT stay the same."""

    component: str
    label: str
    variant: str
    unit: str
    valid_from: date
    valid_until: date | None
    net: Decimal | None
    gross: Decimal | None
    """Without a VAT rate on file, only the one of the two that was released is known."""
    vat_rate: Decimal | None
    provisional: bool = False

    @property
    def days(self) -> Period:
        return Period.open_ended(self.valid_from, self.valid_until)


def timeline(book: PriceBook, vat: VatRates, version_id: int | None = None) -> list[PriceSpan]:
    """What a contract that agreed to this version pays, row by row and oldest first.

    Days for which no price is released have no span.
    """
    rows: dict[tuple[str, str], list[PriceSpan]] = {}
    for days in _stretches(book, vat):
        for span in _spans(book, vat, version_id, days):
            spans = rows.setdefault((span.component, span.variant), [])
            if spans and _continues(spans[-1], span):
                span = replace(span, valid_from=spans.pop().valid_from)
            spans.append(span)
    return [span for spans in rows.values() for span in spans]


def _stretches(book: PriceBook, vat: VatRates) -> list[Period]:
    spans = [h.days_of(price.valid_from) for h in book.histories() for price in h.prices]
    if not spans:
        return []
    # A later version may share a clause's prices and still limit them to days of its own.
    limits = [one.days for version in book.versions for one in version.terms.components]
    starts = [version.valid_from for version in book.versions] + sorted(vat.changes)
    starts += [days.first for days in spans + limits]
    starts += [days.last + DAY for days in spans + limits if days.last < date.max]
    return Period(min(days.first for days in spans), date.max).split(starts)


def _spans(
    book: PriceBook, vat: VatRates, version_id: int | None, days: Period
) -> Iterator[PriceSpan]:
    for history in in_force(book, days.first, version_id):
        component, released = history.component, history.on(days.first)
        if released is None or component.individual:
            continue
        last = min(days.last, history.days_of(released.valid_from).last)
        try:
            rate = vat.of(component.charged_vat).on(days.first)
        except MissingRate:
            rate = None
        for row in component.price_rows:
            price, unit = released.prices[row.label], component.printed_unit(row)
            net, gross = (None, price) if component.is_gross else (price, None)
            if rate is not None:
                net, gross = net_and_gross(price, unit, rate, is_gross=component.is_gross)
            yield PriceSpan(
                component.code,
                component.label,
                row.label,
                unit,
                days.first,
                None if last == date.max else last,
                net,
                gross,
                rate,
                released.provisional,
            )


def _continues(before: PriceSpan, span: PriceSpan) -> bool:
    same = (before.net, before.unit, before.vat_rate) == (span.net, span.unit, span.vat_rate)
    same = same and before.provisional == span.provisional
    return same and before.valid_until == span.valid_from - DAY
