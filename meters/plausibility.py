"""Readings that are possible, but too odd to bill before someone has looked at them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache

from core import german
from core.money import rounded
from core.periods import DAY, Period
from meters import units
from meters.ledger import Ledger
from meters.registers import REMOTE, Point, day_of
from meters.seasons import DEFAULT

SPAN = timedelta(days=21)
"""Standstill and the comparison with last year look at no less, since single days vary."""
YEAR = timedelta(days=365)
STANDSTILL = "still, obwohl Heizzeit ist."
"""How the doubt about a standstill ends."""

_WINTER_MONTHS = (11, 12, 1, 2, 3)
_CAPACITY_MARGIN = Decimal("1.2")
_TIMES_MORE, _TIMES_LESS = 3, 4
_THOUSANDFOLD = 200
_LEAST_SHARE = Decimal("0.1")
_IDLE_SHARE = Decimal("0.2")
"""Of a year's use: a heating may well be off from the middle of April to that of October."""
_LEAST_KNOWN_SHARE = Decimal("0.4")
_MOST_KNOWN_YEARS = 3
"""A mean over a longer time without readings says nothing about last year."""
_KW_PER_FLOW = Decimal(2 * 80) * Decimal("1.163")
"""A meter passes twice its nominal flow at most, and no network cools water by more than 80 K."""
_KWH_PER = {unit: rounded(factor, 9) for unit, factor in units.KWH_PER.items()}


@dataclass(frozen=True, slots=True)
class Expectation:
    capacity_kw: Decimal | None = None
    size: Decimal | None = None
    last_year_kwh: Decimal | None = None
    """From another system; counts until the meter has a history of its own."""
    had_meter_before: bool = False


def doubt(ledger: Ledger, new: Point, expected: Expectation) -> str:
    """Why `new` needs a look, in German; empty if it does not."""
    if ledger.unit == units.WATER:
        return ""
    earlier = ledger.points[: bisect_left(ledger.points, new.day, lo=1, key=day_of)]
    per_unit = _KWH_PER[ledger.unit]
    before = earlier[-1]
    used = (new.total - before.total) * per_unit
    if excess := _excess(before, new, used, expected):
        return excess
    kind, message = _trend(earlier, new, per_unit, expected) or ("", "")
    if kind and len(earlier) > 1:
        # Staff who accepted an empty house once are not asked again with every reading.
        accepted = _trend(earlier[:-1], before, per_unit, expected)
        if accepted and accepted[0] == kind and kind != "thousandfold":
            return ""
    return message


def _excess(before: Point, new: Point, used: Decimal, expected: Expectation) -> str:
    # The earlier reading may have been taken in the morning and this one at night.
    hours = 24 * ((new.day - before.day).days + 1)
    if expected.capacity_kw:
        limit = expected.capacity_kw * _CAPACITY_MARGIN * hours
        source = f"die Anschlussleistung von {units.shown(expected.capacity_kw, 'kW')} liefern"
    elif expected.size:
        limit = expected.size * _KW_PER_FLOW * hours
        source = f"ein Zähler der Größe {units.shown(expected.size, 'm³/h')} messen"
    else:
        return ""
    if used <= limit:
        return ""
    hint = " Stimmen Einheit und Komma (Faktor 1000)?" if used > 20 * limit else ""
    return f"{_kwh(used)} seit dem {german.day(before.day)} sind mehr, als {source} kann.{hint}"


def _trend(
    earlier: Sequence[Point], new: Point, per_unit: Decimal, expected: Expectation
) -> tuple[str, str] | None:
    index = bisect_right(earlier, new.day - SPAN, key=day_of) - 1
    if index < 0:
        return None
    base = earlier[index]
    used = (new.total - base.total) * per_unit
    if not used:
        has_run = base.total > earlier[0].total or expected.had_meter_before
        if (has_run or new.kind == REMOTE) and _is_winter(base.day, new.day):
            since = german.day(base.day)
            return "standstill", f"Der Zähler steht seit dem {since} {STANDSTILL}"
        return None
    share = _position(new.day) - _position(base.day)
    origin = earlier[max(bisect_right(earlier, base.day - YEAR, key=day_of) - 1, 0)]
    known_share = _position(base.day) - _position(origin.day)
    if _LEAST_KNOWN_SHARE <= known_share <= _MOST_KNOWN_YEARS:
        usual = (base.total - origin.total) * per_unit / known_share * share
    else:
        usual = (expected.last_year_kwh or 0) * share
    if usual > 0 and not usual / _THOUSANDFOLD < used < usual * _THOUSANDFOLD:
        kind, verdict = "thousandfold", "Stimmen Einheit und Komma (Faktor 1000)?"
        if used < usual and share < _LEAST_SHARE:
            return None
    elif usual > 0 and share >= _LEAST_SHARE and used > usual * _TIMES_MORE:
        kind, verdict = "more", "Das ist weit mehr als im Vorjahr."
    elif usual > 0 and share >= _LEAST_SHARE and used < usual / _TIMES_LESS:
        kind, verdict = "less", "Das ist weit weniger als im Vorjahr."
    elif usual <= 0 and expected.capacity_kw and _is_trickle(used, share, expected.capacity_kw):
        return "thousandfold", (
            f"Nur {units.shown(rounded(used, 3), 'kWh')} seit dem {german.day(base.day)}. "
            "Stimmen Einheit und Komma (Faktor 1000)?"
        )
    else:
        return None
    return kind, (
        f"{_kwh(used)} seit dem {german.day(base.day)}, zu erwarten waren etwa {_kwh(usual)}. "
        f"{verdict}"
    )


def _is_trickle(used: Decimal, share: Decimal, capacity_kw: Decimal) -> bool:
    """Under three hours of full load a year, where a thousand times that would be normal."""
    return share >= _LEAST_KNOWN_SHARE and used < 3 * capacity_kw * share


def is_too_long_still(start: date, end: date) -> bool:
    """Whether more lies between two equal readings than a summer without heating."""
    return _position(end) - _position(start) >= _IDLE_SHARE


def _is_winter(start: date, end: date) -> bool:
    """Whether enough of the heating season lies between two readings to expect some use."""
    months = Period(start + DAY, end).months()
    return sum(month.days for month in months if month.first.month in _WINTER_MONTHS) >= SPAN.days


@lru_cache(maxsize=8192)
def _position(day: date) -> Decimal:
    return rounded(DEFAULT.position(day), 6)


def _kwh(value: Decimal) -> str:
    return f"{german.number(value, 0)} kWh"
