"""Notice periods of open-ended contracts, and reading a term from a table's cells."""

import re
from collections.abc import Mapping

from contracts.terms import Terms, Value
from core import german
from core.errors import Refused

PERIODS: Mapping[str, str] = {
    **{f"{weeks}w": german.counted(weeks, "Woche", "Wochen") for weeks in range(1, 13)},
    **{f"{months}m": german.duration(months) for months in range(1, 25)},
}
"""The values of `Terms.open_notice`, each with its words."""

ENDS: Mapping[str, str] = {
    "day": "ab Zugang",
    "month": "zum Monatsende",
    "quarter": "zum Quartalsende",
    "year": "zum Jahresende",
}
"""The values of `Terms.open_notice_to`, each with its words."""

_OPEN = re.compile(r"unbefr|unbestimmt|unbegrenzt|(ohne|keine) (feste )?(laufzeit|befristung)")
_COUNTS = {"ein": 1, "eine": 1, "einem": 1, "einen": 1, "einer": 1, "zwei": 2, "drei": 3}
_COUNTS |= {"vier": 4, "fünf": 5, "sechs": 6, "acht": 8, "neun": 9, "zwölf": 12}
_NOTICE = re.compile(
    rf"(?P<count>\d{{1,3}}|{'|'.join(_COUNTS)}) ?"
    r"(?P<unit>tagen?|wochen?|wo|monate?n?|mon|m|jahre?n?)?\.?,?(?: (?P<rest>.+))?"
)
_ENDS = {
    "quarter": "quartal|vierteljahr",
    "month": "monat",
    "year": r"(kalender|\b)jahr|31\.12",
    "day": "jederzeit|ab zugang",
}


def notice_in_words(terms: Terms) -> str:
    """The period of ordinary notice, such as "3 Monate zum Monatsende"."""
    if terms.open_ended:
        return f"{PERIODS[terms.open_notice]} {ENDS[terms.open_notice_to]}"
    return f"{german.duration(terms.notice_months)} zum Ende der Laufzeit"


def means_open_ended(text: str) -> bool:
    return _OPEN.search(" ".join(text.lower().split())) is not None


def read_term(term: str, notice: str) -> dict[str, Value]:
    """The fields of Terms that a contract's term and notice period state, as people write them."""
    values: dict[str, Value] = {"open_ended": True} if means_open_ended(term) else {}
    if not (text := " ".join(notice.lower().split())):
        return values
    refusal = Refused(
        f"Die Kündigungsfrist „{notice.strip()}“ ist nicht zu verstehen. Möglich ist etwa "
        "„9 Monate“, bei unbefristeten Verträgen auch „4 Wochen“ oder „3 Monate zum Monatsende“.",
        field="notice",
    )
    if (match := _NOTICE.fullmatch(text)) is None:
        raise refusal
    count, unit = _COUNTS.get(match["count"]) or int(match["count"]), (match["unit"] or "m")[0]
    if unit == "j":
        count, unit = 12 * count, "m"
    elif unit == "t" and count % 7 == 0:
        count, unit = count // 7, "w"
    rest = match["rest"] or ""
    if not values:
        if unit != "m" or not 1 <= count <= 60 or (rest and not re.search("ende|ablauf", rest)):
            raise refusal
        return {"notice_months": count}
    end = next((end for end, words in _ENDS.items() if re.search(words, rest)), None)
    if f"{count}{unit}" not in PERIODS or (rest and end is None):
        raise refusal
    return values | {"open_notice": f"{count}{unit}", "open_notice_to": end or "day"}
