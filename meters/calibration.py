"""How long a meter may be used for billing (MessEV § 34 and its annex 7)."""

from datetime import date

YEARS = 6
"""For heat meters and water meters alike."""

REMOTE_READING_DUE = date(2026, 12, 31)
"""By then every heat meter must be remote-readable (FFVAV § 3 (3))."""


def valid_until(marking_year: int) -> date:
    return date(marking_year + YEARS, 12, 31)


def last_marking_year(expiring_by: int) -> int:
    """Meters marked in this year or earlier run out by the end of the year `expiring_by`."""
    return expiring_by - YEARS
