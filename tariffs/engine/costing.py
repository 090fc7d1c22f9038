"""Prices times quantities: the lines of a bill, and of every estimate of one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal, Protocol

from core import german
from core.media import Medium
from core.money import ZERO, cents, rounded, trimmed, vat_on
from core.periods import Period
from tariffs.engine.daycount import year_share
from tariffs.engine.stretches import Stretch

CostKind = Literal["fixed", "energy", "minimum_take", "water"]
VatStretches = Sequence[tuple[Period, Decimal]]
Use = Callable[[Medium, Period], Decimal]
"""The kWh or m³ of a part's days, or of several parts in a row."""


@dataclass(frozen=True, slots=True)
class Part:
    """Days on which price, quantity and VAT rate stay the same."""

    stretch: Stretch
    days: Period
    vat_rate: Decimal


@dataclass(frozen=True, slots=True)
class BillingYear:
    days: Period
    owed: Period
    """Every day for which the contract owes fixed prices."""
    weight: Callable[[Period], Fraction]
    """The seasonal weight of some days."""

    def share(self, days: Period) -> Fraction:
        return self.weight(days) / self.weight(self.days)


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
    vat_rate: Decimal
    share: str = ""
    workings: tuple[str, ...] = ()
    is_levy: bool = False


class Taxed(Protocol):
    @property
    def net(self) -> Decimal: ...
    @property
    def vat_rate(self) -> Decimal: ...


def cut_by_vat(stretches: Iterable[Stretch], rates: VatStretches) -> list[Part]:
    return [
        Part(stretch, overlap, rate)
        for stretch in stretches
        for days, rate in rates
        if (overlap := days.overlap(stretch.period))
    ]


def costs(parts: Iterable[Part], use: Use, year: BillingYear) -> list[Cost]:
    """A line for each part."""
    return [
        _fixed(part, year)
        if part.stretch.kind == "fixed"
        else _metered(part, part.stretch.kind, use(part.stretch.medium, part.days))
        for part in parts
    ]


def shortfalls(parts: Iterable[Part], use: Use, year: BillingYear) -> Iterator[Cost]:
    """The lines for missing a minimum take; `parts` are the billing year's.

    For part of a year the minimum shrinks by the seasonal weights, as the need for heat does.
    The shortfall costs the last price of the year.
    """
    by_component = defaultdict(list)
    for part in parts:
        if part.stretch.minimum_kwh:
            by_component[part.stretch.component].append(part)
    for own in by_component.values():
        shares = (Fraction(part.stretch.minimum_kwh or 0) * year.share(part.days) for part in own)
        required = rounded(sum(shares, Fraction(0)), 0)
        taken = sum((use(part.stretch.medium, part.days) for part in own), Decimal(0))
        if taken >= required:
            continue
        last = own[-1].stretch
        workings = [f"Mindestabnahme im Jahr: {german.number(last.minimum_kwh or 0)} kWh"]
        if required != last.minimum_kwh:
            workings.append(f"davon jahreszeitlich auf diese Tage: {german.number(required)} kWh")
        workings.append(f"abgenommen: {german.number(taken)} kWh")
        yield replace(
            _metered(own[-1], "minimum_take", required - taken),
            period=Period(own[0].days.first, own[-1].days.last),
            label=f"{last.label}, Fehlmenge zur Mindestabnahme",
            workings=(*last.workings, *workings),
        )


def vat_by_rate(lines: Iterable[Taxed]) -> list[tuple[Decimal, Decimal, Decimal]]:
    """Rate, net and VAT, by ascending rate. The VAT is rounded once per rate."""
    nets: defaultdict[Decimal, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        nets[line.vat_rate] += line.net
    return [(trimmed(rate), net, vat_on(net, rate)) for rate, net in sorted(nets.items())]


def _fixed(part: Part, year: BillingYear) -> Cost:
    """The annual amount is rounded first, so twelve whole months cost exactly that amount."""
    stretch = part.stretch
    share = year_share(stretch.day_count, part.days, year=year.days, supplied=year.owed)
    workings = stretch.workings
    if stretch.quantity * stretch.price != stretch.annual_amount:
        workings = (*workings, f"Jahresbetrag: {german.euro(stretch.annual_amount)}")
    return Cost(
        kind="fixed",
        component=stretch.component,
        label=stretch.label,
        period=part.days,
        quantity=stretch.quantity,
        unit=stretch.unit,
        price=stretch.price,
        price_unit=stretch.price_unit,
        net=cents(Fraction(stretch.annual_amount) * share.value),
        vat_rate=part.vat_rate,
        share=share.text,
        workings=workings,
        is_levy=stretch.is_levy,
    )


def _metered(part: Part, kind: CostKind, quantity: Decimal) -> Cost:
    stretch = part.stretch
    return Cost(
        kind=kind,
        component=stretch.component,
        label=stretch.label,
        period=part.days,
        quantity=quantity,
        unit=stretch.medium.unit,
        price=stretch.price,
        price_unit=stretch.price_unit,
        net=cents(quantity * stretch.euros_per_unit),
        vat_rate=part.vat_rate,
        workings=stretch.workings,
        is_levy=stretch.is_levy,
    )
