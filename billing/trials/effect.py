"""Sums up how bills would have changed: by component, across contracts, and at the extremes."""

import heapq
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from billing.calculation.totals import vat_sums
from billing.content import Line
from core.money import ZERO, rounded

_NAMED = 10
_LIMITS = (2, 5, 10, 20)
_RISES = [
    f"bis {_LIMITS[0]} %",
    *(f"{a}–{b} %" for a, b in pairwise(_LIMITS)),
    f"über {_LIMITS[-1]} %",
]


@dataclass(frozen=True, slots=True)
class Change:
    before: Decimal = ZERO
    after: Decimal = ZERO

    @property
    def amount(self) -> Decimal:
        return self.after - self.before

    @property
    def share(self) -> Fraction | None:
        """Per cent; None where nothing was billed."""
        return 100 * Fraction(self.amount) / abs(Fraction(self.before)) if self.before else None

    @property
    def percent(self) -> Decimal | None:
        return None if self.share is None else rounded(self.share, 1)


@dataclass(frozen=True, slots=True)
class Revenue(Change):
    """Net."""

    label: str = ""


@dataclass(frozen=True, slots=True)
class Affected(Change):
    """Gross, over all of one contract's bills."""

    contract_id: int = 0
    kwh: int = 0


@dataclass(frozen=True, slots=True)
class Effect:
    """A stored format."""

    bills: int
    contracts: int
    revenue: tuple[Revenue, ...]
    spread: tuple[tuple[str, int], ...]
    """The number of contracts in each band, from the deepest cut to the steepest rise."""
    median: Decimal | None
    by_amount: tuple[Affected, ...]
    by_percent: tuple[Affected, ...]
    left_out: int
    causes: tuple[tuple[str, int], ...]
    """The commonest reasons for leaving a contract out."""

    @property
    def total(self) -> Change:
        return Change(
            sum((row.before for row in self.revenue), ZERO),
            sum((row.after for row in self.revenue), ZERO),
        )


@dataclass(frozen=True, slots=True)
class Rebilled:
    """One bill's lines for supply, as issued and as they would have been."""

    before: Sequence[Line]
    after: Sequence[Line]
    kwh: int


@dataclass(slots=True)
class Tally:
    bills: int = 0
    left_out: int = 0
    revenue: dict[str, Revenue] = field(default_factory=dict)
    affected: list[Affected] = field(default_factory=list)
    causes: Counter[str] = field(default_factory=Counter)

    def add(self, contract_id: int, bills: Sequence[Rebilled]) -> None:
        self.bills += len(bills)
        for bill in bills:
            for line in bill.before:
                row = self._row(line)
                self.revenue[line.component] = replace(row, before=row.before + line.net)
            for line in bill.after:
                row = self._row(line)
                self.revenue[line.component] = replace(row, after=row.after + line.net)
        before, after = _gross(b.before for b in bills), _gross(b.after for b in bills)
        self.affected.append(Affected(before, after, contract_id, sum(b.kwh for b in bills)))

    def leave_out(self, causes: Iterable[str]) -> None:
        self.left_out += 1
        self.causes.update(dict.fromkeys(causes, 1))

    def _row(self, line: Line) -> Revenue:
        return self.revenue.get(line.component) or Revenue(label=f"{line.label} ({line.component})")

    def effect(self) -> Effect:
        shares = sorted(row.share for row in self.affected if row.share is not None)
        middle = shares[(len(shares) - 1) // 2 : len(shares) // 2 + 1]
        changed = [row for row in self.affected if row.amount]
        bands = Counter(map(_band, self.affected))
        labels = [*(f"{r} weniger" for r in _RISES[::-1]), "gleich", *(f"{r} mehr" for r in _RISES)]
        return Effect(
            bills=self.bills,
            contracts=len(self.affected),
            revenue=tuple(self.revenue.values()),
            spread=tuple((label, bands[n]) for n, label in enumerate(labels, -len(_RISES))),
            median=rounded(sum(middle, Fraction(0)) / len(middle), 1) if middle else None,
            by_amount=tuple(heapq.nlargest(_NAMED, changed, lambda row: abs(row.amount))),
            by_percent=tuple(
                heapq.nlargest(_NAMED, changed, lambda row: abs(row.share or Fraction(0)))
            ),
            left_out=self.left_out,
            causes=tuple(self.causes.most_common(_NAMED)),
        )


def _gross(bills: Iterable[Sequence[Line]]) -> Decimal:
    return sum((part.gross for lines in bills for part in vat_sums(lines)), ZERO)


def _band(change: Change) -> int:
    """0 is no change; each step away from it passes one limit."""
    if not change.amount:
        return 0
    passed = len(_LIMITS) if change.share is None else bisect_left(_LIMITS, abs(change.share))
    return (passed + 1) * (1 if change.amount > 0 else -1)
