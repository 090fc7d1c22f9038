"""Prices times quantities: the lines of a bill, and of every estimate of one.

The steps, in order: `cut`, `bands.choose`, `costs` and `shortfalls`, `adjustments.adjusted`,
`taxes.with_nets`. `whole_year` takes all but the first and the last.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core import german
from core.money import ZERO, Exact, cents, rounded, trimmed
from core.periods import DAY, Period
from tariffs.engine import adjustments, bands
from tariffs.engine.daycount import month_share, year_share
from tariffs.engine.lines import BillingYear, Cost, CostKind, Part, Use, cost_of
from tariffs.engine.rates import Vat
from tariffs.engine.stretches import Stretch

VatStretches = Sequence[tuple[Period, Decimal]]


def cut(stretches: Sequence[Stretch], rates: Callable[[Vat], VatStretches]) -> list[Part]:
    """Wherever the VAT changes, or a percentage or cap on the price begins or ends."""
    relative = [stretch for stretch in stretches if stretch.applies_to]
    bases = {code for stretch in relative for code in stretch.applies_to}
    edges = {stretch.period.first for stretch in relative}
    edges |= {stretch.period.last + DAY for stretch in relative if stretch.period.last < date.max}
    known: dict[Vat, VatStretches] = {}
    parts = []
    for stretch in stretches:
        if not stretch.applies_to and stretch.vat not in known:
            known[stretch.vat] = rates(stretch.vat)
        for days, rate in [(stretch.period, ZERO)] if stretch.applies_to else known[stretch.vat]:
            if overlap := days.overlap(stretch.period):
                pieces = overlap.split(edges) if stretch.component in bases else (overlap,)
                parts += [Part(stretch, piece, rate) for piece in pieces]
    return parts


def whole_year(
    parts: Sequence[Part], use: Use, year: BillingYear, levels: bands.Levels
) -> list[Cost]:
    """The lines of the one bill that covers all of a contract's days in a billing year."""
    chosen = bands.choose(parts, levels)
    lines = [*costs(chosen, use, year), *shortfalls(chosen, use, year)]
    return adjustments.adjusted(lines, chosen, use, with_caps=True)


def costs(parts: Sequence[Part], use: Use, year: BillingYear) -> Iterator[Cost]:
    """A line for each part, but for percentages and caps."""
    for part in parts:
        match kind := part.stretch.kind:
            case "fixed":
                yield _fixed(part, parts, year)
            case "energy" | "water":
                used = use(part.stretch.medium, part.days)
                share = part.zone_share
                yield _metered(part, kind, used if share is None else Fraction(used) * share)
            case "percent" | "cap":
                pass


def shortfalls(parts: Iterable[Part], use: Use, year: BillingYear) -> Iterator[Cost]:
    """The lines for missing a minimum take; `parts` are the billing year's.

    For part of a year the minimum shrinks by the seasonal weights, as the need for heat does.
    The shortfall costs the last price of the year, in the last row that the use reached.
    """
    by_component = defaultdict(list)
    for part in parts:
        if part.stretch.minimum_kwh:
            by_component[part.stretch.component].append(part)
    for own in by_component.values():
        once = [part for part in own if part.zone_share is None or not _above(part)]
        shares = (
            Fraction(part.stretch.minimum_kwh or 0) * year.share(part.stretch.medium, part.days)
            for part in once
        )
        required = rounded(sum(shares, Fraction(0)), 0)
        taken = sum((use(part.stretch.medium, part.days) for part in once), Decimal(0))
        if taken >= required:
            continue
        last = max(own, key=lambda part: (part.days.last, _above(part)))
        least = last.stretch.minimum_kwh or 0
        workings = [f"Mindestabnahme im Jahr: {german.number(least)} kWh"]
        if required != least:
            workings.append(f"davon jahreszeitlich auf diese Tage: {german.number(required)} kWh")
        workings.append(f"abgenommen: {german.number(taken)} kWh")
        yield replace(
            _metered(last, "minimum_take", required - taken),
            period=Period(min(part.days.first for part in own), last.days.last),
            label=f"{last.stretch.label}, Fehlmenge zur Mindestabnahme",
            workings=(*last.stretch.workings, *workings),
        )


def _above(part: Part) -> Decimal:
    return part.stretch.band.above if part.stretch.band else ZERO


def _charged_days(part: Part, parts: Sequence[Part], year: BillingYear) -> Period:
    """The days in a row for which the part's component is owed. A meter or the component's own
    dates can break a month; a new price or the end of a bill cannot."""
    own = [other.days for other in parts if other.stretch.component == part.stretch.component]
    first, last = part.days.first, part.days.last
    for days in sorted(own):
        last = max(last, days.last) if days.first - DAY <= last else last
    for days in sorted(own, key=lambda days: days.last, reverse=True):
        first = min(first, days.first) if first - DAY <= days.last else first
    opens = all(first <= other.days.first for other in parts)
    closes = all(other.days.last <= last for other in parts)
    return Period(year.owed.first if opens else first, year.owed.last if closes else last)


def _fixed(part: Part, parts: Sequence[Part], year: BillingYear) -> Cost:
    """An annual amount is rounded first, so twelve whole months cost exactly that amount."""
    stretch, workings = part.stretch, part.workings
    if stretch.monthly_amount is not None:
        owed = _charged_days(part, parts, year) if stretch.day_count == "30" else year.owed
        share = month_share(stretch.day_count, part.days, supplied=owed)
        amount = stretch.monthly_amount * share.value
    else:
        share = year_share(stretch.day_count, part.days, year=year.days, supplied=year.owed)
        amount = Fraction(stretch.annual_amount) * share.value
        if stretch.quantity * stretch.price != stretch.annual_amount:
            workings = (*workings, f"Jahresbetrag: {german.euro(stretch.annual_amount)}")
    return cost_of(
        part, "fixed", stretch.quantity, stretch.unit, cents(amount), workings, share.text
    )


def _metered(part: Part, kind: CostKind, quantity: Exact) -> Cost:
    stretch = part.stretch
    if isinstance(quantity, Decimal):
        shown, amount = quantity, cents(quantity * stretch.euros_per_unit)
    else:
        shown = trimmed(rounded(quantity, 3))
        amount = cents(quantity * Fraction(stretch.euros_per_unit))
    return cost_of(part, kind, shown, stretch.medium.unit, amount, part.workings)
