"""IBAN, BIC and mandate reference: checking them, and showing them to people."""

import re

from stdnum import bic, iban
from stdnum.exceptions import InvalidChecksum, ValidationError

from core.errors import Refused

EEA = frozenset(
    "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK".split()  # noqa: E501, SIM905
)
_SEPA = EEA | {"AD", "AL", "CH", "GB", "GI", "MC", "MD", "ME", "MK", "RS", "SM", "VA"}

_GERMAN_IBAN_LENGTH = 22
_REFERENCE = re.compile(r"[A-Za-z0-9+?/:().,' -]{1,35}")


class BadIdentifier(Refused):
    pass


def compact_iban(text: str) -> str:
    return re.sub(r"[\s.\-\u200b-\u200f]", "", text).upper().removeprefix("IBAN").lstrip(":")


def checked_iban(text: str) -> str:
    """The IBAN without spaces, or a refusal that says what is wrong with it."""
    number = compact_iban(text)
    if cause := _iban_fault(number):
        raise BadIdentifier(f"Die IBAN ist ungültig: {cause}", field="iban")
    return number


def _iban_fault(number: str) -> str:
    if not re.fullmatch(r"[A-Z]{2}[0-9]{2}[A-Z0-9]{1,30}", number):
        return "Sie muss mit Länderkürzel und zwei Prüfziffern beginnen, etwa DE89."
    if number[:2] not in _SEPA:
        return f"Das Land {number[:2]} nimmt nicht am SEPA-Verfahren teil."
    if number.startswith("DE") and len(number) != _GERMAN_IBAN_LENGTH:
        return f"Eine deutsche IBAN hat {_GERMAN_IBAN_LENGTH} Stellen, diese hat {len(number)}."
    try:
        iban.validate(number, check_country=False)
    except InvalidChecksum:
        return "Die Prüfziffer stimmt nicht. Bitte achten Sie auf Tippfehler und Zahlendreher."
    except ValidationError:
        return f"Länge oder Aufbau passen nicht zum Land {number[:2]}."
    return ""


def checked_bic(text: str, *, for_iban: str) -> str:
    """Empty is fine within the EEA (Regulation (EU) 260/2012, Art. 5 (7))."""
    if not text.strip():
        if for_iban[:2] in EEA:
            return ""
        raise BadIdentifier(
            "Für ein Konto außerhalb des Europäischen Wirtschaftsraums ist die BIC nötig.",
            field="bic",
        )
    try:
        return bic.validate(text)
    except ValidationError:
        raise BadIdentifier(
            "Die BIC ist ungültig: Sie hat 8 oder 11 Zeichen, mit dem Länderkürzel an fünfter "
            "und sechster Stelle.",
            field="bic",
        ) from None


def checked_reference(text: str) -> str:
    reference = text.strip()
    slashes_misplaced = "//" in reference or reference != reference.strip("/")
    if not _REFERENCE.fullmatch(reference) or slashes_misplaced:
        raise BadIdentifier(
            "Die Mandatsreferenz darf höchstens 35 Zeichen haben: Buchstaben ohne Umlaute, "
            "Ziffern und + ? / - : ( ) . , ' (kein / am Anfang, am Ende oder doppelt).",
            field="reference",
        )
    return reference


def spaced_iban(number: str) -> str:
    return " ".join(number[start : start + 4] for start in range(0, len(number), 4))


def masked_iban(number: str, hidden: str = "X") -> str:
    """Enough for the holder to recognise the account, too little for anyone to use it."""
    return spaced_iban(number[:4] + hidden * (len(number) - 8) + number[-4:]) if number else ""
