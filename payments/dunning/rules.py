"""The arithmetic of arrears: the next letter, payment plans, the contractual penalty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta

from core.money import ZERO, cents
from core.periods import DAY, Period

REMINDER, DUNNING_LETTER, WARNING = 1, 2, 3

FLAT_FEE = Decimal("40.00")
"""Once per claim where no consumer is involved (BGB § 288 (5))."""

WARNING_PERIOD = timedelta(weeks=2)
"""Between the warning of suspension and the suspension (AVBFernwärmeV § 33 (2))."""


@dataclass(frozen=True, slots=True)
class Arrear:
    amount: Decimal
    is_charge: bool
    """For heat or work, as opposed to costs and interest."""
    level: int = 0
    """Of the latest letter that named it."""
    deadline: date | None = None
    """The day by which that letter asked for payment."""


def next_level(
    arrears: Sequence[Arrear],
    *,
    today: date,
    minimum: Decimal,
    suspension_minimum: Decimal,
    in_supply: bool,
) -> int | None:
    """Each letter waits for the deadline of the one before. The last recurs only for new debts."""
    if not arrears or sum(arrear.amount for arrear in arrears) < minimum:
        return None
    if any(arrear.deadline and arrear.deadline >= today for arrear in arrears):
        return None
    charges = [arrear for arrear in arrears if arrear.is_charge]
    owed = sum((arrear.amount for arrear in charges), ZERO)
    highest = WARNING if in_supply and charges and owed >= suspension_minimum else DUNNING_LETTER
    level = min(max(arrear.level for arrear in arrears) + 1, highest)
    return level if any(arrear.level < level for arrear in charges or arrears) else None


def earliest_suspension(warned_on: date, delivery_days: int) -> date:
    """The day after two full weeks have run from the warning's receipt (BGB §§ 187, 188)."""
    return warned_on + timedelta(days=delivery_days) + WARNING_PERIOD + DAY


def rates(total: Decimal, rate: Decimal, first_due: date) -> list[tuple[date, Decimal]]:
    """The monthly rates of a payment plan; the last is what remains."""
    return [
        (first_due + relativedelta(months=index), min(rate, total - index * rate))
        for index in range(math.ceil(total / rate))
    ]


def rest(plan: Sequence[tuple[date, Decimal]], owed: Decimal) -> list[tuple[date, Decimal]]:
    """The rates that remain while so much of the plan is owed."""
    remaining: list[tuple[date, Decimal]] = []
    for day, amount in reversed(plan):
        if owed > 0:
            remaining.insert(0, (day, min(amount, owed)))
        owed -= amount
    return remaining


def penalty_days(first: date | None, discovered_on: date) -> Period:
    """A year at most where the start of the unauthorised use is unknown (§ 23 (3))."""
    return Period(first or discovered_on - relativedelta(years=1) + DAY, discovered_on)


def highest_use(capacity_kw: Decimal, days: Period) -> Decimal:
    """kWh that the connection can deliver around the clock."""
    return capacity_kw * 24 * days.days


def penalty_cap(kwh: Decimal, cents_per_kwh: Decimal) -> Decimal:
    """Twice the charge for the highest possible use (§ 23 (1))."""
    return 2 * cents(Fraction(kwh) * Fraction(cents_per_kwh) / 100)
