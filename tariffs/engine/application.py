"""How a component's price list applies to one contract: which rows, how much of each, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core import german
from core.errors import Refused
from core.money import cents, rounded, trimmed
from core.periods import Period
from tariffs.engine.conversion import Conversion
from tariffs.engine.evaluation import Evaluator, figure, show
from tariffs.engine.formula import FormulaError, parse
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


def portions(
    component: Component, facts: Situation, rows: Sequence[Row]
) -> tuple[list[Portion], list[str]]:
    """For every component that is not charged per meter."""
    by_capacity = component.rows_by in ("zones", "steps") and bool(rows[0].label)
    if not by_capacity:
        row = _building_row(component, facts, rows) if rows[0].label else rows[0]
        if UNITS[row.unit].per != "kW":
            return [Portion(row)], []
        kw, remarks = capacity(component, facts)
        return [Portion(row, kw, "kW")], remarks
    kw, remarks = capacity(component, facts)
    found, below = [], Decimal(0)
    for row in rows:
        top = kw if row.up_to is None else min(kw, row.up_to)
        quantity = trimmed(top - below) if component.rows_by == "zones" else kw
        found.append(Portion(row, quantity, "kW") if UNITS[row.unit].per == "kW" else Portion(row))
        if top == kw:
            return (found if component.rows_by == "zones" else found[-1:]), remarks
        below = top
    raise NotApplicable(
        f"{component.title} hat keinen Preis für eine {CAPACITIES[component.capacity]} "
        f"von {figure(kw)} kW."
    )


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
    if unit.kind in ("energy", "water"):
        if remarks:
            # Two places more than the price has, so that a small correction is not rounded away.
            places = max(component.price_rounding[-1:] or (2,)) + 2
            raised = rounded(Fraction(price) * factor + surcharge, places)
            remarks.append(f"{figure(price)} {unit.printed} werden zu {figure(raised)}")
            remarks[-1] += f" {unit.printed}"
            price = raised
        return Charge(_ONE, unit.per, price, unit.printed, price * unit.euros, tuple(remarks))

    amounts = [part.quantity * p * UNITS[part.row.unit].euros for part, p in priced]
    total = sum(amounts, Decimal(0))
    if len(priced) == 1 and not remarks and unit.euros == 1:
        return Charge(first.quantity, first.unit, price, unit.printed, cents(total))
    workings = [_working(*pair, amount) for pair, amount in zip(priced, amounts, strict=True)]
    result = cents(Fraction(total) * factor)
    if len(priced) > 1:
        workings.append(f"Summe der Zonen: {german.euro(total)}")
    workings += remarks
    if factor != 1:
        workings.append(f"{german.euro(total)} × {figure(factor)} = {german.euro(result)}")
    if surcharge:
        own = UNITS[component.unit]
        quantity = capacity(component, facts)[0] if own.per == "kW" else first.quantity
        extra = cents(surcharge * Fraction(quantity * own.euros))
        workings.append(f"{german.euro(result)} + {german.euro(extra)} Zuschlag")
        result += extra
        workings[-1] += f" = {german.euro(result)}"
    printed = "€/Jahr" if unit.kind == "fixed" else "€"
    return Charge(_ONE, "", result, printed, result, tuple(workings))


def _working(portion: Portion, price: Decimal, amount: Decimal) -> str:
    unit = UNITS[portion.row.unit]
    factors = [f"{figure(portion.quantity)} {portion.unit}"] if portion.unit else []
    factors.append(f"{figure(price)} {unit.printed}")
    if unit.euros != 1:
        factors.append("12 Monate")
    text = f"{' × '.join(factors)} = {german.euro(amount)}" if factors[1:] else factors[0]
    return f"{portion.row.label}: {text}" if portion.row.label else text


def _temperature(component: Component, facts: Situation) -> tuple[Fraction, Fraction, list[str]]:
    """The factor and the surcharge for the return temperature, with a remark on each that bites."""
    if not (component.temperature_factor or component.temperature_surcharge):
        return Fraction(1), Fraction(0), []
    degrees = facts.return_temperature
    if degrees is None:
        degrees = component.default_temperature
    if degrees is None:
        raise NotApplicable(f"Für {component.title} fehlt im Vertrag die Rücklauftemperatur.")
    degrees = trimmed(degrees)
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
    return results[0], results[1], remarks
