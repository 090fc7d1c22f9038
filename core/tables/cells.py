"""One cell's text, number or date."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from zoneinfo import ZoneInfo

from core import german
from core.errors import Refused

Cell = str | Decimal | date

UNCALCULATED = "#FORMEL!"
MAX_DIGITS = 15


class BadValue(Refused):
    """A cell that does not hold what its column needs."""


class Ambiguous(BadValue):
    """A cell that can be read in two ways. `field` names the option that settles it."""


class LeftOut(Refused):
    """A cell shows that its row is not meant for this import."""


class Midnight(date):
    """A day that was stamped 00:00."""


class Measure(Decimal):
    """A number cell whose format shows a unit behind it."""

    unit = ""


class Month(date):
    """A date cell that shows only its month."""


_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad"
    r"\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ud800-\udfff\ufffe\uffff]"
)
_SPREADSHEET_ERROR = re.compile(r"#{3,}|#(NV|N/A|[A-ZÄÖÜ/0]{3,10}[!?])")


def clean(text: str) -> str:
    """What the eye sees: no control characters, single spaces, composed accents."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def shown(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return german.typed(cell)
    return german.day(cell) if isinstance(cell, date) else clean(cell)


def quoted(cell: Cell) -> str:
    text = shown(cell)
    return f"„{text[:57]}…“" if len(text) > 60 else f"„{text}“"


def check_calculated(text: str) -> None:
    if text == UNCALCULATED:
        raise BadValue(
            "Die Zelle enthält eine Formel ohne Ergebnis. "
            "Bitte öffnen Sie die Datei in Excel und speichern Sie sie erneut."
        )
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise BadValue(f"Die Zelle enthält den Fehlerwert {quoted(text)} der Tabellenkalkulation.")


_FOLDED = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "€": "eur", "%": "prozent"})


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """A name without case, punctuation and spaces, for comparing."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_FOLDED)
    return "".join(filter(str.isalnum, plain))


# Numbers

_EXPONENT = r"(?:[eE][+-]?[0-9]{1,2})?"
_TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = re.compile(rf"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+){_EXPONENT}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?"
)


def _plain_digits(text: str) -> str:
    if not text.isascii():
        # Only full-width forms: NFKC would also turn a footnote's ² into a digit.
        text = "".join(chr(ord(c) - 0xFEE0) if "！" <= c <= "～" else c for c in text)
        text = re.sub("[\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}]", "-", text)
    if text.endswith((",-", ",--", ".-", ".--")):
        return text.rstrip("-")
    if text.endswith("-") and not text.startswith(("-", "+")):
        return "-" + text[:-1].rstrip()
    return text


def number_evidence(text: str) -> str:
    """What a number's spelling tells about its column.

    "de" or "en" for a plain decimal mark, "en-grouped" for 1,234.5, "comma" for the likely
    German 12,345, and "" for nothing.
    """
    text = _plain_digits(text)
    if _TWO_READINGS.fullmatch(text):
        return "comma" if "," in text else ""
    if _PLAIN.fullmatch(text):
        return "de" if "," in text else "en" if "." in text else ""
    if grouped := _GROUPED.fullmatch(text):
        if grouped[1] == ",":
            return "en-grouped"
        return "de" if grouped[1] == "." or grouped[2] == "," else "en" if grouped[2] else ""
    return ""


def parse_number(text: str, style: str = "") -> Decimal:
    """`style` ("de" or "en") decides 12.345 and 12,345; every other spelling has one meaning."""
    digits = _plain_digits(text.strip())
    if _TWO_READINGS.fullmatch(digits):
        whole, fraction = digits[:-4], digits[-3:]
        if not style:
            raise Ambiguous(
                f"{quoted(text)} ist mehrdeutig: Es kann {whole}{fraction} oder {whole} Komma "
                f"{fraction} bedeuten, und die Datei entscheidet es nicht. Bitte wählen Sie das "
                "Zahlenformat (1.234,56 oder 1234.56).",
                field="numbers",
            )
        is_decimal_mark = (digits[-4] == ",") == (style == "de")
        return Decimal(f"{whole}.{fraction}" if is_decimal_mark else whole + fraction)
    if _PLAIN.fullmatch(digits):
        value = Decimal(digits.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(digits):
        value = Decimal(digits.replace(grouped[1], "").replace(",", "."))
    else:
        raise BadValue(f"{quoted(text)} ist keine Zahl.")
    if value.adjusted() >= MAX_DIGITS:
        raise BadValue(f"{quoted(text)} ist zu groß.")
    return Decimal(f"{value:f}") if "e" in digits or "E" in digits else value


# Dates

_TIME = r"(?:(?:T|,? )[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?(?:Uhr|[AP]M))?)?"
_DAY_FIRST = re.compile(rf"([0-9]{{1,2}})([.-]) ?([0-9]{{1,2}})\2 ?([0-9]{{4}}|[0-9]{{2}}){_TIME}")
_YEAR_FIRST = re.compile(rf"([0-9]{{4}})([./-])([0-9]{{1,2}})\2([0-9]{{1,2}}){_TIME}")
_SLASHED = re.compile(rf"([0-9]{{1,2}})/([0-9]{{1,2}})/([0-9]{{4}}|[0-9]{{2}}){_TIME}")
_NAMED = re.compile(r"([0-9]{1,2})[. -]+([^\W\d]{3,9})[. -]+([0-9]{4}|[0-9]{2})")
_ZONED = re.compile(r"[0-9-]{10}[T ][0-9:.]+(Z|[+-][0-9:]+)")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})")
_MONTH_NAMES = (
    "januar january jaenner", "februar february", "maerz march mrz", "april", "mai may",
    "juni june", "juli july", "august", "september", "oktober october", "november",
    "dezember december",
)  # fmt: skip
_MIDNIGHT = re.compile(r"[T ](0?0:00(:00([.,]0+)?)?( ?Uhr)?|12:00(:00)? ?AM)$")
_LOCAL = ZoneInfo("Europe/Berlin")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_CENTURY_TURNS_AT = 60


def day_evidence(text: str) -> str:
    """Whether a date with slashes can only be "dmy" or only "mdy"."""
    if slashed := _SLASHED.fullmatch(text):
        return "dmy" if int(slashed[1]) > 12 else "mdy" if int(slashed[2]) > 12 else ""
    return ""


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) > 2:
        return year
    return year + (2000 if year < _CENTURY_TURNS_AT else 1900)


def month_named(word: str) -> int | None:
    """The month that a name or its abbreviation stands for."""
    try:
        return _month(word) if len(folded(word)) >= 3 else None
    except ValueError:
        return None


def _month(name: str) -> int:
    start = folded(name)
    for month, names in enumerate(_MONTH_NAMES, 1):
        if any(known.startswith(start) for known in names.split()):
            return month
    raise ValueError(name)


def _slashed_day(found: re.Match[str], order: str) -> date:
    first, second = int(found[1]), int(found[2])
    order = day_evidence(found[0]) or order
    if not order and first != second:
        raise Ambiguous(
            f"{quoted(found[0])} ist mehrdeutig: Die Datei entscheidet nicht, ob der Tag oder der "
            "Monat vorn steht. Bitte wählen Sie das Datumsformat.",
            field="dates",
        )
    return date(_year(found[3]), *((first, second) if order == "mdy" else (second, first)))


def _day_from_text(text: str, order: str) -> date | None:
    if found := _DAY_FIRST.fullmatch(text):
        if found[2] == "-" and len(found[4]) == 2:
            return None  # 24-01-02 may begin with the year or with the day.
        return date(_year(found[4]), int(found[3]), int(found[1]))
    if found := _YEAR_FIRST.fullmatch(text):
        return date(int(found[1]), int(found[3]), int(found[4]))
    if found := _SLASHED.fullmatch(text):
        return _slashed_day(found, order)
    if found := _NAMED.fullmatch(text):
        return date(_year(found[3]), _month(found[2]), int(found[1]))
    if found := _COMPACT.fullmatch(text):
        return date(int(found[1]), int(found[2]), int(found[3]))
    if _ZONED.fullmatch(text):
        return datetime.fromisoformat(text).astimezone(_LOCAL).date()
    if (found := _SERIAL.fullmatch(text)) and 20_000 <= int(found[1]) < 73_000:
        return _EXCEL_DAY_ZERO + timedelta(int(found[1]))
    return None


def is_at_midnight(cell: Cell) -> bool:
    if isinstance(cell, str):
        return ":" in cell and _is_midnight_text(cell)
    return isinstance(cell, Midnight)


@lru_cache(maxsize=4096)
def _is_midnight_text(text: str) -> bool:
    if _ZONED.fullmatch(text):
        return datetime.fromisoformat(text).astimezone(_LOCAL).time() == time.min
    return bool(_MIDNIGHT.search(text))


def parse_day(cell: Cell, order: str = "") -> date:
    """`order` ("dmy" or "mdy") decides 01/02/2024; every other spelling has one meaning."""
    return date(cell.year, cell.month, cell.day) if isinstance(cell, date) else _day(cell, order)


@lru_cache(maxsize=4096)
def _day(cell: str | Decimal, order: str) -> date:
    try:
        value = _day_from_text(unicodedata.normalize("NFKC", shown(cell)), order)
    except (ValueError, OverflowError):
        raise BadValue(f"Das Datum {quoted(cell)} gibt es nicht.") from None
    if value is None:
        raise BadValue(f"{quoted(cell)} ist kein Datum. Erwartet wird zum Beispiel 31.12.2025.")
    return value
