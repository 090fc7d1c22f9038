"""Numbers and dates as people type them into a form.

The spellings are those of `core.tables.cells`. A form knows more than a file does: its unit, its
decimal places and today's date.
"""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.errors import Refused
from core.tables.cells import BadValue, clean, folded, parse_day, parse_number, quoted

_LONGEST = 60
_NUMBER_AND_UNIT = re.compile(r"(€|EUR)? ?([-+−–]? ?[\d.,'’ ]*\d(?:[.,][-–—]{0,2})?) ?(\D.*)?")
_POINT_BEFORE_THREE = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_COUNTED_IN_THOUSANDS = re.compile(
    r"(^|in |\(|, )(kWh|m²|l/h|Stunden|€(/Jahr|/Monat)?)(?!\w|/| je )"
)
_ANY_UNIT = re.compile(r"€|%|°C|\b(ct|[kMG]Wh?|GJ|m[²³]?|l/h|t|kg|K|bar|Tage?n?|Monate?n?)\b")
_SAME_UNIT = {"euro": "eur", "cent": "ct", "qm": "m2", "cbm": "m3", "grad": "c", "": "c"}
_NEAR = 20
_DAY_AND_MONTH = re.compile(r"([0-9]{1,2})\. ?([0-9]{1,2})\.?")
_UNSEPARATED = re.compile(r"([0-9]{2})([0-9]{2})((?:19|20|21)?[0-9]{2})")
_AROUND_NEW_YEAR = 62
_HALF_A_YEAR = 183


@dataclass(frozen=True, slots=True)
class Expected:
    """What a field knows about its number."""

    unit: str = ""
    """The unit, or a label that names it."""
    places: int | None = None
    near: Decimal | None = None
    """A value of the same magnitude, such as the last reading."""


def number(text: str, expected: Expected) -> Decimal:
    """Reads 1.234,5 and 1234.5, 85,- and 7450 kWh. Refuses another unit than the expected one."""
    found = _NUMBER_AND_UNIT.fullmatch(clean(text)) if len(text) <= _LONGEST else None
    no_number = Refused(f"{quoted(text)} ist keine Zahl. Beispiel: 1234,5")
    if found is None:
        raise no_number
    for unit in filter(None, (found[1], found[3])):
        if not re.fullmatch(r"(?:[^\W\d_]|[€%°])(?:[^\W\d_]|[€%°/. ]|(?<=m)[23])*", unit):
            raise no_number
        if not _fits(unit, expected.unit):
            raise Refused(
                f"Die Einheit {quoted(unit)} passt nicht zu diesem Feld. Bitte rechnen Sie um, "
                "falls nötig, und schreiben Sie nur die Zahl."
            )
    digits = re.sub(r"[.,][-–—]*$", "", found[2])
    digits = re.sub(r"^[-−–] ?", "-", digits).strip()
    if _POINT_BEFORE_THREE.fullmatch(digits):
        return _thousands_or_fraction(digits, expected)
    try:
        return parse_number(digits, "de")
    except BadValue:
        raise no_number from None


def _fits(unit: str, label: str) -> bool:
    """Whether the label names the unit. "ct" will do for ct/kWh, and "Tage" for "in Tagen"."""
    typed = _SAME_UNIT.get(folded(unit), folded(unit))
    if not _ANY_UNIT.search(label):
        label += " € %"
    words = {folded(part) for word in label.split() for part in (word, word.partition("/")[0])}
    return typed in words or f"{typed}n" in words


def _thousands_or_fraction(digits: str, expected: Expected) -> Decimal:
    """Decides 18.000 where the field leaves one meaning, and asks where it leaves two."""
    fraction, thousands = Decimal(digits), Decimal(digits.replace(".", ""))
    if expected.places is not None and expected.places < 3:
        return thousands
    if _COUNTED_IN_THOUSANDS.search(expected.unit):
        return thousands
    if near := expected.near:
        for value in (fraction, thousands):
            if near / _NEAR <= value <= near * _NEAR:
                return value
    raise Refused(
        f"„{digits}“ ist mehrdeutig. Bitte schreiben Sie {thousands} "
        f"oder {digits.replace('.', ',')}."
    )


def day(text: str, today: date) -> date:
    """Reads 31.12.2025, 31.12.25, 31122025, 311225, 2025-12-31 and 31.12."""
    text = _with_points(text)
    no_day = Refused("Dieses Datum gibt es nicht. Beispiel: 31.12.2025")
    try:
        if found := _DAY_AND_MONTH.fullmatch(text):
            return _in_likely_year(int(found[1]), int(found[2]), today)
        if found := _UNSEPARATED.fullmatch(text):
            if int(found[2]) <= 12:
                text = ".".join(found.groups())
        elif len(text) > _LONGEST or re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):
            raise no_day  # only in a workbook is 46011 a day
        return parse_day(text, "dmy")
    except (BadValue, ValueError):
        raise no_day from None


def year_is_guessed(text: str, today: date) -> bool:
    """Whether a day was typed without its year, and the year is not plainly this one."""
    if not _DAY_AND_MONTH.fullmatch(_with_points(text)):
        return False
    read = day(text, today)
    return read.year != today.year or abs((read - today).days) > _HALF_A_YEAR


def _with_points(text: str) -> str:
    """A German number pad has a comma and no point."""
    text = clean(text)
    return text.replace(",", ".") if re.fullmatch(r"[0-9,]+", text) else text


def _in_likely_year(day_of_month: int, month: int, today: date) -> date:
    this_year = date(today.year, month, day_of_month)
    if (month, day_of_month) != (2, 29):
        for year in (today.year - 1, today.year + 1):
            if abs((this_year.replace(year=year) - today).days) <= _AROUND_NEW_YEAR:
                return this_year.replace(year=year)
    return this_year
