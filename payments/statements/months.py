"""The months that a purpose names: "Februar 2026", "Feb. 26", "02/26", "Jan-März", "1. Quartal"."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

# Banks turn "ä" into "ae", "a", a sign or nothing.
_SPELLINGS = (
    "JANUAR|JAENNER|JAN", "FEBRUAR|FEBR|FEB", "M(?:AE|A|[?. ])?RZ|MAER|MAR", "APRIL|APR", "MAI",
    "JUNI|JUN", "JULI|JUL", "AUGUST|AUG", "SEPTEMBER|SEPT|SEP", "OKTOBER|OKT", "NOVEMBER|NOV",
    "DEZEMBER|DEZ",
)  # fmt: skip
_NUMBER = "(?:0?[1-9]|1[0-2])"
_YEAR = "(?:20)?[0-9]{2}"
_ALONE = r"(?<![0-9])(?<![0-9][.,/])"
_ENDS = r"(?![0-9]|[.,][0-9]{1,2}(?![0-9/])|\.[0-9]|\s?EUR)"
_THEN_YEAR = rf"(?:[ ./'-]{{0,3}}(?P<year>{_YEAR}){_ENDS})?"
_PATTERNS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?:(?<![A-Z])|(?<=ABSCHLAG))(?P<name>{'|'.join(_SPELLINGS)})(?![A-Z]){_THEN_YEAR}",
        rf"(?<![A-Z0-9])(?:Q|QUARTAL )(?P<quarter>[1-4])(?![0-9]){_THEN_YEAR}",
        rf"{_ALONE}(?P<quarter>[1-4])\.? ?QUARTAL{_THEN_YEAR}",
        rf"(?:ABSCHLAG|FAELLIG)(?: AM| VOM| ZUM)? [0-9]{{1,2}}\.(?P<month>{_NUMBER})\."
        rf"(?P<year>{_YEAR})?(?![0-9])",
        rf"{_ALONE}(?P<year>20[0-9]{{2}})[/-](?P<month>0[1-9]|1[0-2])(?![0-9]|[/-][0-9])",
        rf"(?<![0-9])(?<![0-9][./])(?P<before>(?:{_NUMBER} ?(?:[-+,]|BIS|UND|U\.) ?)*)"
        rf"(?P<month>{_NUMBER})(?: ?/ ?|[.-])(?P<year>{_YEAR}){_ENDS}",
    )
)
_UP_TO = re.compile(r"[ .]*(?:-|BIS)[ .]*")
_AND = re.compile(r"(?:[ .,+/-]|UND|U|BIS)*")
_OTHER_CLAIM = re.compile(r"RECHNUNG|NACHZAHLUNG|(?<![A-Z])RATE")
_INSTALMENT = re.compile("ABSCHL|VORAUS")
_AHEAD = 2
"""A month without a year lies at most so many months ahead, else in the past."""
_YEARS = range(-4, 2)


@dataclass(frozen=True, slots=True)
class _Found:
    start: int
    end: int
    months: tuple[int, ...]
    year: int | None


def months_in(
    text: str, day: date, *, names: Collection[str] = (), names_invoice: bool = False
) -> list[date]:
    """The first day of each month whose instalment a text in capitals names, paid on `day`.

    Beside a bill or a rate, a month describes that, unless an instalment is spoken of as well.
    `names` are words of people's names, such as Jan or Mai.
    """
    if (names_invoice or _OTHER_CLAIM.search(text)) and not _INSTALMENT.search(text):
        return []
    found = [f for f in _find(text, day) if f.year or text[f.start : f.end] not in names]
    serials: set[int] = set()
    following: tuple[_Found, int] | None = None
    for item in reversed(found):
        gap = text[item.end : following[0].start] if following else ""
        if item.year:
            last = item.year * 12 + item.months[-1] - 1
        elif following and _AND.fullmatch(gap):
            last = _latest(item.months[-1], following[1])
        else:
            last = _latest(item.months[-1], _horizon(found, item, text, day))
        own = [_latest(month, last) for month in item.months]
        serials.update(own)
        if following and _UP_TO.fullmatch(gap):
            serials.update(range(last, following[1])[:24])
        following = item, min(own)
    return [date(serial // 12, serial % 12 + 1, 1) for serial in sorted(serials)]


def month_spans(text: str, day: date) -> list[tuple[int, int]]:
    return [(found.start, found.end) for found in _find(text, day)]


def _horizon(found: Sequence[_Found], item: _Found, text: str, day: date) -> int:
    """The latest month that one without a year can be. A range ends within a year of its start."""
    horizon = day.year * 12 + day.month - 1 + _AHEAD
    for first in found:
        if first.end <= item.start and _UP_TO.fullmatch(text[first.end : item.start]):
            month = first.months[0]
            return (first.year * 12 + month - 1 if first.year else _latest(month, horizon)) + 11
    return horizon


def _latest(month: int, limit: int) -> int:
    """The last such month up to the limit. Both count months from the year 0."""
    return limit - (limit - month + 1) % 12


def _find(text: str, day: date) -> list[_Found]:
    found: list[_Found] = []
    for pattern in _PATTERNS:
        for item in _matches(pattern, text, day):
            if not any(item.start < other.end and other.start < item.end for other in found):
                found.append(item)
    return sorted(found, key=lambda item: item.start)


def _matches(pattern: re.Pattern[str], text: str, day: date) -> Iterator[_Found]:
    for match in pattern.finditer(text):
        parts = match.groupdict()
        year = 2000 + int(parts["year"]) % 100 if parts["year"] else None
        if year and year - day.year not in _YEARS:
            # Two digits after a month's name can be anything.
            if "name" not in parts or len(parts["year"]) == 4:
                continue
            year = None
        if name := parts.get("name"):
            if not year and _is_street(text[match.end() :]):
                continue
            months = [next(n for n, s in enumerate(_SPELLINGS, 1) if re.fullmatch(s, name))]
        elif quarter := parts.get("quarter"):
            months = [3 * int(quarter) - back for back in (2, 1, 0)]
        else:
            months = _numbers(f"{parts.get('before', '')}{parts['month']}")
        yield _Found(match.start(), match.end(), tuple(months), year)


def _is_street(rest: str) -> bool:
    return re.match(r"(?:[ -][A-Z]+)?-?(?<=[A-Z-])(?:STR|WEG|PLATZ|ALLEE|RING)", rest) is not None


def _numbers(text: str) -> list[int]:
    """ "11-01" is November, December and January."""
    months: list[int] = []
    for gap, digits in re.findall("([^0-9]*)([0-9]+)", text):
        while months and _UP_TO.fullmatch(gap) and int(digits) not in _this_and_next(months[-1]):
            months.append(months[-1] % 12 + 1)
        months.append(int(digits))
    return months


def _this_and_next(month: int) -> tuple[int, int]:
    return month, month % 12 + 1
