"""One line for each stretch in which price, quantity and VAT rate stay the same."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from billing.calculation.inputs import Inputs
from billing.content import Line, LineKind
from core import german
from core.money import cents
from core.periods import Period
from meters.consumption import Consumption
from tariffs.engine.daycount import year_share
from tariffs.engine.pricing import Stretch

VatStretches = Sequence[tuple[Period, Decimal]]


def vat_stretches(inputs: Inputs) -> VatStretches:
    days = inputs.period.days
    if inputs.vat_by_last_day:
        return [(days, inputs.vat.on(days.last))]
    return inputs.vat.stretches(days)


def cut_by_vat(stretch: Stretch, rates: VatStretches) -> Iterator[tuple[Period, Decimal]]:
    for days, rate in rates:
        if part := days.overlap(stretch.period):
            yield part, rate


def fixed_line(stretch: Stretch, days: Period, rate: Decimal, inputs: Inputs) -> Line:
    """The annual amount is rounded first, so twelve whole months cost exactly that amount."""
    owed = inputs.contract.owed or inputs.period.days
    share = year_share(stretch.day_count, days, year=inputs.period.year, supplied=owed)
    workings = stretch.workings
    if stretch.quantity * stretch.price != stretch.annual_amount:
        workings = (*workings, f"Jahresbetrag: {german.euro(stretch.annual_amount)}")
    return Line(
        kind="fixed",
        component=stretch.component,
        label=stretch.label,
        period=days,
        quantity=stretch.quantity,
        unit=stretch.unit,
        price=stretch.price,
        price_unit=stretch.price_unit,
        net=cents(Fraction(stretch.annual_amount) * share.value),
        vat_rate=rate,
        share=share.text,
        workings=workings,
        is_levy=stretch.is_levy,
    )


def metered_line(stretch: Stretch, days: Period, rate: Decimal, used: Consumption) -> Line:
    return quantity_line(stretch, stretch.kind, days, used.between(days), rate)


def quantity_line(
    stretch: Stretch, kind: LineKind, days: Period, quantity: Decimal, rate: Decimal
) -> Line:
    return Line(
        kind=kind,
        component=stretch.component,
        label=stretch.label,
        period=days,
        quantity=quantity,
        unit="m³" if kind == "water" else "kWh",
        price=stretch.price,
        price_unit=stretch.price_unit,
        net=cents(quantity * stretch.euros_per_unit),
        vat_rate=rate,
        workings=stretch.workings,
        is_levy=stretch.is_levy,
    )
