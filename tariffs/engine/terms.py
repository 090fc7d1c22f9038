"""What one version of a tariff says. `codec` reads and writes it; docs/tariffs.md explains it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from core import german
from core.media import Medium
from core.periods import DAY, Period
from tariffs.engine.evaluation import Places
from tariffs.engine.formula import stated_unit
from tariffs.engine.price_units import ratio
from tariffs.engine.quantities import Quantity
from tariffs.engine.rates import Vat


@dataclass(frozen=True, slots=True)
class Unit:
    printed: str
    kind: str
    """fixed, energy, water, percent or once"""
    per: str = ""
    euros: Decimal = Decimal(1)
    """What a price of 1 comes to: per kWh for energy, per year for a fixed price."""
    quantity: Quantity | None = None
    """The fact of the contract that it is charged per."""

    @property
    def is_monthly(self) -> bool:
        return self.kind == "fixed" and self.euros == 12


UNITS = {
    "ct/kWh": Unit("ct/kWh", "energy", "kWh", Decimal("0.01")),
    "EUR/MWh": Unit("€/MWh", "energy", "kWh", Decimal("0.001")),
    "EUR/kWh": Unit("€/kWh", "energy", "kWh"),
    "EUR/GJ": Unit("€/GJ", "energy", "kWh", Decimal("0.0036")),
    "EUR/kW/a": Unit("€/kW/Jahr", "fixed", "kW", quantity=Quantity.CAPACITY),
    "EUR/kW/month": Unit("€/kW/Monat", "fixed", "kW", Decimal(12), Quantity.CAPACITY),
    "EUR/a": Unit("€/Jahr", "fixed"),
    "EUR/month": Unit("€/Monat", "fixed", "", Decimal(12)),
    "EUR/m2/a": Unit("€/m²/Jahr", "fixed", "m²", quantity=Quantity.AREA),
    "EUR/m2/month": Unit("€/m²/Monat", "fixed", "m²", Decimal(12), Quantity.AREA),
    "EUR/WE/a": Unit("€/WE/Jahr", "fixed", "WE", quantity=Quantity.DWELLINGS),
    "EUR/WE/month": Unit("€/WE/Monat", "fixed", "WE", Decimal(12), Quantity.DWELLINGS),
    "EUR/(l/h)/a": Unit("€/(l/h)/Jahr", "fixed", "l/h", quantity=Quantity.FLOW),
    "EUR/(m3/h)/a": Unit("€/(m³/h)/Jahr", "fixed", "m³/h", quantity=Quantity.FLOW),
    "%": Unit("%", "percent", "", Decimal("0.01")),
    "EUR/m3": Unit("€/m³", "water", "m³"),
    "EUR": Unit("€", "once"),
    "EUR/kW": Unit("€/kW", "once", "kW", quantity=Quantity.CAPACITY),
    "EUR/m": Unit("€/m", "once", "m"),
}
DAY_COUNTS = {
    "actual": "taggenau nach den Tagen des Jahres",
    "365": "1/365 je Tag, wenn das Jahr nicht voll ist",
    "30": "volle Monate zu 1/12, sonst 1/360 je Tag",
}
ROLES = {"fuel": "Brennstoff", "cost": "sonstige Kosten", "market": "Wärmemarkt"}
WINDOWS = {
    "mean": "Mittelwert",
    "weighted": "gewichteter Mittelwert",
    "month": "Wert eines Monats",
    "in_force": "geltender Wert",
    "latest": "zuletzt veröffentlichter Wert",
}
ANCHORS = {"month": "Monat der Anpassung", "year": "Januar des Anpassungsjahres"}
ROW_CHOICES = {
    "none": "ein Preis für alle",
    "zones": "Zonen: jeder Teil der Menge zum Preis seiner Zone",
    "steps": "Stufen: alles zum Preis der erreichten Stufe",
    "building_type": "Gebäudeart",
    "meter_size": "Zählergröße",
}
VATS = {
    Vat.HEAT: "wie Wärme",
    Vat.STANDARD: "Regelsatz",
    Vat.REDUCED: "ermäßigter Satz",
    Vat.NONE: "keine",
}
CAPACITIES = {
    "heating": "Heizleistung",
    "hot_water": "Warmwasserleistung",
    "total": "Heiz- und Warmwasserleistung",
}


@dataclass(frozen=True, slots=True)
class Input:
    symbol: str
    series: str
    role: str
    window: str = "mean"
    first: int = 0
    last: int = 0
    """Months from the anchor; -1 is the month before it."""
    anchor: str = "month"
    weights: tuple[Decimal, ...] = ()
    weight_series: str = ""
    base: Decimal | None = None
    base_year: int | None = None
    rounding: Places = ()
    label: str = ""
    since: date | None = None
    """From this adjustment date on it replaces an earlier input of the same symbol."""


@dataclass(frozen=True, slots=True)
class SubFormula:
    symbol: str
    formula: str
    base: Decimal | None = None
    rounding: Places = ()


@dataclass(frozen=True, slots=True)
class Row:
    """A zone, step, meter size or group of building types."""

    label: str = ""
    base: Decimal | None = None
    unit: str = ""
    """Where it differs from the component's, as for a flat first zone."""
    at_least: Decimal | None = None
    up_to: Decimal | None = None
    building_types: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class TemperatureStep:
    factor: Decimal
    up_to: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Sense:
    """What a component's figure stands for."""

    is_gross: bool
    unit: str
    started_unit: Decimal | None


@dataclass(frozen=True)
class Component:
    code: str
    label: str
    unit: str
    base: Decimal | None = None
    formula: str = ""
    formula_unit: str = ""
    adjusts: tuple[tuple[int, int], ...] = ()
    """(month, day) of each year's adjustment dates."""
    inputs: tuple[Input, ...] = ()
    sub_formulas: tuple[SubFormula, ...] = ()
    term_rounding: Places = ()
    factor_rounding: Places = ()
    price_rounding: Places = ()
    rows_by: str = "none"
    rows: tuple[Row, ...] = ()
    capacity: str = "heating"
    minimum_kw: Decimal | None = None
    per_meter: bool = False
    minimum_kwh: Decimal | None = None
    minimum_hours: Decimal | None = None
    temperature_factor: str = ""
    temperature_surcharge: str = ""
    default_temperature: Decimal | None = None
    highest_temperature: Decimal | None = None
    levy: bool = False
    valid_from: date | None = None
    valid_until: date | None = None
    individual: bool = False
    """Each contract states the base price."""
    due_days: int | None = None
    note: str = ""
    rows_measure: Quantity | None = None
    """What the limits of steps or zones measure, where the tariff says it; see `measure`."""
    started_unit: Decimal | None = None
    spread: Decimal | None = None
    """In kelvin: gives the flow of a contract that states none."""
    medium: Medium | None = None
    vat: Vat = Vat.HEAT
    applies_to: tuple[str, ...] = ()
    """The codes of the components that a percentage or a cap is on."""
    is_cap: bool = False
    temperature_steps: tuple[TemperatureStep, ...] = ()
    is_gross: bool = field(default=False, compare=False)
    """Its prices include VAT. `Terms` sets it for all its components."""

    @cached_property
    def charged_unit(self) -> Unit | None:
        """The unit of its rows that is per kW, m², dwelling or flow, if there is one."""
        units = (UNITS[row.unit or self.unit] for row in self.rows or (Row(),))
        return next((unit for unit in (*units, UNITS[self.unit]) if unit.quantity), None)

    @property
    def charged(self) -> Quantity | None:
        return self.charged_unit.quantity if self.charged_unit else None

    @cached_property
    def measure(self) -> Quantity | None:
        """What the limits of its steps or zones measure."""
        if self.rows_by not in ("zones", "steps"):
            return None
        return self.rows_measure or self.charged or Quantity.CAPACITY

    @property
    def limit_unit(self) -> str:
        if self.measure is None:
            return "m³/h" if self.rows_by == "meter_size" else ""
        if self.measure is self.charged and self.charged_unit:
            return "Einheiten" if self.started_unit else self.charged_unit.per
        return self.measure.unit

    @property
    def quantities(self) -> set[Quantity]:
        """All that it is charged per or chooses its row by."""
        return {quantity for quantity in (self.charged, self.measure) if quantity}

    @cached_property
    def is_by_use(self) -> bool:
        return self.measure is not None and self.measure.is_metered

    @property
    def charged_medium(self) -> Medium:
        return self.medium or (Medium.WATER if self.kind == "water" else Medium.HEAT)

    @property
    def charged_vat(self) -> Vat:
        """Connection work bears the standard rate."""
        return Vat.STANDARD if self.kind == "once" else self.vat

    @property
    def has_own_base(self) -> bool:
        """A running price whose `base` is only a reference for the formula's factor."""
        return self.individual and self.kind != "once"

    @property
    def is_quoted(self) -> bool:
        """A once-only charge for which no price is released."""
        return self.individual and self.kind == "once"

    @property
    def has_temperature_rule(self) -> bool:
        return bool(self.temperature_factor or self.temperature_surcharge or self.temperature_steps)

    @property
    def sense(self) -> Sense:
        return Sense(self.is_gross and self.kind != "percent", self.unit, self.started_unit)

    def meaning(self, row: Row) -> tuple[object, ...]:
        """Equal for two rows whose prices can be compared, or stand in for each other."""
        return row.label, row.unit, self.started_unit, self.is_gross, self.has_own_base

    def printed_unit(self, row: Row) -> str:
        unit = UNITS[row.unit]
        if not (self.started_unit and unit.quantity):
            return unit.printed
        time = "" if unit.kind == "once" else " und Monat" if unit.is_monthly else " und Jahr"
        return f"€ je angefangene {german.number(self.started_unit)} {unit.per}{time}"

    @property
    def kind(self) -> str:
        return UNITS[self.unit].kind

    @property
    def title(self) -> str:
        return f"{self.label} ({self.code})"

    @property
    def days(self) -> Period:
        return Period.open_ended(self.valid_from, self.valid_until)

    @cached_property
    def price_rows(self) -> tuple[Row, ...]:
        """At least one row, each with its label and unit filled in."""
        if not self.rows:
            return (Row(base=self.base, unit=self.unit),)
        return tuple(
            replace(row, label=row.label or self._row_label(index), unit=row.unit or self.unit)
            for index, row in enumerate(self.rows)
        )

    @property
    def variants(self) -> list[str]:
        return [row.label for row in self.price_rows]

    @property
    def series_codes(self) -> set[str]:
        return {code for one in self.inputs for code in (one.series, one.weight_series) if code}

    def _row_label(self, index: int) -> str:
        row = self.rows[index]
        if self.rows_by == "building_type":
            return ", ".join(row.building_types) or "übrige Gebäude"
        if row.at_least is not None:
            if row.up_to is None:
                return f"ab {german.number(row.at_least)}"
            return "–".join(german.number(size) for size in sorted({row.at_least, row.up_to}))
        below = self.rows[index - 1].up_to if index else None
        words = [
            f"{word} {german.number(bound)}"
            for word, bound in (("über", below), ("bis", row.up_to))
            if bound is not None
        ]
        return " ".join([*words, self.limit_unit]) if words else "alle"

    def worked_in(self, row: Row) -> str:
        """The printed unit of the formula's result, and so of the row's base price."""
        if self.formula_unit:
            return UNITS[self.formula_unit].printed
        stated = stated_unit(self.formula)
        if stated and ratio(stated, UNITS[self.unit].printed) != 1:
            return stated
        return UNITS[row.unit].printed

    def inputs_on(self, day: date) -> list[Input]:
        current = {one.symbol: one for one in self.inputs if one.since is None}
        for one in sorted(self.inputs, key=lambda one: one.since or date.min):
            if one.since and one.since <= day:
                current[one.symbol] = one
        return list(current.values())

    def adjustments(self, period: Period) -> list[date]:
        years = range(period.first.year, period.last.year + 1) if self.adjusts else ()
        days = (date(year, month, day) for year in years for month, day in self.adjusts)
        return sorted(day for day in days if day in period)

    def last_adjustment(self, day: date) -> date | None:
        days = self.adjustments(Period(date(max(day.year - 1, 1), 1, 1), day))
        return days[-1] if days else None

    def next_adjustment(self, day: date) -> date | None:
        days = self.adjustments(Period(day + DAY, date(day.year + 1, 12, 31)))
        return days[0] if days else None

    def clause(self, until: date = date.max) -> tuple[object, ...]:
        """All that decides the prices up to a day. Wording and rules of application do not."""
        inputs = {replace(i, label="") for i in self.inputs if (i.since or date.min) <= until}
        return (
            self.price_rows,
            self.rows_by,
            "".join(self.formula.split()),
            self.formula_unit,
            self.adjusts,
            inputs,
            set(self.sub_formulas),
            (self.term_rounding, self.factor_rounding, self.price_rounding),
            (self.started_unit, self.is_gross, self.is_cap, self.has_own_base),
        )


@dataclass(frozen=True, slots=True)
class Terms:
    day_count: str = "actual"
    components: tuple[Component, ...] = ()
    is_gross: bool = False

    def __post_init__(self) -> None:
        if any(one.is_gross != self.is_gross for one in self.components):
            marked = tuple(replace(one, is_gross=self.is_gross) for one in self.components)
            object.__setattr__(self, "components", marked)

    def find(self, code: str) -> Component | None:
        return next((one for one in self.components if one.code == code), None)

    @property
    def main_vat(self) -> Vat:
        """That of the first energy price for heat, else of the first running price."""
        own = [one for one in self.components if one.kind != "once" and not one.applies_to]
        heat = [one for one in own if one.kind == "energy" and one.charged_medium is Medium.HEAT]
        ranked = [*(one for one in heat if not one.levy), *own]
        return ranked[0].vat if ranked else Vat.HEAT

    @property
    def once(self) -> list[Component]:
        return [one for one in self.components if one.kind == "once"]
