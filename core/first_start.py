"""The code that lets whoever started the server, and nobody else, create the first user."""

from base64 import b32encode

from django.utils.crypto import constant_time_compare, salted_hmac

from core import schema
from core.models import User


def is_pending() -> bool:
    return not schema.has_rows(User)


def code() -> str:
    """Derived from the secret key, so all servers agree on it. The first user ends its use."""
    letters = b32encode(salted_hmac("first start", "", algorithm="sha256").digest()).decode()
    return "-".join(letters[start : start + 4] for start in range(0, 16, 4))


def accepts(typed: str) -> bool:
    return constant_time_compare(_plain(typed), _plain(code()))


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, text)).upper()
