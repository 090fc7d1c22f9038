"""An issued invoice against what the same days would cost today."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import islice, product
from typing import Literal

from billing.calculation import totals
from billing.calculation.bill import Bill, calculate
from billing.calculation.blocked import Blocked
from billing.calculation.inputs import Inputs
from billing.calculation.neighbours import Invoiced
from billing.calculation.printed import Key, registers_of
from billing.content import Line
from core import german
from core.money import ZERO, trimmed
from meters.consumption import Frozen, Problem

Cause = Literal["meter", "price", "contract"]

_ROUNDING = Decimal("0.02")
"""What cutting a line in two can change."""
_MOST_SENTENCES = 6


@dataclass(frozen=True, slots=True)
class Difference:
    cause: Cause
    sentences: tuple[str, ...]
    gross: Decimal | None = None
    """Today's total, with the invoice's one-off lines. None where no bill can be made."""
    essence: str = ""
    """Stays the same while further readings only move what the next bill would even out."""


def compare(
    invoice: Invoiced,
    inputs: Inputs,
    *,
    objections: Mapping[Key, str],
    histories: Sequence[tuple[Invoiced, ...]],
    is_settled_later: bool,
) -> Difference | None:
    """Returns how the invoice differs from today's bill, or None if it would be made again.

    `inputs` are those of a new bill for its days, and `objections` are against its registers.
    `histories` are the sets of other invoices that it may have been made beside.
    """
    printed = registers_of(invoice.meters)
    standing = {key: register for key, register in printed.items() if key not in objections}
    attempts = _as_it_was_made(inputs, {**inputs.frozen, **standing}, histories)
    outcomes = []
    for attempt in islice(attempts, 1 if objections else None):
        try:
            bill = calculate(attempt)
        except Blocked as blocked:
            outcomes.append(blocked.message)
            continue
        if not objections and _agrees(invoice, bill, is_settled_later):
            return None
        outcomes.append(f"{bill.kwh} {_gross(bill.lines)}")
    difference = _difference(invoice, replace(inputs, invoiced=histories[0]), objections)
    return replace(difference, essence=" ".join([*objections.values(), outcomes[0]]))


def _as_it_was_made(
    inputs: Inputs, frozen: Frozen, histories: Sequence[tuple[Invoiced, ...]]
) -> Iterator[Inputs]:
    """Either way of applying VAT is lawful, so a change of that setting outdates nothing. Nor
    does a later end of the contract, although it changes how the year's days are counted."""
    contracts = [inputs.contract]
    if (end := inputs.contract.supply_end) and end > inputs.period.days.last:
        contracts.append(replace(inputs.contract, supply_end=None))
    ways = (inputs.vat_by_last_day, not inputs.vat_by_last_day)
    for by_last_day, contract, invoiced in product(ways, contracts, histories):
        yield replace(
            inputs, contract=contract, frozen=frozen, invoiced=invoiced, vat_by_last_day=by_last_day
        )


def _agrees(invoice: Invoiced, bill: Bill, is_settled_later: bool) -> bool:
    left_out = ("one_off", "settlement") if is_settled_later else ("one_off",)
    then, now = (
        _gross(line for line in lines if line.kind not in left_out)
        for lines in (invoice.lines, bill.lines)
    )
    return invoice.kwh == bill.kwh and abs(then - now) <= _ROUNDING


def _gross(lines: Iterable[Line]) -> Decimal:
    return sum((part.gross for part in totals.vat_sums(list(lines))), ZERO)


def _difference(invoice: Invoiced, inputs: Inputs, objections: Mapping[Key, str]) -> Difference:
    edges = [text for (_, day), text in objections.items() if not _is_within(invoice, day)]
    about_meters = list(dict.fromkeys(edges or objections.values()))
    try:
        bill = calculate(inputs)
    except Blocked as blocked:
        is_meter = about_meters or isinstance(blocked.causes[0], Problem)
        missing = [*about_meters, *(cause.message for cause in blocked.causes)]
        return Difference("meter" if is_meter else "price", tuple(missing[:_MOST_SENTENCES]))
    if bill.kwh != invoice.kwh:
        now, then = german.number(bill.kwh), german.number(invoice.kwh)
        about_meters.append(f"Der Verbrauch beträgt {now} statt {then} kWh.")
    about_prices = list(dict.fromkeys(_other_prices(invoice.lines, bill.lines)))
    sentences = [*about_meters, *about_prices] or list(_other_amounts(invoice.lines, bill.lines))
    one_offs = [line for line in invoice.lines if line.kind == "one_off"]
    return Difference(
        "meter" if about_meters else "price" if about_prices else "contract",
        tuple(sentences[:_MOST_SENTENCES]),
        _gross([*bill.lines, *one_offs]),
    )


def _is_within(invoice: Invoiced, day: date) -> bool:
    return invoice.days.first <= day < invoice.days.last


def _other_prices(billed: Sequence[Line], fresh: Sequence[Line]) -> Iterator[str]:
    for now in fresh:
        alike = [
            line
            for line in billed
            if (line.kind, line.component, line.label) == (now.kind, now.component, now.label)
            and line.kind != "settlement"
            and (line.period and now.period and line.period.overlap(now.period))
        ]
        if alike and all(line.price != now.price for line in alike):
            prices = f"{german.number(now.price)} statt {german.number(alike[0].price)}"
            yield f"{now.label}: {prices} {now.price_unit}."
        if other := next((line for line in alike if line.vat_rate != now.vat_rate), None):
            rates = (german.number(trimmed(line.vat_rate)) for line in (now, other))
            yield f"Umsatzsteuer: {' statt '.join(rates)} %."


def _other_amounts(billed: Sequence[Line], fresh: Sequence[Line]) -> Iterator[str]:
    billed = [line for line in billed if line.kind != "one_off"]
    for label in dict.fromkeys(line.label for line in (*fresh, *billed)):
        now, then = (
            sum((line.net for line in lines if line.label == label), ZERO)
            for lines in (fresh, billed)
        )
        if now != then:
            yield f"{label}: {german.euro(now)} statt {german.euro(then)} netto."
