"""Numbers and dates as Germans read them."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from core.money import Exact, rounded

MONTHS = (
    "Januar", "Februar", "März", "April", "Mai", "Juni",
    "Juli", "August", "September", "Oktober", "November", "Dezember",
)  # fmt: skip

_SWAP_SEPARATORS = str.maketrans(",.", ".,")


def number(value: Exact, places: int | None = None) -> str:
    """1.234,5. Without `places`, a Decimal keeps the places it has."""
    if places is not None or not isinstance(value, Decimal):
        value = rounded(value, places or 0)
    return f"{value:,f}".translate(_SWAP_SEPARATORS)


def euro(value: Exact) -> str:
    return f"{number(value, 2)}\N{NO-BREAK SPACE}€"


def signed_euro(value: Exact) -> str:
    """A change: +12,00 €, -12,00 € or 0,00 €."""
    return f"{'+' if rounded(value, 2) > 0 else ''}{euro(value)}"


def signed_percent(value: Exact, places: int = 1) -> str:
    sign = "+" if rounded(value, places) > 0 else ""
    return f"{sign}{number(value, places)}\N{NO-BREAK SPACE}%"


def day(value: date) -> str:
    return f"{value:%d.%m.%Y}"


def month(value: date) -> str:
    return f"{MONTHS[value.month - 1]} {value.year}"


def counted(count: int, singular: str, plural: str) -> str:
    return f"{number(count)} {singular if count == 1 else plural}"


def listed(items: Iterable[str], conjunction: str = "und") -> str:
    """a, b und c"""
    words = list(items)
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def duration(months: int) -> str:
    if months and months % 12 == 0:
        return counted(months // 12, "Jahr", "Jahre")
    return counted(months, "Monat", "Monate")


def typed(value: Decimal) -> str:
    """1234,5: as it is typed into a form or a file, without thousands separators."""
    return f"{value:f}".replace(".", ",")
