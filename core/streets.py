"""Recognising a street however it is abbreviated."""

import re
import unicodedata
from functools import lru_cache

_UMLAUTS = {ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue"}


@lru_cache(maxsize=1024)
def _parts(address: str) -> tuple[str, ...]:
    """Runs of letters and numbers: "Karl-Marx-Str. 12a" is karlmarxstr, 12, a."""
    words = re.findall(r"\d+|[^\W\d_]+", unicodedata.normalize("NFC", address).casefold())
    words = [word.translate(_UMLAUTS) for word in words]
    joined = "".join(f" {word} " if word.isdigit() else word for word in words)
    return tuple(joined.replace("strasse", "str").split())


def place_key(street: str, postcode: str) -> str:
    """The same for every usual spelling of one house."""
    return " ".join((postcode.strip(), *_parts(street)))


def lies_in(address: str, street: str) -> bool:
    """`street` may end in a house number, and then means that house."""
    wanted = _parts(street)
    return bool(wanted) and _parts(address)[: len(wanted)] == wanted


def without_number(address: str) -> str:
    """Everything up to the last word: "Straße des 17. Juni 5a" is "Straße des 17. Juni"."""
    street = re.match(r".*[^\W\d_]{2}\.?", address)
    return street[0] if street else address
