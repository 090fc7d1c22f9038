"""The VAT of a bill's lines, rounded once per rate."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Protocol

from core.money import ZERO, trimmed, vat_on, vat_within
from tariffs.engine.lines import Cost


class Taxed(Protocol):
    @property
    def net(self) -> Decimal: ...
    @property
    def gross(self) -> Decimal | None: ...
    @property
    def vat_rate(self) -> Decimal: ...


def with_nets(lines: Iterable[Cost]) -> list[Cost]:
    """Takes the VAT out of the gross lines.

    It is taken from each rate's running sum, so the nets add up to what the whole sum leaves.
    """
    sums: defaultdict[Decimal, Decimal] = defaultdict(lambda: ZERO)
    result = []
    for line in lines:
        if line.gross is not None:
            rate, before = line.vat_rate, sums[line.vat_rate]
            sums[rate] += line.gross
            vat = vat_within(sums[rate], rate) - vat_within(before, rate)
            line = replace(line, net=line.gross - vat)
        result.append(line)
    return result


def vat_by_rate(lines: Iterable[Taxed]) -> list[tuple[Decimal, Decimal, Decimal]]:
    """Rate, net and VAT, by ascending rate. Gross lines bring their VAT; net ones add it."""
    grouped = defaultdict(list)
    for line in lines:
        grouped[line.vat_rate].append(line)
    sums = []
    for rate, own in sorted(grouped.items()):
        added = vat_on(sum((line.net for line in own if line.gross is None), ZERO), rate)
        contained = sum(line.gross - line.net for line in own if line.gross is not None)
        sums.append((trimmed(rate), sum((line.net for line in own), ZERO), added + contained))
    return sums
