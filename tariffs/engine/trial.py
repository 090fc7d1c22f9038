"""The editor's trial calculation: a component that is not saved yet, worked out for one date."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from core import german
from core.errors import Refused
from core.money import cents
from core.periods import DAY, Period
from tariffs.engine import application
from tariffs.engine.application import Portion, Situation
from tariffs.engine.book import Derivation, History, Released
from tariffs.engine.check import clause_warnings
from tariffs.engine.clause import Clause
from tariffs.engine.derivation import Sources, base_prices, derive
from tariffs.engine.evaluation import figure
from tariffs.engine.series import MissingValues, resolve, window_text
from tariffs.engine.terms import UNITS, Input


@dataclass(frozen=True, slots=True)
class Sample:
    """The date and the contract to try."""

    day: date
    capacity_kw: Decimal | None = None
    return_temperature: Decimal | None = None
    building_type: str = ""
    meter_size: Decimal | None = None


@dataclass(frozen=True, slots=True)
class InputState:
    input: Input
    window: str
    value: str = ""
    gap: str = ""


@dataclass(slots=True)
class Trial:
    day: date
    warnings: list[str]
    remarks: list[str] = field(default_factory=list)
    derivation: Derivation | None = None
    prices: list[tuple[str, Decimal, str]] = field(default_factory=list)
    workings: list[str] = field(default_factory=list)


def input_states(history: History, day: date, sources: Sources) -> list[InputState]:
    """What each input's series offers for that date, whatever staff have stated."""
    adjustment, states = history.component.last_adjustment(day) or day, []
    for one in history.component.inputs_on(day):
        window = window_text(one, adjustment, day)
        try:
            value = resolve(one, sources.library, adjustment, day).value
            states.append(InputState(one, window, figure(value)))
        except MissingValues as error:
            states.append(InputState(one, window, gap=error.message))
    return states


def run_trial(
    history: History, sources: Sources, sample: Sample, tried: Mapping[str, Decimal]
) -> Trial:
    """An input takes its `tried` value, else the stated one, its series, or its base value."""
    component = history.component
    day = component.last_adjustment(sample.day) or sample.day
    trial = Trial(day, clause_warnings(component))
    prices = base_prices(component)
    try:
        if component.formula:
            trial.derivation = _derive(history, sources, tried, trial)
            prices = trial.derivation.prices
        if len(prices) < len(component.price_rows):
            raise Refused("Mit einem Basispreis oder einer Formel erscheint hier die Rechnung.")
        trial.prices = [
            (row.label, prices[row.label], UNITS[row.unit].printed) for row in component.price_rows
        ]
        trial.workings = _applied(history, sample, prices)
    except Refused as refusal:
        trial.remarks.append(refusal.message)
    return trial


def _derive(
    history: History, sources: Sources, tried: Mapping[str, Decimal], trial: Trial
) -> Derivation:
    component, day = history.component, trial.day
    clause = Clause(component)
    values, bases = {**sources.stated.get(day, {}), **tried}, clause.bases()
    for state in input_states(history, day, sources):
        symbol = state.input.symbol
        if state.gap and symbol not in values and symbol in bases:
            values[symbol] = bases[symbol]
            trial.remarks.append(f"{symbol} ({state.window}) fehlt noch; hier gilt der Basiswert.")
    stated = {**sources.stated, day: values}
    if component.individual and component.base is None:
        history = replace(history, component=replace(component, base=Decimal(1000)))
        trial.remarks.append("Für den Betrag des Vertrags stehen hier 1.000 €.")
    if clause.is_chained and history.on(day - DAY) is None:
        start = {row.label: row.base or Decimal(100) for row in component.price_rows}
        history = replace(history, prices=(Released(0, day - DAY, start),))
        stated[day - DAY] = {**values, **bases}
        trial.remarks.append("Für die vorigen Werte stehen hier die Basiswerte.")
    return derive(history, day, Sources(sources.library, stated))


def _applied(history: History, sample: Sample, prices: Mapping[str, Decimal]) -> list[str]:
    component, rows, kw = history.component, history.component.price_rows, sample.capacity_kw
    facts = Situation(
        Period(sample.day, sample.day),
        capacity_kw=kw,
        hot_water_kw=kw if component.capacity == "hot_water" else None,
        return_temperature=sample.return_temperature,
        building_type=sample.building_type,
    )
    remarks: list[str] = []
    if component.rows_by == "meter_size":
        portions = [Portion(application.meter_row(component, rows, sample.meter_size, ""))]
    else:
        portions, remarks = application.portions(component, facts, rows)
    charge = application.charge(component, facts, [(p, prices[p.row.label]) for p in portions])
    result = f"{german.number(charge.price)} {charge.price_unit}"
    if charge.unit == "kW":
        result = f"{figure(charge.quantity)} kW × {result} = {german.euro(cents(charge.amount))}"
    if (least := application.minimum_take(component, facts)) is not None:
        remarks.append(f"Mindestabnahme: {german.number(least)} kWh im Jahr")
    return [*remarks, *charge.workings, f"Dieser Vertrag zahlt netto {result}"]
