"""How a component's price list applies to one contract: which rows, how much of each, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import assert_never

from core import german
from core.errors import Refused
from core.media import Medium
from core.money import ZERO, Exact, cents, rounded, trimmed
from core.periods import Period
from tariffs.engine.conversion import Conversion
from tariffs.engine.evaluation import Evaluator, figure, show
from tariffs.engine.formula import FormulaError, parse
from tariffs.engine.quantities import Quantity
from tariffs.engine.terms import CAPACITIES, UNITS, Component, Row

_ONE = Decimal(1)


class NotApplicable(Refused):
    """The contract lacks a fact that the tariff needs, or the tariff has no row for it."""


@dataclass(frozen=True, slots=True)
class Situation:
    """A contract's facts during days on which they stay the same."""

    period: Period
    version_id: int | None = None
    capacity_kw: Decimal | None = None
    hot_water_kw: Decimal | None = None
    return_temperature: Decimal | None = None
    building_type: str = ""
    heated_area: Decimal | None = None
    dwellings: int | None = None
    flow: Decimal | None = None
    """In l/h."""
    return_factor: Decimal | None = None
    """Raises the price of heat while the return is too warm."""
    capped_since: date | None = None
    capped_prices: tuple[str, ...] = ()
    """The codes of the components that cost no more than at any time since `capped_since`."""


@dataclass(frozen=True, slots=True)
class Portion:
    row: Row
    quantity: Decimal = _ONE
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Charge:
    quantity: Decimal
    unit: str
    price: Decimal
    price_unit: str
    amount: Decimal
    """Euros a year for a fixed price, per kWh or m³ for a metered one, else in all."""
    workings: tuple[str, ...] = ()
    monthly: Fraction | None = None
    """Euros a month, unrounded, for a price per month."""


def is_owed(component: Component, facts: Situation) -> bool:
    return component.capacity != "hot_water" or bool(facts.hot_water_kw)


def capacity(component: Component, facts: Situation) -> tuple[Decimal, list[str]]:
    """The kW that are charged, and a remark where they are not the contract's."""
    kw = facts.hot_water_kw if component.capacity == "hot_water" else facts.capacity_kw
    if kw is None:
        raise NotApplicable(f"Für {component.title} fehlt im Vertrag die Leistung in kW.")
    if component.capacity == "total":
        kw += facts.hot_water_kw or 0
    if component.minimum_kw is not None and kw < component.minimum_kw:
        least = component.minimum_kw
        return least, [f"Mindestleistung {figure(least)} kW statt {figure(trimmed(kw))} kW"]
    return trimmed(kw), []


def amount_of(
    quantity: Quantity, component: Component, facts: Situation
) -> tuple[Decimal, list[str]]:
    """As the component counts it, with remarks where that is not the contract's own figure."""
    remarks: list[str] = []
    match quantity:
        case Quantity.CAPACITY:
            amount, remarks = capacity(component, facts)
        case Quantity.AREA:
            amount = _stated(facts.heated_area or None, component, "die beheizte Fläche in m²")
        case Quantity.DWELLINGS:
            amount = _stated(facts.dwellings, component, "die Zahl der Wohneinheiten")
        case Quantity.FLOW:
            amount, remarks = _flow(component, facts)
        case Quantity.RETURN_TEMPERATURE:
            amount = _degrees(component, facts)
        case Quantity.USE | Quantity.FULL_LOAD_HOURS:
            raise NotApplicable(
                f"Die Preisstufe von {component.title} hängt vom Jahresverbrauch ab."
            )
        case _:
            assert_never(quantity)
    unit = component.charged_unit
    if unit is None or unit.quantity is not quantity:
        return amount, remarks
    if unit.per == "m³/h":
        amount = trimmed(amount / 1000)
    if not (size := component.started_unit):
        return amount, remarks
    count = Decimal(ceil(Fraction(amount) / Fraction(size)))
    started = f"{figure(amount)} {unit.per} in angefangenen Einheiten zu {figure(size)} {unit.per}"
    return count, [*remarks, f"{started}: {figure(count)}"]


def _stated(value: Decimal | int | None, component: Component, name: str) -> Decimal:
    if value is None:
        raise NotApplicable(f"Für {component.title} fehlt im Vertrag {name}.")
    return trimmed(Decimal(value))


def _flow(component: Component, facts: Situation) -> tuple[Decimal, list[str]]:
    if facts.flow is not None or not component.spread:
        return _stated(facts.flow, component, "der Volumenstrom in l/h"), []
    kw, remarks = capacity(component, facts)
    flow = rounded(Fraction(kw) * 860 / Fraction(component.spread), 0)
    working = f"{figure(kw)} kW × 860 ÷ {figure(component.spread)} K = {figure(flow)} l/h"
    return flow, [*remarks, f"Volumenstrom: {working}"]


def _degrees(component: Component, facts: Situation) -> Decimal:
    degrees = facts.return_temperature
    degrees = component.default_temperature if degrees is None else degrees
    return _stated(degrees, component, "die Rücklauftemperatur")


def portions(
    component: Component, facts: Situation, rows: Sequence[Row]
) -> tuple[list[Portion], list[str]]:
    """For every component that is not charged per meter.

    Of a price list by use, `rows` is the one row that is asked for.
    """
    if not rows[0].label or (component.is_by_use and len(rows) == 1):
        return _whole(component, facts, rows[0], [])
    if component.measure is None:
        return _whole(component, facts, _building_row(component, facts, rows), [])
    amount, remarks = amount_of(component.measure, component, facts)
    zones, below = [], Decimal(0)
    for row in rows:
        top = amount if row.up_to is None else min(amount, row.up_to)
        zones.append(_portion(component, row, trimmed(top - below)))
        if top == amount:
            is_zoned = component.rows_by == "zones"
            return (zones, remarks) if is_zoned else _whole(component, facts, row, remarks)
        below = top
    is_capacity = component.measure is Quantity.CAPACITY
    name = f"eine {CAPACITIES[component.capacity]} von" if is_capacity else component.measure.label
    raise NotApplicable(
        f"{component.title} hat keinen Preis für {name} {figure(amount)} {component.limit_unit}."
    )


def _whole(
    component: Component, facts: Situation, row: Row, remarks: list[str]
) -> tuple[list[Portion], list[str]]:
    """The whole quantity at one row's price."""
    if (quantity := UNITS[row.unit].quantity) is None:
        return [Portion(row)], remarks
    amount, more = amount_of(quantity, component, facts)
    return [_portion(component, row, amount)], list(dict.fromkeys(remarks + more))


def _portion(component: Component, row: Row, amount: Decimal) -> Portion:
    unit = UNITS[row.unit]
    if unit.quantity is None:
        return Portion(row)
    started = "Einheit" if amount == 1 else "Einheiten"
    return Portion(row, amount, started if component.started_unit else unit.per)


def _building_row(component: Component, facts: Situation, rows: Sequence[Row]) -> Row:
    wanted = facts.building_type.strip().casefold()
    for row in rows:
        if not row.building_types or wanted in (name.casefold() for name in row.building_types):
            return row
    known = german.listed(name for row in rows for name in row.building_types)
    if not wanted:
        raise NotApplicable(f"Für {component.title} fehlt die Gebäudeart. Der Tarif kennt {known}.")
    raise NotApplicable(
        f"{component.title} hat keinen Preis für die Gebäudeart „{facts.building_type}“. "
        f"Der Tarif kennt {known}."
    )


def meter_row(component: Component, rows: Sequence[Row], size: Decimal | None, number: str) -> Row:
    if not rows[0].label:
        return rows[0]
    meter = f"Zähler {number}".strip()
    if size is None:
        raise NotApplicable(f"Für {component.title} fehlt die Größe von {meter}.")
    for row in rows:
        if (row.at_least or 0) <= size and (row.up_to is None or size <= row.up_to):
            return row
    raise NotApplicable(
        f"{component.title} hat keinen Preis für die Größe {figure(trimmed(size))} m³/h ({meter})."
    )


def minimum_take(component: Component, facts: Situation) -> Decimal | None:
    """kWh a year: the stated figure or full-load hours times capacity, whichever is more."""
    if component.minimum_hours is None:
        return component.minimum_kwh
    by_hours = rounded(component.minimum_hours * capacity(component, facts)[0], 0)
    return max(by_hours, component.minimum_kwh or by_hours)


def charge(
    component: Component, facts: Situation, priced: Sequence[tuple[Portion, Decimal]]
) -> Charge:
    factor, surcharge, remarks = _temperature(component, facts)
    (first, price), unit = priced[0], UNITS[priced[0][0].row.unit]
    is_heat = unit.kind == "energy" and component.charged_medium is Medium.HEAT
    if facts.return_factor and is_heat and not (component.levy or component.is_cap):
        factor *= Fraction(facts.return_factor)
        remarks.append(f"Korrekturfaktor für zu warmen Rücklauf: {figure(facts.return_factor)}")
    if unit.kind in ("energy", "water"):
        if remarks:
            # Two places more than the price has, so that a small correction is not rounded away.
            places = max(component.price_rounding[-1:] or (2,)) + 2
            raised = rounded(Fraction(price) * factor + surcharge, places)
            remarks.append(f"{figure(price)} {unit.printed} werden zu {figure(raised)}")
            remarks[-1] += f" {unit.printed}"
            price = raised
        return Charge(_ONE, unit.per, price, unit.printed, price * unit.euros, tuple(remarks))

    if unit.kind == "percent":
        return Charge(_ONE, "", price, unit.printed, price * unit.euros)
    is_monthly = all(UNITS[part.row.unit].is_monthly for part, _ in priced)
    months = 12 if is_monthly else 1
    amounts = [part.quantity * p * UNITS[part.row.unit].euros / months for part, p in priced]
    total = sum(amounts, Decimal(0))
    if len(priced) == 1 and not remarks:
        printed, monthly = (
            component.printed_unit(first.row),
            Fraction(total) if is_monthly else None,
        )
        return Charge(
            first.quantity, first.unit, price, printed, cents(total * months), (), monthly
        )

    def settled(amount: Fraction) -> Fraction:
        """A year's amount is rounded at each step, a month's only once it is on its line."""
        return amount if is_monthly else Fraction(cents(amount))

    def euro(amount: Exact) -> str:
        return f"{figure(_places(amount))} €" if is_monthly else german.euro(cents(amount))

    workings = [
        _working(component, *pair, euro(amount), in_months=is_monthly)
        for pair, amount in zip(priced, amounts, strict=True)
    ]
    result = settled(Fraction(total) * factor)
    if len(priced) > 1:
        workings.append(f"Summe der Zonen: {euro(total)}")
    workings += remarks
    if factor != 1:
        workings.append(f"{euro(total)} × {figure(factor)} = {euro(result)}")
    if surcharge:
        own = UNITS[component.unit]
        quantity = amount_of(own.quantity, component, facts)[0] if own.quantity else first.quantity
        extra = settled(surcharge * Fraction(quantity * own.euros) / months)
        workings.append(f"{euro(result)} + {euro(extra)} Zuschlag = {euro(result + extra)}")
        result += extra
    printed = "€/Monat" if is_monthly else "€/Jahr" if unit.kind == "fixed" else "€"
    amount, monthly = cents(result * months), result if is_monthly else None
    return Charge(_ONE, "", _places(result), printed, amount, tuple(workings), monthly)


def _places(amount: Exact) -> Decimal:
    """Two places, and up to six where the amount has them."""
    return trimmed(rounded(amount, 6)) + ZERO


def _working(
    component: Component, portion: Portion, price: Decimal, amount: str, *, in_months: bool
) -> str:
    factors = [f"{figure(portion.quantity)} {portion.unit}"] if portion.unit else []
    factors.append(f"{figure(price)} {component.printed_unit(portion.row)}")
    if UNITS[portion.row.unit].is_monthly and not in_months:
        factors.append("12 Monate")
    text = f"{' × '.join(factors)} = {amount}" if factors[1:] else factors[0]
    return f"{portion.row.label}: {text}" if portion.row.label else text


def _temperature(component: Component, facts: Situation) -> tuple[Fraction, Fraction, list[str]]:
    """The factor and the surcharge for the return temperature, with a remark on each that bites."""
    if not component.has_temperature_rule:
        return Fraction(1), Fraction(0), []
    degrees = _degrees(component, facts)
    results, remarks = [], []
    for formula, neutral, name, unit in (
        (component.temperature_factor, 1, "Faktor", ""),
        (component.temperature_surcharge, 0, "Zuschlag", f" {UNITS[component.unit].printed}"),
    ):
        try:
            tree = parse(formula or str(neutral))
            tree = Conversion(unit.strip()).of(tree) if unit else tree
            results.append(Evaluator({"T": degrees}).value(tree))
        except FormulaError as error:
            raise NotApplicable(
                f"{component.title} bei {figure(degrees)} °C Rücklauftemperatur: {error.message}"
            ) from error
        if results[-1] != neutral:
            remarks.append(
                f"{name} für {figure(degrees)} °C Rücklauftemperatur: "
                f"{show(tree, {'T': degrees})} = {figure(results[-1])}{unit}"
            )
    if steps := component.temperature_steps:
        step = next((one for one in steps if one.up_to is None or degrees <= one.up_to), None)
        warm = f"{figure(degrees)} °C Rücklauftemperatur"
        if step is None:
            raise NotApplicable(f"{component.title} hat keinen Faktor für {warm}.")
        results[0] = Fraction(step.factor)
        if step.factor != 1:
            remarks.insert(0, f"Faktor für {warm}: {figure(step.factor)}")
    return results[0], results[1], remarks
