"""A tariff's prices and clauses in the words of a contract's annex."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core import german
from core.media import Medium
from core.money import rounded
from tariffs.engine.book import History, PriceBook
from tariffs.engine.derivation import base_prices, formula_text
from tariffs.engine.description import describe_window, temperature_steps_text
from tariffs.engine.rates import VatRates
from tariffs.engine.sheet import in_force, net_and_gross
from tariffs.engine.terms import DAY_COUNTS, ROLES, ROW_CHOICES, Component, Input, Terms


@dataclass(frozen=True, slots=True)
class SheetLine:
    label: str
    variant: str
    unit: str
    base: Decimal | None
    net: Decimal | None
    gross: Decimal | None
    missing: str
    provisional: bool = False
    vat_rate: Decimal | None = None
    """Set where it is not the rate of heat."""
    code: str = ""
    is_once: bool = False
    is_individual: bool = False


@dataclass(frozen=True, slots=True)
class IndexLine:
    symbol: str
    label: str
    role: str
    window: str
    base: str
    series: tuple[str, ...] = ()
    """Its own code, and that of its weights."""


@dataclass(frozen=True, slots=True)
class PriceClause:
    title: str
    formula: str
    rules: tuple[str, ...]
    indices: tuple[IndexLine, ...]


@dataclass(frozen=True, slots=True)
class PriceSheet:
    lines: tuple[SheetLine, ...]
    clauses: tuple[PriceClause, ...]
    day_count: str
    is_gross: bool

    @property
    def has_formulas(self) -> bool:
        return any(clause.formula for clause in self.clauses)

    @property
    def has_bases(self) -> bool:
        return any(line.base is not None for line in self.lines)

    @property
    def has_other_rates(self) -> bool:
        return any(line.vat_rate is not None and line.net is not None for line in self.lines)


def price_sheet(
    book: PriceBook,
    version_id: int,
    day: date,
    *,
    vat: VatRates,
    vat_day: date,
    series_names: Mapping[str, str],
) -> PriceSheet:
    lines, clauses, terms = [], [], book.version_for(version_id, day).terms
    for history in in_force(book, day, version_id):
        component, released = history.component, history.on(day)
        rate = vat.of(component.charged_vat).on(vat_day)
        for index, row in enumerate(component.price_rows):
            price = released.prices.get(row.label) if released else None
            unit, net, gross = component.printed_unit(row), None, None
            if price is not None and not component.has_own_base:
                net, gross = net_and_gross(price, unit, rate, is_gross=component.is_gross)
            shows_base = component.formula and not component.has_own_base
            lines.append(
                SheetLine(
                    label="" if index else component.title,
                    variant=_variant(component, row.label),
                    unit=unit,
                    base=base_prices(component).get(row.label) if shows_base else None,
                    net=net,
                    gross=gross,
                    vat_rate=None if rate == vat.heat.on(vat_day) else rate,
                    missing=_missing(component),
                    provisional=bool(released and released.provisional),
                    code=component.code,
                    is_once=component.kind == "once",
                    is_individual=component.individual,
                )
            )
        rules = (*_rules(component, terms), *_factors(history, day))
        if component.formula or rules:
            later = [one for one in component.inputs if one.since and one.since > day]
            inputs = (*component.inputs_on(day), *later)
            indices = tuple(_index(one, component, series_names) for one in inputs)
            clauses.append(
                PriceClause(
                    component.title, _formula_lines(formula_text(component)), rules, indices
                )
            )
    return PriceSheet(tuple(lines), tuple(clauses), DAY_COUNTS[terms.day_count], terms.is_gross)


def _missing(component: Component) -> str:
    if component.kind == "once":
        return "laut Angebot"
    return "je Vertrag" if component.has_own_base else "noch offen"


def _variant(component: Component, label: str) -> str:
    is_bare_size = component.rows_by == "meter_size" and label[-1:].isdigit()
    return f"Zähler {label} m³/h" if is_bare_size else label


def _formula_lines(formula: str) -> str:
    """Each sub-formula on a line of its own."""
    return re.sub(r"; (?=\w+ = )", "\n", formula)


def _quantity_rules(component: Component, terms: Terms) -> Iterator[str]:
    if component.measure:
        yield f"{ROW_CHOICES[component.rows_by]}. Maßgeblich: {component.measure.label}."
    if component.is_by_use:
        yield "Die Grenzen gelten für ein Abrechnungsjahr, für Teile davon anteilig."
    if component.spread:
        spread = german.number(component.spread)
        yield f"Ist kein Volumenstrom vereinbart, gilt in l/h: kW × 860 ÷ {spread} K Spreizung."
    if component.medium and component.medium is not Medium.HEAT:
        yield f"Der Preis fällt an, solange ein {component.medium.label}zähler eingebaut ist."
    names = [one.label for one in terms.components if one.code in component.applies_to]
    if component.is_cap:
        yield f"Mehr kostet die Wärme im Abrechnungsjahr nicht; dazu zählen {german.listed(names)}."
    elif names:
        yield f"Der Prozentsatz gilt auf {german.listed(names)}."
    if component.has_own_base:
        yield "Den Basispreis nennt der einzelne Vertrag."
    if component.temperature_steps:
        yield f"Faktor für die Rücklauftemperatur: {temperature_steps_text(component)}."


def _rules(component: Component, terms: Terms) -> Iterator[str]:
    if component.adjusts:
        days = (f"{day}. {german.MONTHS[month - 1]}" for month, day in sorted(component.adjusts))
        yield f"Der Preis ändert sich jeweils zum {german.listed(days)}."
    yield from _quantity_rules(component, terms)
    if component.minimum_kw:
        yield f"Berechnet werden mindestens {german.number(component.minimum_kw)} kW."
    if component.minimum_kwh:
        yield f"Berechnet werden mindestens {german.number(component.minimum_kwh)} kWh im Jahr."
    if component.minimum_hours:
        hours = german.number(component.minimum_hours)
        yield f"Berechnet werden mindestens {hours} Volllaststunden im Jahr."
    if component.temperature_factor:
        yield f"Faktor für die Rücklauftemperatur T in °C: {component.temperature_factor}."
    if component.temperature_surcharge:
        yield f"Zuschlag für die Rücklauftemperatur T in °C: {component.temperature_surcharge}."
    if component.formula:
        roundings = {
            "jedes Glied": component.term_rounding,
            "der Faktor": component.factor_rounding,
            "der Preis": component.price_rounding,
        }
        steps = [
            f"{what} {', dann '.join(f'auf {count}' for count in places)} Stellen"
            for what, places in roundings.items()
            if places
        ]
        if steps:
            yield f"Kaufmännisch gerundet wird {german.listed(steps)}."
    if component.note:
        yield component.note


def _factors(history: History, day: date) -> Iterator[str]:
    """The value that each sub-formula has in the price of that day."""
    component, released = history.component, history.on(day)
    if released is None or not component.sub_formulas:
        return
    since, derivation = german.day(released.valid_from), released.derivation
    if derivation:
        values = {one.symbol: german.number(one.value) for one in derivation.inputs}
        for step in derivation.rows[0].steps:
            values[step.partition(" = ")[0]] = step.rpartition(" = ")[2]
        known = [sub.symbol for sub in component.sub_formulas if sub.symbol in values]
        if known:
            yield f"Stand {since}: {'; '.join(f'{name} = {values[name]}' for name in known)}."
        return
    symbol, base = component.sub_formulas[0].symbol, base_prices(component).get("")
    if base and component.formula == f"{component.code}0 × {symbol}":
        factor = german.number(rounded(released.prices[""] / base, 4))
        yield f"Stand {since}: {symbol} beträgt rund {factor}, errechnet aus dem gerundeten Preis."


def _window(one: Input, component: Component) -> str:
    """With several adjustments a year, the first serves as an example."""
    text = describe_window(one, component.adjusts)
    if len(component.adjusts) > 1 and one.anchor == "month" and one.first:
        month, day = first = min(component.adjusts)
        example = describe_window(replace(one, since=None), [first])
        text += f". Zum {day}. {german.MONTHS[month - 1]} also: {example}"
    if one.weight_series:
        text += f". Die Gewichte nennt die Reihe {one.weight_series}"
    elif one.weights:
        text += f". Gewichte der Monate: {'; '.join(map(german.number, one.weights))}"
    return text


def _index(one: Input, component: Component, series_names: Mapping[str, str]) -> IndexLine:
    base = "" if one.base is None else german.number(one.base)
    return IndexLine(
        symbol=one.symbol,
        label=f"{one.label or series_names.get(one.series, '')} ({one.series})".strip(),
        series=tuple(filter(None, (one.series, one.weight_series))),
        role=ROLES[one.role],
        window=_window(one, component),
        base=f"{base} ({one.base_year} = 100)" if base and one.base_year else base,
    )
