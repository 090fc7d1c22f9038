"""The ways in which people write one name, street or phone number."""

import re
import unicodedata
from itertools import product

_UNDECOMPOSED = {"ı": "i", "İ": "i", "ł": "l", "ø": "o", "đ": "d", "Ä": "a", "Ö": "o", "Ü": "u"}
_ACCENTED = [chr(code) for code in (*range(0xE0, 0x180), 0x219, 0x21B) if chr(code).islower()]

PLAIN = _UNDECOMPOSED | {
    letter: base
    for letter in _ACCENTED
    if (base := unicodedata.normalize("NFD", letter)[0]).isascii()
}
"""Accented letters, each with the plain one that a German keyboard gives for it."""
MARKS = "".join(map(chr, (*range(0x300, 0x30D), 0x327, 0x328)))
"""Accents that follow their letter, as some systems store them."""

_TABLE = str.maketrans({**PLAIN, **dict.fromkeys(MARKS), "ß": "ss"})
_UMLAUT = re.compile(r"([äöü]|[ao]e|(?<![aeq])ue)")
_MOST_UMLAUTS = 3
_STREET = re.compile(r"str(\.|a(ß|ss)e)$")
_ENDS_A_STREET = re.compile(r"(str\.?|stra(ß|ss)e|weg|allee|platz|ring|gasse|damm|ufer)$", re.I)
_HOUSE_NUMBER = re.compile(r"[0-9]{1,3}[a-zA-Z]?")
_PHONE = re.compile(r"(?:\+49|0049)?[ (]*0?\)?([0-9 ()/.+-]+)")
_SHORTEST_PHONE = 6


def fold(text: str) -> str:
    """In lower case, with ss for ß and without accents: Yılmaz-Voß is yilmaz-voss."""
    return text.lower().translate(_TABLE)


def words(text: str) -> list[str]:
    """Splits a search. A house number keeps the space before it, so that 9 does not find 19."""
    spaced = re.sub(r"(?i)(str\.)(?=[0-9])", r"\1 ", unicodedata.normalize("NFC", text))
    found = spaced.replace("\0", "").replace(",", " ").split()
    return [
        f" {word}" if _ENDS_A_STREET.search(before) and _HOUSE_NUMBER.fullmatch(word) else word
        for before, word in zip(["", *found], found, strict=False)
    ]


def spellings(word: str) -> list[str]:
    """What a folded text may hold for this word: Jäger and Jaeger both give jager and jaeger."""
    if word.startswith(" "):
        return [fold(word), f".{fold(word[1:])}"]
    parts = _UMLAUT.split(_STREET.sub("str", word.lower()), _MOST_UMLAUTS)
    choices = [
        (fold(part[0]), f"{fold(part[0])}e") if place % 2 else (fold(part),)
        for place, part in enumerate(parts)
    ]
    return sorted({"".join(chosen) or word for chosen in product(*choices)})


def phone_digits(text: str) -> str:
    """A typed phone number's digits without +49 or the leading 0, or "" for any other text."""
    found = _PHONE.fullmatch(text.strip()) if len(text) < 40 else None
    digits = re.sub(r"[^0-9]", "", found[1]).lstrip("0") if found else ""
    return digits if len(digits) >= _SHORTEST_PHONE else ""
