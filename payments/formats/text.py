"""Text as banks take it, and as they hand it back."""

import re
import unicodedata
from decimal import Decimal

_SPELLED_OUT = str.maketrans(
    {
        "ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss", "ẞ": "SS",
        "æ": "ae", "Æ": "Ae", "ø": "oe", "Ø": "Oe", "œ": "oe", "Œ": "Oe", "ł": "l", "Ł": "L",
        "đ": "d", "Đ": "D", "ı": "i", "&": "+", "€": "EUR", "–": "-", "_": "-", "’": "'",
    }
)  # fmt: skip

_KEYWORD = re.compile(
    r"(EREF|KREF|MREF|CRED|DEBT|OAMT|COAM|SVWZ|ABWA|ABWE|PURP|IBAN|BIC)\+"
    r"|\b(EREF|KREF|MREF|CRED|OAMT|COAM|SVWZ|IBAN|BIC): "
)


def _latin(text: str) -> str:
    if text.isascii():
        return text.translate(_SPELLED_OUT)
    spelled = unicodedata.normalize("NFC", text).translate(_SPELLED_OUT)
    return "".join(
        char for char in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(char)
    )


def sepa_text(text: str, limit: int) -> str:
    """Only the characters that every SEPA bank must accept; ü becomes ue."""
    return re.sub(r"[^A-Za-z0-9/?:().,'+-]+", " ", _latin(text)).strip()[:limit].strip()


def capitals(text: str) -> str:
    """In capitals, with ü as UE."""
    return _latin(text).upper()


def folded(text: str) -> str:
    """Capitals and digits only, so that spelling, spaces and line breaks do not count."""
    return re.sub(r"[^A-Z0-9]", "", capitals(text))


def words(text: str) -> list[str]:
    """Runs of capitals and runs of digits."""
    return re.findall(r"[A-Z]+|[0-9]+", capitals(text))


def keyword_fields(text: str) -> dict[str, str]:
    """Splits "EREF+… MREF+… SVWZ+…". The key "" holds what stands before the first keyword."""
    fields: dict[str, str] = {}
    key, start = "", 0
    for match in _KEYWORD.finditer(text):
        fields.setdefault(key, text[start : match.start()].strip())
        key, start = match[1] or match[2], match.end()
    fields.setdefault(key, text[start:].strip())
    return fields


def keyword_amount(text: str) -> Decimal | None:
    match = re.match(r"([0-9]{1,12})(?:[.,]([0-9]{0,2}))?(?![0-9.,])", text)
    return Decimal(f"{match[1]}.{match[2] or '':0<2}") if match else None
