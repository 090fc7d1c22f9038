"""The editor's trial: an unsaved component's price on one date, and a sample customer's year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from core import german
from core.errors import Refused
from core.media import Medium
from core.money import cents
from core.periods import DAY, Period
from tariffs.engine import application
from tariffs.engine.application import Situation
from tariffs.engine.book import Derivation, History, PriceBook, Released, Version
from tariffs.engine.candidates import Figures, with_version
from tariffs.engine.check import clause_warnings
from tariffs.engine.clause import Clause
from tariffs.engine.derivation import Sources, base_prices, derive
from tariffs.engine.evaluation import figure
from tariffs.engine.pricing import price_contract
from tariffs.engine.rates import VatRates
from tariffs.engine.series import MissingValues, resolve, window_text
from tariffs.engine.stretches import AgreedPrice, Meter
from tariffs.engine.terms import UNITS, Input, Terms
from tariffs.engine.year import YearCost, cost_of_year


@dataclass(frozen=True, slots=True)
class Sample:
    """The date and the contract to try."""

    day: date
    capacity_kw: Decimal | None = None
    return_temperature: Decimal | None = None
    building_type: str = ""
    meter_size: Decimal | None = None
    kwh: Decimal | None = None
    water: Decimal | None = None
    """m³ a year, of each kind of water."""
    cooling: Decimal | None = None
    heated_area: Decimal | None = None
    dwellings: int | None = None
    flow: Decimal | None = None

    def situation(self, terms: Terms) -> Situation:
        has_hot_water = any(one.capacity == "hot_water" for one in terms.components)
        return Situation(
            Period(self.day, self.day),
            capacity_kw=self.capacity_kw,
            hot_water_kw=self.capacity_kw if has_hot_water else None,
            return_temperature=self.return_temperature,
            building_type=self.building_type,
            heated_area=self.heated_area,
            dwellings=self.dwellings,
            flow=self.flow,
        )

    def use(self, medium: Medium) -> Decimal | None:
        if medium.is_water:
            return self.water
        return self.kwh if medium is Medium.HEAT else self.cooling


@dataclass(frozen=True, slots=True)
class SampleBill:
    cost: YearCost | None
    problems: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    """The labels of the components without a price or a quantity."""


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
    figures: Figures = field(default_factory=dict)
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
            raise Refused("Mit einem Preis oder einer Formel erscheint hier die Rechnung.")
        trial.prices = [
            (row.label, prices[row.label], UNITS[row.unit].printed) for row in component.price_rows
        ]
        trial.figures = prices
        if component.kind == "once":
            trial.workings = _charged_once(history, sample, prices)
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


def _charged_once(history: History, sample: Sample, prices: Figures) -> list[str]:
    component = history.component
    facts = sample.situation(Terms(components=(component,)))
    portions, remarks = application.portions(component, facts, component.price_rows)
    charge = application.charge(component, facts, [(p, prices[p.row.label]) for p in portions])
    result = f"{german.number(charge.price)} {charge.price_unit}"
    if charge.unit == "kW":
        result = f"{figure(charge.quantity)} kW × {result} = {german.euro(cents(charge.amount))}"
    basis = "brutto" if component.is_gross else "netto"
    return [*remarks, *charge.workings, f"Dieser Vertrag zahlt {basis} {result}"]


def sample_bill(
    book: PriceBook, version: Version, figures: Mapping[str, Figures], sample: Sample, vat: VatRates
) -> SampleBill:
    """A year on `version` at these prices, with a meter for each medium that it charges."""
    running = [c for c in version.terms.components if c.kind != "once" and c.code in figures]
    priced = {
        one.code: figures[one.code]
        for one in running
        if set(figures[one.code]) == set(one.variants)
    }
    facts = sample.situation(version.terms)
    media = {Medium.HEAT, *(one.charged_medium for one in running)}
    if any(medium.is_water for medium in media - {Medium.WATER}):
        media.discard(Medium.WATER)
    use = {medium: sample.use(medium) for medium in sorted(media)}
    own = [
        AgreedPrice(one.code, "", base_prices(one)[""], sample.day, is_base=True)
        for one in running
        if one.has_own_base
    ]
    meters = [Meter(facts.period, sample.meter_size, "", medium) for medium in use]
    pricing = price_contract(
        with_version(book, version, priced), [facts], meters=meters, agreed=own
    )
    if pricing.blockers:
        return SampleBill(None, tuple(blocker.message for blocker in pricing.blockers))
    amounts = {medium: amount for medium, amount in use.items() if amount is not None}
    try:
        cost = cost_of_year(pricing.stretches, amounts, vat, sample.day)
    except Refused as refusal:
        return SampleBill(None, (refusal.message,))
    unpriced = (one.label for one in running if one.code not in priced)
    return SampleBill(cost, pricing.warnings, (*unpriced, *cost.left_out))
