"""Placeholders in a text that staff wrote. The text is never given to a template engine."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum

from core import german
from core.errors import Refused

_PLACEHOLDER = re.compile(r"\{\{? ?([^\W\d_][\w -]{0,39}?) ?\}\}?")
_GREETING = re.compile(r"(sehr geehrte[rs]?|liebe[rs]?|guten tag|hallo|moin|grüß gott)\b", re.I)
_CLOSING = re.compile(r"^.{0,30}\bgr(üßen?|üssen?|uß|uss)\b.{0,30}$", re.I | re.M)
_LINES_OF_A_CLOSING = 6


class Placeholder(StrEnum):
    SALUTATION = "Anrede"
    NAME = "Name"
    FIRST_NAME = "Vorname"
    LAST_NAME = "Nachname"
    CUSTOMER_NUMBER = "Kundennummer"
    ADDRESS = "Anschrift"
    SUPPLIER = "Versorger"
    SUPPLIER_PHONE = "Unser Telefon"
    DATE = "Datum"
    CONTRACT = "Vertrag"
    SUPPLY_POINT = "Abnahmestelle"
    NETWORK = "Netz"
    TARIFF = "Tarif"
    CAPACITY = "Leistung"
    METER = "Zähler"
    INSTALMENT = "Abschlag"
    ARREARS = "Rückstand"

    @property
    def written(self) -> str:
        return f"{{{self}}}"


OF_A_CONTRACT = frozenset(
    {
        Placeholder.CONTRACT,
        Placeholder.SUPPLY_POINT,
        Placeholder.NETWORK,
        Placeholder.TARIFF,
        Placeholder.CAPACITY,
        Placeholder.METER,
        Placeholder.INSTALMENT,
        Placeholder.ARREARS,
    }
)
_BY_NAME = {placeholder.casefold(): placeholder for placeholder in Placeholder}

Values = Mapping[Placeholder, str]


def check(text: str, *, field: str | None = None) -> None:
    """Refuses a text with a placeholder that does not exist, and names each."""
    names = dict.fromkeys(_PLACEHOLDER.findall(text))
    if unknown := [name for name in names if name.casefold() not in _BY_NAME]:
        close = get_close_matches(unknown[0].casefold(), _BY_NAME, n=1)
        hint = f" Meinen Sie {_BY_NAME[close[0]].written}?" if close else ""
        listed = german.listed(f"{{{name}}}" for name in unknown[:5])
        raise Refused(f"Diesen Platzhalter gibt es nicht: {listed}.{hint}", field=field)


def used_in(*texts: str) -> list[Placeholder]:
    names = (name.casefold() for text in texts for name in _PLACEHOLDER.findall(text))
    return list(dict.fromkeys(_BY_NAME[name] for name in names if name in _BY_NAME))


def fill(text: str, values: Values) -> str:
    """Replaces in one pass, so braces within a value stay. So does a placeholder without one."""

    def value(match: re.Match[str]) -> str:
        placeholder = _BY_NAME.get(match[1].casefold())
        return (placeholder and values.get(placeholder)) or match[0]

    return _PLACEHOLDER.sub(value, text)


@dataclass(frozen=True, slots=True)
class Wording:
    """One recipient's letter."""

    subject: str
    text: str

    @property
    def has_greeting(self) -> bool:
        """The text begins with a greeting of its own, as one pasted from elsewhere does."""
        first = self.text.partition("\n")[0].strip()
        return bool(_GREETING.match(first)) and first.endswith((",", "!"))

    @property
    def has_closing(self) -> bool:
        return bool(_CLOSING.search("\n".join(self.text.splitlines()[-_LINES_OF_A_CLOSING:])))

    @property
    def paragraphs(self) -> list[str]:
        return re.split(r"\n\s*\n", self.text)


def wording(subject: str, text: str, values: Values) -> Wording:
    filled = fill(text, values).replace("\r\n", "\n").strip()
    return Wording(" ".join(fill(subject, values).split()), filled)
