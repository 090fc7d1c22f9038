"""A tariff's versions and released prices, loaded once and frozen."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from core.periods import DAY, Period
from tariffs.engine.terms import Component, Row, Terms


@dataclass(frozen=True, slots=True)
class InputValue:
    symbol: str
    label: str
    window: str
    value: Decimal
    base: Decimal | None = None
    role: str = ""
    series: str = ""
    details: tuple[str, ...] = ()
    stated: bool = False


@dataclass(frozen=True, slots=True)
class RowDerivation:
    variant: str
    price: Decimal
    steps: tuple[str, ...]
    previous_price: Decimal | None = None
    fuel_share: Decimal | None = None
    """Per cent of the change against `previous_price`."""


@dataclass(frozen=True, slots=True)
class Derivation:
    """How a price was computed. A stored format: a new field needs a default."""

    formula: str
    inputs: tuple[InputValue, ...]
    rows: tuple[RowDerivation, ...]
    against_base: bool = False
    """There is no earlier price, so the change is the one against the base price."""
    invented: bool = False

    def row(self, variant: str) -> RowDerivation | None:
        return next((row for row in self.rows if row.variant == variant), None)

    @property
    def prices(self) -> dict[str, Decimal]:
        return {row.variant: row.price for row in self.rows}


@dataclass(frozen=True, slots=True)
class Released:
    id: int
    valid_from: date
    prices: Mapping[str, Decimal]
    """By variant; "" where the component has one price."""
    derivation: Derivation | None = None
    reason: str = ""
    provisional: bool = False
    """It stands in until the final price is known."""
    is_correction: bool = False
    accepted: tuple[Decimal, ...] = ()
    """A later result of the formula, against which staff have upheld this price."""


@dataclass(frozen=True, slots=True)
class Version:
    id: int
    valid_from: date
    terms: Terms
    needs_consent: bool = True


@dataclass(frozen=True, slots=True)
class History:
    """One component's released prices, oldest first."""

    version: Version
    """The version that owns them: the first one with this clause."""
    component: Component
    prices: tuple[Released, ...] = ()
    before: History | None = None
    """The same component under the clause that this one replaces."""
    notes: dict[tuple[int, str], PriceNote] = field(default_factory=dict, init=False, compare=False)

    def on(self, day: date) -> Released | None:
        """None once an adjustment date has passed: an old price never runs on."""
        latest = next((price for price in reversed(self.prices) if price.valid_from <= day), None)
        adjustment = self.component.last_adjustment(day)
        return None if latest and adjustment and latest.valid_from < adjustment else latest

    def last_charged(self, day: date, row: Row) -> Decimal | None:
        """The row's price on the day before `day`, even if an earlier clause set it."""
        if released := self.on(day - DAY):
            return released.prices.get(row.label)
        if self.before is None or day > max(self.version.valid_from, self.component.days.first):
            return None
        old, new = self.before.component, self.component
        is_same = new.meaning(row) in map(old.meaning, old.price_rows)
        was_charged = is_same and day - DAY in self.before.component.days
        return self.before.last_charged(day, row) if was_charged else None

    def due_date(self, day: date) -> date:
        """The day from which the price in force on `day` is, or has to be, released."""
        if released := self.on(day):
            return released.valid_from
        starts = (
            self.component.last_adjustment(day),
            self.component.valid_from,
            self.version.valid_from,
        )
        return max((start for start in starts if start and start <= day), default=day)

    def days_of(self, valid_from: date) -> Period:
        ends = [price.valid_from - DAY for price in self.prices if price.valid_from > valid_from]
        if adjustment := self.component.next_adjustment(valid_from):
            ends.append(adjustment - DAY)
        return Period(valid_from, max(valid_from, min([self.component.days.last, *ends])))

    def changes(self, period: Period) -> list[date]:
        return [*self.component.adjustments(period), *(p.valid_from for p in self.prices)]


@dataclass(frozen=True, slots=True)
class PriceBook:
    id: int
    code: str
    name: str
    versions: tuple[Version, ...]
    """Oldest first. The first one also covers the days before it."""
    released: Mapping[tuple[int, str], tuple[Released, ...]] = field(default_factory=dict)
    """By version id and component code."""
    _histories: dict[tuple[int, str], History] = field(
        default_factory=dict, init=False, compare=False
    )

    @property
    def has_provisional_prices(self) -> bool:
        return any(price.provisional for prices in self.released.values() for price in prices)

    def version_for(self, agreed_id: int | None, day: date) -> Version:
        """A changed clause binds only those who agreed to it (AVBFernwärmeV § 24 (4))."""
        current, beyond_agreed = self.versions[0], self.versions[0].id == agreed_id
        for version in self.versions[1:]:
            if version.valid_from > day or (beyond_agreed and version.needs_consent):
                break
            current, beyond_agreed = version, beyond_agreed or version.id == agreed_id
        return current

    def version(self, version_id: int) -> Version:
        return next(version for version in self.versions if version.id == version_id)

    def history(self, version: Version, component: Component) -> History:
        """A version that leaves a clause as it was shares the prices of the one before."""
        key = (version.id, component.code)
        if key not in self._histories:
            owner = version
            for earlier in reversed(self.versions[: self.versions.index(version)]):
                same = earlier.terms.find(component.code)
                if (owner.id, component.code) in self.released:
                    break
                if same is None or same.clause() != component.clause():
                    break
                owner = earlier
            prices = self.released.get((owner.id, component.code), ())
            before = None
            for earlier in self.versions[: self.versions.index(owner)][-1:]:
                if replaced := earlier.terms.find(component.code):
                    before = self.history(earlier, replaced)
            self._histories[key] = History(owner, component, prices, before)
        return self._histories[key]

    def histories(self) -> list[History]:
        """Each clause once, as its latest version words it."""
        found = (self.history(v, one) for v in self.versions for one in v.terms.components)
        return list({(h.version.id, h.component.code): h for h in found}.values())


@dataclass(frozen=True, slots=True)
class PriceInput:
    symbol: str
    label: str
    window: str
    value: Decimal
    base: Decimal | None = None
    is_fuel: bool = False


@dataclass(frozen=True, slots=True)
class PriceNote:
    """What an invoice says about a price (AVBFernwärmeV §§ 24, 26)."""

    component: str
    label: str
    valid_from: date
    price: Decimal
    unit: str
    formula: str = ""
    steps: tuple[str, ...] = ()
    inputs: tuple[PriceInput, ...] = ()
    previous_price: Decimal | None = None
    """The price charged until the day before."""
    fuel_share: Decimal | None = None
    remark: str = ""
    base_price: Decimal | None = None
    """Set where the fuel share is that of the change against the base price."""
    provisional: bool = False
