"""Days, holidays and VAT rates."""

from datetime import date, timedelta
from functools import cache

from dateutil.easter import easter

DAY = timedelta(days=1)
STATES = ("BW", "BE", "HE", "NI", "NW", "TH")
MONTHS = (
    "Januar", "Februar", "März", "April", "Mai", "Juni",
    "Juli", "August", "September", "Oktober", "November", "Dezember",
)  # fmt: skip


def days(first, last):
    return [first + DAY * n for n in range((last - first).days + 1)]


def month_of(day, later=0):
    """The first of the day's month, or of one so many months later."""
    year, month = divmod(day.year * 12 + day.month - 1 + later, 12)
    return date(year, month + 1, 1)


def month_name(day):
    return f"{MONTHS[day.month - 1]} {day.year}"


def vat_rate(day):
    return 7 if date(2022, 10, 1) <= day <= date(2024, 3, 31) else 19


@cache
def _bank_holidays(year):
    fixed = {date(year, *day) for day in ((1, 1), (5, 1), (12, 25), (12, 26))}
    return fixed | {easter(year) - 2 * DAY, easter(year) + DAY}


@cache
def regional_holidays(state, year):
    corpus_christi, all_saints = easter(year) + 60 * DAY, date(year, 11, 1)
    return {
        "BW": {date(year, 1, 6), corpus_christi, all_saints},
        "BE": {date(year, 3, 8)} | ({date(2025, 5, 8)} if year == 2025 else set()),
        "HE": {corpus_christi},
        "NI": {date(year, 10, 31)},
        "NW": {corpus_christi, all_saints},
        "TH": {date(year, 9, 20), date(year, 10, 31)},
    }[state]


@cache
def _holidays(state, year):
    national = {easter(year) + 39 * DAY, easter(year) + 50 * DAY, date(year, 10, 3)}
    return _bank_holidays(year) | national | regional_holidays(state, year)


def bank_day_from(day):
    while day.weekday() > 4 or day in _bank_holidays(day.year):
        day += DAY
    return day


def working_day_from(day, state):
    while day.weekday() > 4 or day in _holidays(state, day.year):
        day += DAY
    return day
