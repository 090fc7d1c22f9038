"""What costing takes and gives."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from core.media import Medium
from core.periods import Period
from tariffs.engine.stretches import Stretch

CostKind = Literal["fixed", "energy", "minimum_take", "water", "percent", "cap", "settlement"]
Use = Callable[[Medium, Period], Decimal]
"""The kWh or m³ of a part's days, or of several parts in a row."""


@dataclass(frozen=True, slots=True)
class Part:
    """Days on which price, quantity and VAT rate stay the same."""

    stretch: Stretch
    days: Period
    vat_rate: Decimal
    zone_share: Fraction | None = None
    """Of these days' kWh, for a zone by use."""
    remarks: tuple[str, ...] = ()
    """Why this row applies."""

    @property
    def workings(self) -> tuple[str, ...]:
        return (*self.stretch.workings, *self.remarks)


@dataclass(frozen=True, slots=True)
class BillingYear:
    days: Period
    owed: Period
    """Every day for which the contract owes fixed prices."""
    heat_weight: Callable[[Period], Fraction]
    """The seasonal weight of some days."""

    def share(self, medium: Medium, days: Period) -> Fraction:
        """The part of this year's use that is expected on `days`. Only heat has seasons."""
        if medium is Medium.HEAT:
            return self.heat_weight(days) / self.heat_weight(self.days)
        return Fraction(days.days, self.days.days)


@dataclass(frozen=True, slots=True)
class Cost:
    """One line."""

    kind: CostKind
    component: str
    label: str
    period: Period
    quantity: Decimal
    unit: str
    price: Decimal
    price_unit: str
    net: Decimal
    """For a gross price it is right only after `taxes.with_nets`."""
    vat_rate: Decimal
    gross: Decimal | None = None
    """Set where the price includes VAT."""
    medium: Medium = Medium.HEAT
    share: str = ""
    workings: tuple[str, ...] = ()
    is_levy: bool = False

    @property
    def amount(self) -> Decimal:
        """Quantity times price."""
        return self.net if self.gross is None else self.gross


def cost_of(
    part: Part,
    kind: CostKind,
    quantity: Decimal,
    unit: str,
    amount: Decimal,
    workings: tuple[str, ...],
    share: str = "",
) -> Cost:
    stretch = part.stretch
    return Cost(
        kind=kind,
        component=stretch.component,
        label=stretch.label,
        period=part.days,
        quantity=quantity,
        unit=unit,
        price=stretch.price,
        price_unit=stretch.price_unit,
        net=amount,
        vat_rate=part.vat_rate,
        gross=amount if stretch.is_gross else None,
        medium=stretch.medium,
        share=share,
        workings=workings,
        is_levy=stretch.is_levy,
    )


def lump_sum(
    kind: CostKind,
    stretch: Stretch,
    days: Period,
    amount: Decimal,
    *,
    vat_rate: Decimal,
    is_gross: bool,
    label: str,
    workings: tuple[str, ...],
) -> Cost:
    """A credit has the quantity -1, since an e-invoice allows no negative price."""
    return Cost(
        kind=kind,
        component=stretch.component,
        label=label,
        period=days,
        quantity=Decimal(-1 if amount < 0 else 1),
        unit="",
        price=abs(amount),
        price_unit="€",
        net=amount,
        vat_rate=vat_rate,
        gross=amount if is_gross else None,
        workings=workings,
        is_levy=stretch.is_levy,
    )
