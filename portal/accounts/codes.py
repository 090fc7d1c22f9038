"""Codes that somebody copies from a letter."""

import hashlib
import secrets

# No 0, 1, I, L or O, which are easily misread. Sixteen of these hold 79 bits, so a plain hash
# cannot be searched.
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
_GROUPS = _LETTERS = 4


def new_code() -> str:
    return "-".join(
        "".join(secrets.choice(_ALPHABET) for _ in range(_LETTERS)) for _ in range(_GROUPS)
    )


def digest_of(code: str) -> str:
    """Case, spaces and dashes do not matter."""
    return hashlib.sha256("".join(filter(str.isalnum, code)).upper().encode()).hexdigest()
