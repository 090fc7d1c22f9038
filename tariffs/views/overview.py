"""The sections of a tariff's page."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.urls import reverse

from core import charts, german
from core.pages import Link, Panel
from core.periods import DAY
from tariffs import worklist
from tariffs.engine.book import History, PriceBook
from tariffs.engine.rates import MissingRate
from tariffs.engine.sheet import in_force, net_and_gross
from tariffs.engine.terms import UNITS, Component
from tariffs.reference.queries import vat_rates


class GrossPrices:
    """Shows a released price net and gross, whichever of the two it is."""

    def __init__(self) -> None:
        self._vat = vat_rates()

    def of(self, component: Component, price: Decimal | None, day: date) -> str:
        try:
            rate = self._vat.of(component.charged_vat).on(day)
        except MissingRate:
            return "Steuersatz fehlt"
        if price is None or component.kind == "percent":
            return "–"
        _, gross = net_and_gross(price, "", rate, is_gross=component.is_gross)
        return f"{german.number(gross)} ({german.number(rate)} %)"

    def net(self, component: Component, price: Decimal | None, day: date) -> Decimal | None:
        if price is None or not component.is_gross:
            return price
        try:
            rate = self._vat.of(component.charged_vat).on(day)
        except MissingRate:
            return None
        return net_and_gross(price, UNITS[component.unit].printed, rate, is_gross=True)[0]


def sheet_panel(book: PriceBook, day: date, version_id: int | None = None) -> Panel:
    gross, rows = GrossPrices(), []
    for history in in_force(book, day, version_id):
        component, released = history.component, history.on(day)
        for index, row in enumerate(component.price_rows):
            price = released.prices[row.label] if released else None
            rows.append(
                {
                    "history": history if index == 0 else None,
                    "variant": "Bezugswert" if component.has_own_base else row.label,
                    "unit": component.printed_unit(row),
                    "net": gross.net(component, price, day),
                    "gross": gross.of(component, price, day),
                    "released": released,
                    "due": history.due_date(day),
                }
            )
    version = book.version_for(version_id, day)
    context = {"rows": rows, "day": day, "version": version}
    return Panel(f"Preise am {german.day(day)}", "tariffs/panels/sheet.html", context)


def open_panel(book: PriceBook, today: date) -> Iterator[Panel]:
    (waiting,) = worklist.open_prices_of([book], today)
    rows = [
        (one, worklist.open_price_url(one), one.derivation and worklist.proposed_figures(one))
        for one in sorted(waiting, key=lambda one: one.day)
    ]
    if rows:
        yield Panel("Anstehende Preisanpassungen", "tariffs/panels/open.html", {"rows": rows})


def chart_panel(book: PriceBook, today: date) -> Iterator[Panel]:
    figures = []
    for history in (one for one in book.histories() if one.prices):
        title = history.component.title
        if len(book.versions) > 1:
            title += f", Version vom {german.day(history.version.valid_from)}"
        rows = history.component.price_rows
        for unit in dict.fromkeys(row.unit for row in rows):
            lines = [
                charts.Line(row.label or title, _points(history, row.label, today))
                for row in rows
                if row.unit == unit
            ]
            caption = f"{title}, {lines[0].name}" if len(lines) == 1 < len(rows) else title
            svg = charts.line_chart(
                lines, title=caption, unit=UNITS[unit].printed, width=460, height=190, steps=True
            )
            figures.append((caption, svg))
    if figures:
        links = [Link("Alle Preise", f"{reverse('tariffs:prices')}?tariff={book.id}")]
        yield Panel(
            "Preisverlauf"
            if any(v.terms.is_gross for v in book.versions)
            else "Preisverlauf, netto",
            "tariffs/panels/charts.html",
            {"charts": figures},
            links,
        )


def _points(history: History, variant: str, today: date) -> list[tuple[date, Decimal | None]]:
    points: list[tuple[date, Decimal | None]] = []
    for price in history.prices:
        last = history.days_of(price.valid_from).last
        end = max(today, price.valid_from) if last == date.max else last + DAY
        points += [(price.valid_from, price.prices[variant])]
        if last == date.max or not history.on(end):
            points.append((end, None))
    return points
