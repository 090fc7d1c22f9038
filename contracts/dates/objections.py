"""The three-year rule for an objection to a price (BGH VIII ZR 287/20 and VIII ZR 165/21)."""

from collections.abc import Iterable
from datetime import date

from contracts.dates.rules import Ruling
from contracts.dates.term import months_after
from core import german

_THREE_YEARS = 36


def too_old(received: date, objected: date) -> bool:
    """Whether an objection came more than three years after a bill was received."""
    return months_after(received, _THREE_YEARS) < objected


def accepted_until(bills: Iterable[tuple[date, date]], objected: date) -> date | None:
    """The last billed day whose prices the objection no longer reaches.

    Each bill is its day of receipt and its last day. None if it reaches all of them.
    """
    return max((last for received, last in bills if too_old(received, objected)), default=None)


def lapse(objected: date, *, is_early: bool) -> Ruling:
    """An early objection is one that reaches back to the contract's first price."""
    last = months_after(objected, _THREE_YEARS)
    text = (
        f"Der Widerspruch vom {german.day(objected)} verliert seine Wirkung, wenn der Kunde nicht "
        f"bis zum {german.day(last)} zeigt, dass er an ihm festhält (BGH VIII ZR 165/21)."
    )
    if not is_early:
        text += " Entschieden ist das nur für einen Widerspruch in den ersten drei Jahren."
    return Ruling(last, text)
