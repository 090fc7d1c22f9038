"""A tariff's prices and clauses in the words of a contract's annex."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core import german
from tariffs.engine.book import PriceBook
from tariffs.engine.derivation import base_prices, formula_text
from tariffs.engine.description import describe_window
from tariffs.engine.sheet import gross_price, in_force
from tariffs.engine.terms import DAY_COUNTS, ROLES, ROW_CHOICES, UNITS, Component, Input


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


@dataclass(frozen=True, slots=True)
class IndexLine:
    symbol: str
    label: str
    role: str
    window: str
    base: str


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


def price_sheet(
    book: PriceBook, version_id: int, day: date, *, heat_vat: Decimal, series_names: dict[str, str]
) -> PriceSheet:
    lines, clauses = [], []
    for history in in_force(book, day, version_id):
        component, released = history.component, history.on(day)
        for index, row in enumerate(component.price_rows):
            net = released.prices.get(row.label) if released else None
            lines.append(
                SheetLine(
                    label="" if index else component.title,
                    variant=_variant(component, row.label),
                    unit=UNITS[row.unit].printed,
                    base=base_prices(component).get(row.label) if component.formula else None,
                    net=net,
                    gross=None if net is None else gross_price(net, heat_vat),
                    missing="laut Angebot" if component.kind == "once" else "noch offen",
                    provisional=bool(released and released.provisional),
                )
            )
        rules = tuple(_rules(component))
        if component.formula or rules:
            indices = tuple(_index(one, series_names) for one in component.inputs_on(day))
            clauses.append(
                PriceClause(
                    component.title, _formula_lines(formula_text(component)), rules, indices
                )
            )
    day_count = DAY_COUNTS[book.version_for(version_id, day).terms.day_count]
    return PriceSheet(tuple(lines), tuple(clauses), day_count)


def _variant(component: Component, label: str) -> str:
    is_bare_size = component.rows_by == "meter_size" and label[-1:].isdigit()
    return f"Zähler {label} m³/h" if is_bare_size else label


def _formula_lines(formula: str) -> str:
    """Each sub-formula on a line of its own."""
    return re.sub(r"; (?=\w+ = )", "\n", formula)


def _rules(component: Component) -> Iterator[str]:
    if component.adjusts:
        days = (f"{day}. {german.MONTHS[month - 1]}" for month, day in sorted(component.adjusts))
        yield f"Der Preis ändert sich jeweils zum {german.listed(days)}."
    if component.rows_by in ("zones", "steps"):
        yield f"{ROW_CHOICES[component.rows_by]}."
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


def _index(one: Input, series_names: dict[str, str]) -> IndexLine:
    base = "" if one.base is None else german.number(one.base)
    return IndexLine(
        symbol=one.symbol,
        label=f"{one.label or series_names.get(one.series, '')} ({one.series})".strip(),
        role=ROLES[one.role],
        window=describe_window(one),
        base=f"{base} ({one.base_year} = 100)" if base and one.base_year else base,
    )
