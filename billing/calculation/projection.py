"""A bill before its time: the bill's own calculation, with assumed readings where none exist."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.calculation import totals
from billing.calculation.bill import Bill, calculate
from billing.calculation.blocked import Blocked, Cause
from billing.calculation.inputs import Inputs
from billing.calculation.measuring import measure_days
from billing.calculation.outlook import TELLING_SHARE
from core.media import Amounts, Medium
from core.money import ZERO, rounded
from core.periods import DAY, Period
from meters.assumptions import assume
from meters.consumption import Problem, Unmeasured
from tariffs.engine.book import PriceBook
from tariffs.engine.stretches import Blocker

_YEAR = 365 * DAY


@dataclass(frozen=True, slots=True)
class Projection:
    bill: Bill | None
    """None while something is `missing`."""
    kwh: int | None
    """Known even where only prices are missing."""
    missing: tuple[Cause, ...]
    is_assumed: bool
    """Some reading is assumed."""
    left_out: tuple[Medium, ...]
    """Nothing is known about their use, so none is counted beyond the last reading."""
    old_prices_from: date | None
    """From this day no prices are released, and the last ones stand in."""

    @property
    def net(self) -> Decimal | None:
        return sum((line.net for line in self.bill.lines), ZERO) if self.bill else None

    @property
    def gross(self) -> Decimal | None:
        sums = totals.vat_sums(self.bill.lines) if self.bill else None
        return None if sums is None else sum((part.gross for part in sums), ZERO)


def project(
    inputs: Inputs, yearly: Amounts | None = None, *, old_prices: bool = False
) -> Projection:
    """Where readings end, the use goes on at the pace of `yearly`; without it, nothing is assumed.

    With `old_prices`, the last released price stands in for one that is not released yet.
    """
    given, left_out, price_days = inputs, [], []
    while True:
        try:
            bill = calculate(inputs)
            missing: tuple[Cause, ...] = ()
            break
        except Blocked as blocked:
            bill, missing, before = None, blocked.causes, inputs
        for cause in missing:
            if isinstance(cause, Problem) and yearly is not None:
                metering, unknown = assume(inputs.metering, cause, yearly, inputs.profile)
                left_out += [unknown] if unknown else []
                if metering is not inputs.metering:
                    inputs = replace(inputs, metering=metering)
            elif isinstance(cause, Blocker) and cause.day and old_prices:
                book = _with_old_price(inputs.books[cause.tariff_id], cause)
                if book:
                    inputs = replace(inputs, books={**inputs.books, book.id: book})
                    price_days.append(max(cause.day, inputs.period.days.first))
        if inputs is before:
            break
    return Projection(
        bill=bill,
        kwh=bill.kwh if bill else measured_kwh(inputs, inputs.supplied),
        missing=missing,
        is_assumed=inputs.metering is not given.metering,
        left_out=tuple(dict.fromkeys(left_out)),
        old_prices_from=min(price_days, default=None),
    )


def measured_kwh(inputs: Inputs, days: Period | None) -> int | None:
    """The heat that a bill for these days would count; None without the readings."""
    try:
        return int(measure_days(inputs, days, Medium.HEAT).total) if days else 0
    except Unmeasured:
        return None


def measured_year(inputs: Inputs, read_on: date) -> int | None:
    """kWh a year, from the customer's last twelve months up to that reading if they tell enough."""
    supplied = inputs.contract.supplied
    days = supplied.overlap(Period(read_on - _YEAR + DAY, read_on)) if supplied else None
    for tried in (days, days and days.overlap(inputs.period.days)):
        if tried is None or (share := inputs.profile.share(tried)) < TELLING_SHARE:
            continue
        if (kwh := measured_kwh(inputs, tried)) is not None:
            return max(0, int(rounded(Fraction(kwh) / share, 0)))
    return None


def _with_old_price(book: PriceBook, blocker: Blocker) -> PriceBook | None:
    """None where the component never had a price for these rows."""
    assert blocker.version_id and blocker.day
    version, day = book.version(blocker.version_id), blocker.day
    component = version.terms.find(blocker.component)
    assert component
    key = version.id, component.code
    own = book.released.get(key, ())
    earlier = [
        price
        for other in book.versions[: book.versions.index(version) + 1]
        if (same := other.terms.find(component.code))
        and [*map(same.meaning, same.price_rows)] == [*map(component.meaning, component.price_rows)]
        for price in book.released.get((other.id, component.code), ())
        if price.valid_from < day
    ]
    if not earlier or any(price.valid_from == day for price in own):
        return None
    last = max(own or earlier, key=lambda price: (price.valid_from < day, price.valid_from))
    prices = sorted((*own, replace(last, valid_from=day)), key=lambda price: price.valid_from)
    return replace(book, released={**book.released, key: tuple(prices)})
