"""A contract's terms, renewals and last days for notice, from its dates alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from contracts.terms import Terms
from core.periods import DAY, month_end


def months_after(day: date, months: int) -> date:
    """The end of a period that an event on `day` sets off (BGB §§ 187 (1), 188 (2), (3))."""
    return day + relativedelta(months=months)


def term_end(start: date, months: int) -> date:
    """The day before the anniversary, or the month's last day if it has no such day.

    BGB §§ 187 (2), 188 (2), (3).
    """
    anniversary = months_after(start, months)
    return anniversary - DAY if anniversary.day == start.day else anniversary


def last_day_for_notice(end: date, notice_months: int) -> date:
    """Never moved for a weekend or holiday (BGH III ZR 172/04).

    Subtracting alone is up to three days early: from 28 to 31 May, nine months all end with
    February.
    """
    day = end - relativedelta(months=notice_months)
    while months_after(day + DAY, notice_months) <= end:
        day += DAY
    return day


def open_notice_end(terms: Terms, received: date, not_before: date = date.min) -> date:
    """The first day on which a notice received that day can end an open-ended contract."""
    count, unit = int(terms.open_notice[:-1]), terms.open_notice[-1]
    end = received + timedelta(weeks=count) if unit == "w" else months_after(received, count)
    end = max(end, not_before)
    if terms.open_notice_to == "day":
        return end
    months = {"month": 1, "quarter": 3, "year": 12}[terms.open_notice_to]
    return month_end(months_after(end, -end.month % months))


def _last_day_under(terms: Terms, end: date) -> date:
    if not terms.open_ended:
        return last_day_for_notice(end, terms.notice_months)
    count, unit = int(terms.open_notice[:-1]), terms.open_notice[-1]
    return end - timedelta(weeks=count) if unit == "w" else last_day_for_notice(end, count)


def first_term_end(
    terms: Terms, *, supply_start: date | None, agreed_start: date | None, agreed_end: date | None
) -> date | None:
    """None if there is no term, or while it hangs on a start of supply that has not happened."""
    if terms.open_ended:
        return None
    if supply_start is None:
        return agreed_end
    is_late = agreed_start is not None and supply_start > agreed_start
    if agreed_end is None or (is_late and terms.late_start_restarts_term):
        return term_end(supply_start, terms.first_term_months)
    return agreed_end


@dataclass(frozen=True, slots=True)
class TermDates:
    """`notice_by` is None where the contract ends on `next_possible_end` without further notice.

    `term_end` is None for an open-ended contract.
    """

    term_end: date | None
    next_possible_end: date
    notice_by: date | None


@dataclass(frozen=True, slots=True)
class Schedule:
    """`dated_terms` and `new_ends` hold what amendments changed, each with its first day."""

    first_end: date | None
    dated_terms: tuple[tuple[date, Terms], ...]
    new_ends: tuple[tuple[date, date], ...] = ()
    final_day: date | None = None

    def terms_on(self, day: date) -> Terms:
        return next(terms for start, terms in reversed(self.dated_terms) if start <= day)

    def ends(self) -> Iterator[date]:
        """The last day of the first term and of each renewal, without end; none without a term."""
        end, pending = self.first_end, list(self.new_ends)
        if end is None:
            if not pending:
                return
            end = pending.pop(0)[1]
        while True:
            while pending and pending[0][0] <= end + DAY:
                end = pending.pop(0)[1]
            yield end
            end = term_end(end + DAY, self.terms_on(end + DAY).renewal_months)

    def notice_by(self, end: date) -> date:
        """Notice is measured by the period in force on the day it is received."""
        until = date.max
        for start, terms in reversed(self.dated_terms):
            day = min(_last_day_under(terms, end), until)
            if day >= start:
                break
            until = start - DAY
        return day

    def on(self, day: date) -> TermDates:
        running: date | None = None
        if (terms := self.terms_on(day)).open_ended:
            reachable = open_notice_end(terms, day)
        else:
            running = next(end for end in self.ends() if end >= day)
            reachable = next(e for e in self.ends() if e >= day and self.notice_by(e) >= day)
        if self.final_day is not None and self.final_day <= reachable:
            return TermDates(running and min(running, self.final_day), self.final_day, None)
        return TermDates(running, reachable, self.notice_by(reachable))
