"""How long records must be kept (AO § 147 (3), (4); HGB § 257 (4), (5); UStG § 14b)."""

from datetime import date
from enum import Enum


class Record(Enum):
    """The value is the number of years."""

    BOOKS = 10
    INVOICE = 8
    LETTER = 6


def keep_until(record: Record, made_on: date) -> date:
    """The last day of the period, which starts at the end of the record's calendar year."""
    return date(made_on.year + record.value, 12, 31)
