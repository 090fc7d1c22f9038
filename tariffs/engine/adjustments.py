"""Lines that follow from other lines: percentages, caps, and the settlement of a year."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from core import german
from core.media import Medium
from core.money import ZERO, cents
from core.periods import Period
from tariffs.engine.lines import Cost, Part, Use, cost_of, lump_sum

Tax = tuple[Decimal, bool]
"""A VAT rate, and whether the amounts include it."""


def adjusted(
    lines: Iterable[Cost], parts: Iterable[Part], use: Use, *, with_caps: bool
) -> list[Cost]:
    """Adds percentages and caps in the tariff's order, since one can apply to another."""
    lines = list(lines)
    relative = [part for part in parts if part.stretch.applies_to]
    places = {part.stretch.component: part.stretch.position for part in relative}
    relative.sort(key=lambda part: (places[part.stretch.component], part.stretch.component))
    for (_, kind), own in groupby(relative, lambda p: (p.stretch.component, p.stretch.kind)):
        if kind == "percent":
            lines += [line for part in own for line in _percentages(part, lines)]
        elif with_caps:
            lines += list(_cap(list(own), lines, use))
    return lines


def settlement(
    parts: Sequence[Part], annual: Sequence[Cost], billed: Mapping[tuple[str, Tax], Decimal]
) -> Iterator[Cost]:
    """What brings the amounts `billed` in a year to those of one annual bill.

    Only for the prices that depend on the year's use, and for percentages of those.
    """
    stretches = {part.stretch.component: part.stretch for part in parts}
    codes = {part.stretch.component for part in parts if part.stretch.is_yearly}
    for stretch in sorted((part.stretch for part in parts), key=lambda one: one.position):
        if codes.intersection(stretch.applies_to):
            codes.add(stretch.component)
    for code in (code for code in stretches if code in codes):
        stretch, due = stretches[code], _by_tax(c for c in annual if c.component == code)
        whole = _span([part.days for part in parts if part.stretch.component == code])
        for tax in sorted({*due, *(tax for other, tax in billed if other == code)}):
            own, before = due.get(tax, []), billed.get((code, tax), ZERO)
            if (amount := _sum(own)) == before:
                continue
            workings = [step for line in own if line.kind == "cap" for step in line.workings]
            if before or not workings:
                workings.append(f"Für das Abrechnungsjahr: {german.euro(amount)}")
                workings.append(f"davon schon berechnet: {german.euro(before)}")
            yield lump_sum(
                "cap" if stretch.kind == "cap" else "settlement",
                stretch,
                _span([line.period for line in own]) if own else whole,
                amount - before,
                vat_rate=tax[0],
                is_gross=tax[1],
                label=f"{stretch.label}, Jahresausgleich",
                workings=tuple(workings),
            )


def _percentages(part: Part, lines: Sequence[Cost]) -> Iterator[Cost]:
    """One line per VAT rate."""
    for (rate, is_gross), own in _by_tax(_base(part, lines)).items():
        base = _sum(own)
        amount = cents(base * part.stretch.euros_per_unit)
        names = german.listed(dict.fromkeys(line.label for line in own))
        yield replace(
            cost_of(part, "percent", base, "€", amount, (f"auf {names}", *part.workings)),
            period=_span([line.period for line in own]),
            vat_rate=rate,
            gross=amount if is_gross else None,
        )


def _cap(parts: Sequence[Part], lines: Sequence[Cost], use: Use) -> Iterator[Cost]:
    """Credits what the lines cost beyond the kWh at the highest price, split by their amounts."""
    base = [line for part in parts for line in _base(part, lines)]
    used = [(max(use(Medium.HEAT, part.days), ZERO), part.stretch) for part in parts]
    allowed = cents(sum((kwh * stretch.euros_per_unit for kwh, stretch in used), ZERO))
    if (excess := _sum(base) - allowed) <= 0:
        return
    terms = (
        f"{german.number(kwh, 0)} kWh × {german.number(s.price)} {s.price_unit}" for kwh, s in used
    )
    names = german.listed(dict.fromkeys(line.label for line in base))
    workings = (
        f"{names}: {german.euro(_sum(base))}",
        f"höchstens {' + '.join(terms)} = {german.euro(allowed)}",
    )
    stretch, reached, credited = parts[-1].stretch, ZERO, ZERO
    for (rate, is_gross), own in _by_tax(base).items():
        reached += _sum(own)
        credit = cents(Fraction(excess) * Fraction(reached) / Fraction(_sum(base))) - credited
        credited += credit
        if credit:
            yield lump_sum(
                "cap",
                stretch,
                _span([line.period for line in own]),
                -credit,
                vat_rate=rate,
                is_gross=is_gross,
                label=stretch.label,
                workings=workings,
            )


def _base(part: Part, lines: Iterable[Cost]) -> list[Cost]:
    codes = part.stretch.applies_to
    return [line for line in lines if line.component in codes and line.period.last in part.days]


def tax_of(line: Cost) -> Tax:
    return line.vat_rate, line.gross is not None


def _by_tax(lines: Iterable[Cost]) -> dict[Tax, list[Cost]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[tax_of(line)].append(line)
    return dict(sorted(grouped.items()))


def _sum(lines: Iterable[Cost]) -> Decimal:
    return sum((line.amount for line in lines), ZERO)


def _span(periods: Sequence[Period]) -> Period:
    return Period(min(days.first for days in periods), max(days.last for days in periods))
