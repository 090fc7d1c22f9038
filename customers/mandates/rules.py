"""When a mandate may be used, by the rules of the SEPA core direct debit scheme."""

from datetime import date, timedelta

from core.periods import months_later
from core.workdays import TARGET, add_working_days, working_day_from

STANDARD_NOTICE_DAYS = 14
_LAPSES_AFTER_MONTHS = 36


def last_valid_day(signed_on: date, last_used_on: date | None) -> date:
    """A mandate that was never used counts from its signature."""
    return months_later(last_used_on or signed_on, _LAPSES_AFTER_MONTHS)


def oldest_valid_use(today: date) -> date:
    return months_later(today, -_LAPSES_AFTER_MONTHS)


def earliest_collection_day(today: date) -> date:
    """The bank needs the file one TARGET day ahead; on a closed day it gets it the next."""
    return add_working_days(working_day_from(today, TARGET), 1, TARGET)


def first_collection_day(*, announced_on: date, due: date, notice_days: int) -> date:
    """Not before the claim is due, and not before the pre-notification has run."""
    return working_day_from(max(due, announced_on + timedelta(days=notice_days)), TARGET)
