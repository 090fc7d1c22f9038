"""Takes a heading apart: its words, without the unit, the year and the words that only fill."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations

from core.tables.cells import folded
from core.tables.units import unit_named

HINT = re.compile(r"[(\[]\s*(optional|pflicht\w*|[TDMJY./-]{6,}|ja/nein)\s*[)\]]", re.I)

_TRAILING_WORD = re.compile(r"(.+?)[\s_(\[,]+(?:in[\s_]+)?([^\s_()\[\]]+)[)\]]?[\s:*]*")
_YEAR = re.compile(r"(?<![0-9.])((?:19|20)[0-9]{2})(?: ?[/–-] ?((?:20)?[0-9]{2}))?(?![0-9])")
_SINCE = re.compile(
    r"(?i)\b(?:(?:ab|per|zum|am|seit|vom) )?[0-9]{1,2}\.[0-9]{1,2}\.(?=(?:19|20)[0-9]{2})"
)
_TOKEN = re.compile(r"(?:m[³3]|\bl)/h|°[CF]|T?€|%|[^\W_]+")
_FILLERS = re.compile(
    r"de[rsmn]|die|das|d|in|im|f|fuer|lt|laut|gem|gemaess|und|u|bzw|oder|zu[rm]?|ca"
    r"|(aktuell|derzeitig|vereinbart|vertraglich|bestellt|gueltig|vollstaendig)(e[rsn]?)?"
    r"|akt|vertragl|vereinb"
)
_MOST_WORDS = 8


@dataclass(frozen=True)
class Wording:
    """`year` is the last one of "2024/25", and 0 if there is none."""

    words: tuple[str, ...]
    unit: str
    year: int

    def keys(self, fillers: Collection[str] = ()) -> Iterator[str]:
        """The compounds that the words can make: "Nummer des Zählers" gives "zaehlernummer"."""
        words = [word for word in self.words if word not in fillers]
        for order in permutations(words) if len(words) <= 3 else [tuple(words)]:
            yield "".join(order)
            if len(order) == 2:
                yield re.sub(r"e?s$", "", order[0]) + order[1]
                yield order[0].removesuffix("es") + "s" + order[1]


def heading_key(text: str) -> str:
    """Equal for "Zähler-Nr.", "ZAEHLERNUMMER" and "Zählernummer (optional)"."""
    return re.sub(r"nr$", "nummer", folded(HINT.sub("", text))) or text


def split_unit(text: str) -> tuple[str, str]:
    """A heading without the unit at its end, and that unit."""
    found = _TRAILING_WORD.fullmatch(text[:200])
    if found and (unit := unit_named(found[2])):
        return found[1], unit
    return text, ""


def years_in(text: str) -> list[int]:
    """The years that stand by themselves, not those of dates."""
    return [int(found[1]) + bool(found[2]) for found in _YEAR.finditer(text)]


@lru_cache(maxsize=4096)
def wording_of(text: str) -> Wording:
    text = _SINCE.sub(" ", text)  # Of "Abschlag ab 01.01.2025", the year is what matters.
    years = years_in(text)
    tokens = _TOKEN.findall(_YEAR.sub(" ", HINT.sub(" ", text)))
    if len(years) > 1 or len(tokens) > _MOST_WORDS:
        return Wording((heading_key(text),), "", 0)
    words, units = [], []
    for token in tokens:
        if (unit := unit_named(token)) and (len(token) > 1 or not token.isalpha()):
            units.append(unit)
        elif not _FILLERS.fullmatch(word := heading_key(token)):
            words.append(word)
    return Wording(tuple(words), "/".join(dict.fromkeys(units)), years[0] if years else 0)


def compounds(firsts: Iterable[str], lasts: Collection[str]) -> tuple[str, ...]:
    """Each first word joined to each last one, with and without the s between them."""
    return tuple(f"{first}{s} {last}" for first in firsts for last in lasts for s in ("", "s"))
