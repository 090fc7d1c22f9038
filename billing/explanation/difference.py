"""Why one bill's amount differs from another's, worked out from their lines alone.

Quantities are valued at last year's prices, and the change of price on this year's quantities.
Each component's net difference is shared out whole, so the effects add up to the cent.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar, assert_never

from billing.calculation.neighbours import is_like_length
from billing.content import Line, LineKind
from billing.explanation.content import LABELS, Cause, Comparison, Effect
from core import german
from core.money import ZERO, cents, trimmed
from core.periods import Period

_Key = TypeVar("_Key", bound=Hashable)
_Lines = Sequence[Line]
_Shares = Iterator[tuple[Cause, Decimal]]

_ALWAYS_SHOWN = ("use", "price", "vat")
_EUROS = re.compile(r"[\d.,]+\s€\S*")
_MOST_NAMED = 3


@dataclass(frozen=True, slots=True)
class Billed:
    """One bill for supply, or several of a contract taken together."""

    period: Period
    days: int
    """Fewer than the period's, where there is a gap between the bills."""
    kwh: int
    lines: tuple[Line, ...]
    gross: Decimal
    paid: Decimal = ZERO
    is_estimated: bool = False

    @property
    def vat(self) -> Decimal:
        return self.gross - _net(self.lines)


def joined(bills: Sequence[Billed]) -> Billed:
    """Takes bills for different days as one."""
    return Billed(
        Period(min(bill.period.first for bill in bills), max(bill.period.last for bill in bills)),
        sum(bill.days for bill in bills),
        sum(bill.kwh for bill in bills),
        tuple(line for bill in bills for line in bill.lines),
        sum((bill.gross for bill in bills), ZERO),
        sum((bill.paid for bill in bills), ZERO),
        any(bill.is_estimated for bill in bills),
    )


def compare(before: Billed, now: Billed) -> Comparison:
    """Splits `now.gross - before.gross` into its causes."""
    amounts: defaultdict[Cause, Decimal] = defaultdict(lambda: ZERO)
    names: defaultdict[Cause, list[str]] = defaultdict(list)
    old, new = _grouped(before.lines, _component), _grouped(now.lines, _component)
    for key in {**new, **old}:
        for cause, amount in _shares(key[0], old[key], new[key], before, now):
            amounts[cause] += amount
            names[cause] += [(new[key] or old[key])[0].label] if amount else []
    amounts["vat"] = now.vat - before.vat
    return Comparison(
        period=before.period,
        kwh=before.kwh,
        gross=before.gross,
        paid=before.paid,
        effects=tuple(
            Effect(cause, amounts[cause], _detail(cause, names[cause], before, now))
            for cause in LABELS
            if amounts[cause] or cause in _ALWAYS_SHOWN
        ),
        like_for_like=is_like_length(now.days, before.days),
        remarks=tuple(_remarks(before, now)),
    )


def _component(line: Line) -> tuple[LineKind, str, bool]:
    return line.kind, line.label if line.kind == "one_off" else line.component, line.is_cooling


def _grouped(lines: _Lines, key: Callable[[Line], _Key]) -> defaultdict[_Key, list[Line]]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    return groups


def _net(lines: Iterable[Line]) -> Decimal:
    return sum((line.net for line in lines), ZERO)


def _quantity(lines: _Lines) -> Decimal:
    return sum((line.quantity for line in lines), ZERO)


def _shares(kind: LineKind, old: _Lines, new: _Lines, before: Billed, now: Billed) -> _Shares:
    """One component's net difference, by cause."""
    difference = _net(new) - _net(old)
    match kind:
        case "energy" | "water":
            yield from _metered(old, new, before, now)
        case "fixed":
            yield from _fixed(old, new, before, now)
        case "minimum_take":
            yield "minimum", difference
        case "percent" | "cap" | "settlement":
            yield "adjustment", difference
        case "one_off":
            yield "one_off", difference
        case _:
            assert_never(kind)


def _price(line: Line) -> tuple[Decimal, str, Decimal | None]:
    """What decides the net price: of a gross price, also the VAT that it contains."""
    return line.price, line.price_unit, None if line.gross is None else line.vat_rate


def _has_one_price(old: _Lines, new: _Lines) -> bool:
    return bool(old and new) and len({_price(line) for line in (*old, *new)}) == 1


def _metered(old: _Lines, new: _Lines, before: Billed, now: Billed) -> _Shares:
    difference = _net(new) - _net(old)
    if (new or old)[0].is_for_heat:
        # By the bill's kWh, not the lines': a levy that began in autumn is a price, not more use.
        used_before, used_now = Decimal(before.kwh), Decimal(now.kwh)
    elif old and new:
        used_before, used_now = _quantity(old), _quantity(new)
    else:  # a new meter or a new price: the lines do not tell
        yield "other", difference
        return
    is_whole = (_quantity(old), _quantity(new)) == (used_before, used_now)
    zones = _grouped(old, _zone), _grouped(new, _zone)
    if is_whole and any(zone in zones[0] for zone in zones[1] if zone):
        use = _use_in_zones(*zones)
    elif is_whole and _has_one_price(old, new):
        use = difference
    elif used_before:
        use = cents(Fraction(_net(old)) * (Fraction(used_now) / Fraction(used_before) - 1))
    else:
        use = cents(_at_old_price(old, new)) - _net(old)
    yield "use", use
    yield "price", difference - use


def _zone(line: Line) -> str:
    return next((step for step in line.workings if step.startswith("Zone ")), "")


def _step(line: Line) -> str:
    return next((step for step in line.workings if step.startswith("Stufe ")), "")


def _at_old_price(old: _Lines, new: _Lines) -> Fraction:
    """What the new lines' quantity would have cost; their own amount if no old price is known."""
    if _has_one_price(old, new):
        return Fraction(_net(new))
    if quantity := _quantity(old):
        return Fraction(_net(old)) * Fraction(_quantity(new)) / Fraction(quantity)
    last = old[-1] if old else None
    return sum(
        (
            Fraction(line.net) * Fraction(last.price) / Fraction(line.price)
            if last and line.price and _price(last)[1:] == _price(line)[1:]
            else Fraction(line.net)
            for line in new
        ),
        Fraction(0),
    )


def _use_in_zones(old: dict[str, list[Line]], new: dict[str, list[Line]]) -> Decimal:
    """Zone by zone, since more use in a cheaper zone lowers the average with no change of price.

    A zone that last year's use did not reach is taken to have moved like the others.
    """
    shared = [zone for zone in new if zone in old]
    then = sum((_at_old_price(old[zone], new[zone]) for zone in shared), Fraction(0))
    today = _net(line for zone in shared for line in new[zone])
    reached = _net(line for zone in new if zone not in old for line in new[zone])
    then += Fraction(reached) * (then / Fraction(today) if today else 1)
    return cents(then) - _net(line for lines in old.values() for line in lines)


def _fixed(old: _Lines, new: _Lines, before: Billed, now: Billed) -> _Shares:
    difference, length = _net(new) - _net(old), _length_ratio(old, new, before, now)
    days = cents(Fraction(_net(old)) * (length - 1))
    if not (old and new):
        yield "days", days
        yield "price", difference - days
        return
    if {_basis(line) for line in old} != {_basis(line) for line in new}:
        # Another row or other zones: what they would have cost last year is not on the bills.
        yield "days", days
        yield "basis", difference - days
        return
    basis = ZERO
    if len({line.quantity for line in (*old, *new)}) > 1 and (was := _mean_quantity(old)):
        basis = cents(Fraction(_net(old)) * length * (_mean_quantity(new) / was - 1))
    rest = difference - days - basis
    is_rounding = _has_one_price(old, new) and abs(rest) * 100 <= len(old) + len(new)
    yield "days", days
    yield "basis", basis
    if is_rounding:  # a stray cent must not pass for a new price
        yield "basis" if basis else "days" if days else "use", rest
    else:
        yield "price", rest


def _basis(line: Line) -> tuple[str, ...]:
    """What a fixed price is charged for, apart from its quantity: the workings less their euros."""
    steps = (step for step in line.workings if not step.startswith("Jahresbetrag"))
    return line.unit, *(_EUROS.sub("", step) for step in steps)


@lru_cache(maxsize=1024)
def _share_of_year(share: str, price_unit: str) -> Fraction:
    value = sum(map(Fraction, (share or "1").split(" + ")), Fraction(0))
    return value / 12 if price_unit.endswith("Monat") else value


def _years(lines: _Lines) -> Fraction:
    """For how long the lines charge, counting those for the same days once."""
    shares = {line.period: _share_of_year(line.share, line.price_unit) for line in lines}
    return sum(shares.values(), Fraction(0))


def _mean_quantity(lines: _Lines) -> Fraction:
    charged = (Fraction(li.quantity) * _share_of_year(li.share, li.price_unit) for li in lines)
    return sum(charged, Fraction(0)) / (_years(lines) or 1)


def _has_same_length(before: Billed, now: Billed) -> bool:
    """A leap day makes no longer year, nor a longer February."""
    ends = [(b.period.first.month, b.period.first.day, b.period.last.month) for b in (before, now)]
    longer = max(before, now, key=lambda bill: bill.days)
    has_leap_day = any(month.last.day == 29 == month.days for month in longer.period.months())
    extra = abs(before.days - now.days)
    return not extra or (extra == 1 and has_leap_day and ends[0] == ends[1])


def _length_ratio(old: _Lines, new: _Lines, before: Billed, now: Billed) -> Fraction:
    """This bill's time against last year's: as the lines count it, if they cover all days."""

    def covers(lines: _Lines, bill: Billed) -> bool:
        return sum(days.days for days in {line.period for line in lines} if days) == bill.days

    if covers(old, before) and covers(new, now) and (years := _years(old)):
        return _years(new) / years
    return Fraction(1) if _has_same_length(before, now) else Fraction(now.days, before.days)


def _detail(cause: Cause, names: Sequence[str], before: Billed, now: Billed) -> str:
    match cause:
        case "use":
            return _use_detail(before, now)
        case "price":
            return _price_detail(names, before, now)
        case "days" if now.days == before.days:
            return "feste Preise, nach Tagen des Jahres verteilt"
        case "days":
            return f"feste Preise für {now.days} statt {before.days} Tage"
        case "vat":
            was, rates = _rates(before), _rates(now)
            return f"unverändert {rates}" if was == rates else f"{rates} statt {was}"
        case "basis":
            return f"andere Bemessung bei {_named(names)}"
        case "other":
            return f"nur in einem der Jahre: {_named(names)}"
        case "minimum" | "adjustment" | "one_off":
            return _named(names)
        case _:
            assert_never(cause)


def _named(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return german.listed(
        [*distinct[: _MOST_NAMED - 1], "weitere"] if distinct[_MOST_NAMED:] else distinct
    )


def _use_detail(before: Billed, now: Billed) -> str:
    kwh = f"{german.number(now.kwh)} statt {german.number(before.kwh)} kWh"
    if now.kwh == before.kwh:
        kwh = f"unverändert {german.number(now.kwh)} kWh"
    old, new = (
        {line.label for line in bill.lines if line.kind == "water" or _is_cooling(line)}
        for bill in (before, now)
    )
    return f"{kwh}; dazu {_named(sorted(old & new))}" if old & new else kwh


def _is_cooling(line: Line) -> bool:
    return line.kind == "energy" and line.is_cooling


def _price_detail(names: Sequence[str], before: Billed, now: Billed) -> str:
    if not names:
        return "unverändert"
    text = _named(names)
    if {_step(line) for line in before.lines} - {""} != {_step(line) for line in now.lines} - {""}:
        text += "; andere Preisstufe"
    was, price = _cents_per_kwh(before), _cents_per_kwh(now)
    if was and price and was != price:
        text += f"; im Mittel {price} statt {was} ct/kWh"
    return text


def _cents_per_kwh(bill: Billed) -> str:
    net = _net(line for line in bill.lines if line.kind == "energy" and line.is_for_heat)
    return german.number(Fraction(net) * 100 / bill.kwh, 2) if bill.kwh > 0 else ""


def _rates(bill: Billed) -> str:
    rates = sorted({line.vat_rate for line in bill.lines})
    return f"{german.listed(german.number(trimmed(rate)) for rate in rates) or 0}\xa0%"


def _remarks(before: Billed, now: Billed) -> Iterator[str]:
    if not _has_same_length(before, now):
        yield (
            f"Die Zeiträume sind verschieden lang ({now.days} statt {before.days} Tage). "
            "Auch das wirkt auf den Verbrauch."
        )
    if before.is_estimated:
        yield "Der Verbrauch des Vorjahres beruht auf einer Schätzung."
