"""Working days by federal state, and the days on which banks settle."""

from datetime import date
from functools import cache

import holidays

from core.periods import DAY

FEDERAL_STATES = {
    "BW": "Baden-Württemberg",
    "BY": "Bayern",
    "BE": "Berlin",
    "BB": "Brandenburg",
    "HB": "Bremen",
    "HH": "Hamburg",
    "HE": "Hessen",
    "MV": "Mecklenburg-Vorpommern",
    "NI": "Niedersachsen",
    "NW": "Nordrhein-Westfalen",
    "RP": "Rheinland-Pfalz",
    "SL": "Saarland",
    "SN": "Sachsen",
    "ST": "Sachsen-Anhalt",
    "SH": "Schleswig-Holstein",
    "TH": "Thüringen",
}

TARGET = "TARGET"
"""Pass this instead of a federal state for the euro payment system's calendar."""


@cache
def _holidays(calendar: str, year: int) -> frozenset[date]:
    if calendar == TARGET:
        return frozenset(holidays.financial_holidays("XECB", years=year))
    return frozenset(holidays.country_holidays("DE", subdiv=calendar, years=year))


def is_holiday(day: date, calendar: str) -> bool:
    return day in _holidays(calendar, day.year)


def is_working_day(day: date, calendar: str) -> bool:
    """Monday to Friday, unless it is a holiday in `calendar`, a key of FEDERAL_STATES."""
    return day.weekday() < 5 and not is_holiday(day, calendar)


def working_day_from(day: date, calendar: str) -> date:
    """The day itself, or the next working day (BGB § 193)."""
    while not is_working_day(day, calendar):
        day += DAY
    return day


def add_working_days(day: date, count: int, calendar: str) -> date:
    """The `count`th working day after `day`, or before it for a negative count."""
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day += step
        while not is_working_day(day, calendar):
            day += step
    return day
