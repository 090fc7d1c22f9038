"""Computes a component's prices for a date and keeps every step."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core import german
from core.errors import Refused
from core.money import Exact, rounded, trimmed
from core.periods import DAY
from tariffs.engine.book import Derivation, History, InputValue, RowDerivation
from tariffs.engine.clause import Clause, base_names, previous_name
from tariffs.engine.evaluation import figure, outcome, round_in_turn, show
from tariffs.engine.formula import FormulaError, parse, stated_unit
from tariffs.engine.price_units import ratio
from tariffs.engine.series import Library, MissingValues, resolve, window_text
from tariffs.engine.terms import UNITS, Component, Input, Row

_UNROUNDED_PLACES = 10
_HIGHEST_PRICE = 10**9


class NotComputable(Refused):
    def __init__(self, component: Component, day: date, causes: list[str]) -> None:
        self.causes = list(dict.fromkeys(causes))
        super().__init__(
            f"{component.title} zum {german.day(day)} lässt sich nicht berechnen. "
            + " ".join(self.causes)
        )


@dataclass(frozen=True, slots=True)
class Sources:
    library: Library = field(default_factory=dict)
    stated: Mapping[date, Mapping[str, Decimal]] = field(default_factory=dict)
    """Figures typed instead of a window or a sub-formula, by the price's date and symbol."""


def formula_text(component: Component) -> str:
    if not component.formula:
        return ""
    lines = [(component.code, component.formula)]
    lines += [(sub.symbol, sub.formula) for sub in component.sub_formulas]
    texts = [f"{symbol} = {show(parse(formula))}" for symbol, formula in lines]
    if unit := stated_unit(component.formula):
        texts[0] += f" [{unit}]"
    return "; ".join(texts)


def base_prices(component: Component) -> dict[str, Decimal]:
    """By row, in the unit that is charged: the formula's may be another."""
    found = {}
    for row in component.price_rows:
        if row.base is not None:
            scale = _scale(component, row)
            found[row.label] = row.base if scale == 1 else _decimal(Fraction(row.base) * scale)
    return found


def _scale(component: Component, row: Row) -> Fraction:
    return ratio(component.worked_in(row), UNITS[row.unit].printed) or Fraction(1)


def derive(history: History, day: date, sources: Sources) -> Derivation:
    """Raises `NotComputable` with every cause at once."""
    component = history.component
    if not component.formula:
        raise NotComputable(component, day, ["Der Preis hat keine Formel."])
    work = _Work(history, day, sources)
    try:
        rows = tuple(work.row(row) for row in component.price_rows)
    except FormulaError as error:
        raise NotComputable(component, day, [error.message]) from error
    return Derivation(
        formula_text(component),
        tuple(work.shown),
        rows,
        against_base=work.against_base and any(row.previous_price is not None for row in rows),
        invented=work.invented,
    )


def try_derive(history: History, day: date, sources: Sources) -> Derivation | None:
    try:
        return derive(history, day, sources)
    except NotComputable:
        return None


def _decimal(value: Exact) -> Decimal:
    return value if isinstance(value, Decimal) else trimmed(rounded(value, _UNROUNDED_PLACES))


class _Work:
    def __init__(self, history: History, day: date, sources: Sources) -> None:
        self.component = component = history.component
        self.clause = Clause(component)
        self.sources = sources
        self.previous = history.on(day - DAY)
        self.previous_day = history.due_date(day - DAY)
        self.against_base = not any(price.valid_from < day for price in history.prices)
        self.shown: list[InputValue] = []
        self.invented = False
        stated = sources.stated.get(day, {})
        needed = self.clause.needs(stated)
        self.inputs = [one for one in component.inputs_on(day) if one.symbol in needed]
        self.values: dict[str, Exact] = {}
        self.causes: list[str] = []
        bases = self.clause.bases()
        bases |= {one.symbol: one.base for one in self.inputs if one.base is not None}
        for symbol, base in bases.items():
            self.values |= dict.fromkeys(base_names(symbol), base)
        for sub in component.sub_formulas:
            if sub.symbol in stated and sub.symbol in needed:
                self._bind(InputValue(sub.symbol, sub.symbol, "", stated[sub.symbol], stated=True))
        for one in self.inputs:
            self._read(one, day)
        for one in component.inputs_on(day):
            if previous_name(one.symbol) in needed:
                self._read_previous(one)
        if previous_name(component.code) in needed and self.previous is None:
            self.causes.append(
                f"Die Formel baut auf dem vorigen Preis auf, doch für den "
                f"{german.day(day - DAY)} ist keiner freigegeben."
            )
        elif (
            previous_name(component.code) in needed and self.previous and self.previous.provisional
        ):
            self.causes.append("Die Formel baut auf dem vorigen Preis auf, und der ist vorläufig.")
        if self.causes:
            raise NotComputable(component, day, self.causes)
        self.earlier = self._earlier_inputs()

    def _bind(self, shown: InputValue, exact: Exact | None = None) -> None:
        self.shown.append(shown)
        self.values[shown.symbol] = shown.value if exact is None else exact

    def _read(self, one: Input, day: date) -> None:
        adjustment = self.component.last_adjustment(day) or day
        value: Exact | None = self.sources.stated.get(day, {}).get(one.symbol)
        is_stated = value is not None
        details: tuple[str, ...] = ()
        if value is None:
            try:
                found = resolve(one, self.sources.library, adjustment, day)
            except MissingValues as error:
                self.causes.append(error.message)
                return
            value, details = found.value, found.details
            self.invented |= found.invented
        base = self.values.get(base_names(one.symbol)[0])
        shown = InputValue(
            one.symbol,
            one.label or one.series,
            window_text(one, adjustment, day),
            _decimal(value),
            None if base is None else _decimal(base),
            one.role,
            one.series,
            details,
            is_stated,
        )
        self._bind(shown, value)

    def _previous_value(self, symbol: str) -> Exact:
        """What the previous price was computed with, so that a revision breaks no chain."""
        if self.previous and self.previous.derivation:
            for shown in self.previous.derivation.inputs:
                if shown.symbol == symbol:
                    return shown.value
        day = self.previous_day
        if symbol in self.sources.stated.get(day, {}):
            return self.sources.stated[day][symbol]
        one = next(one for one in self.component.inputs_on(day) if one.symbol == symbol)
        return resolve(
            one, self.sources.library, self.component.last_adjustment(day) or day, day
        ).value

    def _read_previous(self, one: Input) -> None:
        try:
            value = self._previous_value(one.symbol)
        except MissingValues as error:
            self.causes.append(error.message)
            return
        window = f"Wert für den Preis vom {german.day(self.previous_day)}"
        label = one.label or one.series
        name = previous_name(one.symbol)
        self._bind(InputValue(name, label, window, _decimal(value), series=one.series), value)

    def _follows_base_price(self) -> bool:
        """Whether the previous price is the base price, released as such and not computed."""
        previous = self.previous
        if previous is None or self.clause.is_chained:
            return False
        computed = previous.derivation.prices if previous.derivation else None
        bases = base_prices(self.component)
        return previous.prices == bases and computed != bases

    def _earlier_inputs(self) -> dict[str, Exact] | None:
        """The inputs behind the price that the change is measured against, if all are known."""
        if any(shown.symbol in self.clause.definitions for shown in self.shown):
            return None
        if self.against_base or self._follows_base_price():
            bases = self.clause.bases()
            known = all(one.symbol in bases for one in self.inputs)
            return {one.symbol: bases[one.symbol] for one in self.inputs} if known else None
        try:
            return {one.symbol: self._previous_value(one.symbol) for one in self.inputs}
        except MissingValues:
            return None

    def row(self, row: Row) -> RowDerivation:
        component = self.component
        values = dict(self.values)
        if row.base is not None:
            values |= dict.fromkeys(base_names(component.code), row.base)
        elif self.clause.uses() & set(base_names(component.code)):
            raise FormulaError("Der Basisbetrag wird je Vertrag vereinbart.")
        # The formula may work in EUR/MWh while the price is charged in ct/kWh, or the reverse.
        unit, worked_in = UNITS[row.unit].printed, component.worked_in(row)
        scale, clause = _scale(component, row), Clause(component, row)
        before = self.previous.prices.get(row.label) if self.previous else None
        if before is not None:
            values[previous_name(component.code)] = (
                before if scale == 1 else Fraction(before) / scale
            )

        evaluator = clause.evaluator(values)
        exact = evaluator.value(clause.tree)
        if abs(exact) >= _HIGHEST_PRICE:
            raise FormulaError("Das Ergebnis ist für einen Preis zu groß.")
        # Two places of €/kWh would be whole cents, so such a result is rounded only once converted.
        price = _decimal(round_in_turn(exact, component.price_rounding if scale < 100 else ()))
        numbers = show(clause.tree, evaluator.values)
        result = f"{component.code} = {numbers} = {outcome(exact, price)} {worked_in}"
        steps = [*dict.fromkeys([*clause.conversions, *evaluator.steps]), result]
        if scale != 1:
            converted = Fraction(price) * scale
            worked, price = price, _decimal(round_in_turn(converted, component.price_rounding))
            steps.append(f"{figure(worked)} {worked_in} = {outcome(converted, price)} {unit}")
        if self.against_base and self.earlier and row.base is not None:
            before = base_prices(component)[row.label]
        share = None if before in (None, price) else self._fuel_share(clause, values)
        return RowDerivation(row.label, price, tuple(steps), before, share)

    def _fuel_share(self, clause: Clause, values: dict[str, Exact]) -> Decimal | None:
        """AVBFernwärmeV § 24 (4): what the fuel inputs alone move, over the whole change."""
        fuel = {one.symbol: values[one.symbol] for one in self.inputs if one.role == "fuel"}
        if not fuel:
            return Decimal("0.0")
        if self.earlier is None:
            return None
        try:
            old = clause.unrounded(values | self.earlier)
            by_fuel = clause.unrounded(values | self.earlier | fuel) - old
            if self.clause.is_chained:
                old = Fraction(values[previous_name(self.component.code)])
            whole = clause.unrounded(values) - old
        except FormulaError:
            return None
        return rounded(by_fuel / whole * 100, 1) if whole else None
