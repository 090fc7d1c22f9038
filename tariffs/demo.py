"""Invented index values, and the prices that follow from them, for the example tariffs."""

import random
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta
from django.db import transaction

from core.money import rounded
from core.periods import Period
from tariffs import queries
from tariffs.engine.book import History
from tariffs.engine.clause import Clause
from tariffs.engine.derivation import Sources, derive
from tariffs.engine.series import period_start, resolve
from tariffs.engine.trial import input_states
from tariffs.examples import example_files
from tariffs.models import Series, Tariff, TariffVersion
from tariffs.operations import prices, series

_INVENTED = "Für die Vorführung erfunden"
_YEARS_BILLED = 3
_YEARS_OF_VALUES = 7

_Key = tuple[str, int | None]
"""A series on a base year."""


@transaction.atomic
def release_invented_prices(today: date) -> None:
    """Fills every gap in the examples' prices from 1 January three years ago until today."""
    tariffs = Tariff.objects.filter(code__in=[file.code for file in example_files()])
    books = queries.load_books(tariffs.values_list("pk", flat=True))
    histories = [history for book in books.values() for history in book.histories()]
    _invent_values(histories, today)
    first = date(today.year - _YEARS_BILLED, 1, 1)
    for history in histories:
        component = history.component
        if component.individual and not history.prices:
            continue
        version = TariffVersion.objects.get(pk=history.version.id)
        start = component.last_adjustment(first) or first
        for day in sorted({start, *component.adjustments(Period(first, today))}):
            if history.on(day):
                continue
            if component.formula:
                _state_running_means(version, history, day)
                price = prices.compute(version, component.code, day, actor=None)
                prices.release(price, actor=None)
            else:
                figures = history.prices[0].prices
                prices.release_published(
                    version, component.code, day, figures, reason=_INVENTED, actor=None
                )


def _state_running_means(version: TariffVersion, history: History, day: date) -> None:
    """Where a window has not ended, the values that hold today are stated for all of it."""
    component, values = history.component, {}
    known = queries.sources_of(history)
    assumed = queries.load_library(component.series_codes, date.max)
    for one in (state.input for state in input_states(history, day, known) if state.gap):
        if one.symbol not in known.stated.get(day, {}):
            mean = resolve(one, assumed, component.last_adjustment(day) or day, day).value
            values[one.symbol] = mean if isinstance(mean, Decimal) else rounded(mean, 4)
    if values:
        prices.state_values(version, component.code, day, values, actor=None)


def _invent_values(histories: list[History], today: date) -> None:
    known = Series.objects.in_bulk(field_name="code")
    levels = _levels(histories)
    for code, base_year in [key for key in levels if key[1] != known[key[0]].base_year]:
        current = levels.setdefault((code, known[code].base_year), Decimal("112.0"))
        factor = rounded(Fraction(levels.pop((code, base_year))) / Fraction(current), 4)
        if not known[code].links.filter(base_year=base_year or 0).exists():
            series.link_series(
                (known[code], base_year),
                (known[code], known[code].base_year),
                factor=factor,
                since=date(today.year - _YEARS_OF_VALUES, 1, 1),
                note=_INVENTED,
                actor=None,
            )
    ahead = {
        code
        for history in histories
        for one in history.component.inputs
        for code in (one.series, one.weight_series)
        if one.anchor == "year" and one.first >= 0
    }
    values = []
    for (code, _), level in levels.items():
        if not known[code].values.filter(invented=False).exists():
            last = date(today.year, 12, 1) if code in ahead else today - relativedelta(months=2)
            if known[code].frequency == "annual" and code not in ahead:
                last = date(today.year - 1, 1, 1)
            values += _wander(known[code], level, today.year - _YEARS_OF_VALUES, last)
    series.record_values(values, source=_INVENTED, actor=None, invented=True)


def _levels(histories: list[History]) -> dict[_Key, Decimal]:
    """A level for each series that keeps the invented prices close to the published ones."""
    store = queries.SourceStore(histories)
    levels: dict[_Key, Decimal] = {}
    for history in sorted(histories, key=lambda one: not store.of(one).stated):
        component, stated = history.component, store.of(history).stated
        if not (component.formula and history.prices):
            continue
        values = stated[max(stated)] if stated else _fitted(history, Clause(component).bases())
        for one in component.inputs:
            levels.setdefault((one.series, one.base_year), values[one.symbol])
            if one.weight_series:
                levels.setdefault((one.weight_series, None), Decimal(1_000_000))
    return levels


def _fitted(history: History, bases: dict[str, Decimal]) -> dict[str, Decimal]:
    """The base values, all scaled alike so that they give the last published price."""
    component, last = history.component, history.prices[-1]
    bases = {one.symbol: bases.get(one.symbol, Decimal("1.00")) for one in component.inputs}
    exact = replace(history, component=replace(component, price_rounding=()))

    def price(scale: int) -> Decimal:
        stated = {last.valid_from: {symbol: base * scale for symbol, base in bases.items()}}
        return derive(exact, last.valid_from, Sources(stated=stated)).rows[0].price

    scale = 1 + (last.prices[component.variants[0]] - price(1)) / (price(2) - price(1))
    return {symbol: (base * scale).quantize(base) for symbol, base in bases.items()}


def _wander(target: Series, level: Decimal, first_year: int, last: date) -> list[series.NewValue]:
    """A slow rise with some noise. A period's value does not depend on the day of the demo."""
    frequency = "annual" if target.frequency == "dated" else target.frequency
    months = Period(date(first_year, 1, 1), last).months()
    values = []
    for start in sorted({period_start(frequency, month.first) for month in months}):
        season = random.Random(f"{target.code} {start.year} {start.month // 4}").randint(-25, 25)
        noise = random.Random(f"{target.code} {start}").randint(-6, 6)
        per_mille = 1000 + 18 * (start.year - 2024) + (season + noise) * (frequency == "monthly")
        value = (level * per_mille / 1000).quantize(level)
        values.append(series.NewValue(target, start, value))
    return values
