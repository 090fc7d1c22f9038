"""Any value as German text."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Field
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from core import german
from core.fields import MoneyField

UNKNOWN = "–"
_LONGEST_NUMBER = 16


def phone_link(text: str) -> SafeString:
    """The text as a link that dials its first number, or as plain text if it holds none."""
    found = re.search(r"\+?[0-9][0-9 ()/.-]{3,}", text.replace("(0)", ""))
    digits = re.sub(r"[^+0-9]", "", found[0]) if found else ""
    if not digits or len(digits) > _LONGEST_NUMBER:
        return format_html("{}", text)
    return format_html('<a class="text-nowrap" href="tel:{}">{}</a>', digits, text)


def shown(value: object, field: Field[Any, Any] | None = None) -> str:
    if value is None or value == "":
        return UNKNOWN
    if field is not None and field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return "ja" if value else "nein"
    if isinstance(value, Decimal):
        return german.euro(value) if isinstance(field, MoneyField) else german.number(value)
    if isinstance(value, int) and abs(value) >= 10_000:  # A year keeps its four digits together.
        return german.number(value)
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%d.%m.%Y %H:%M}"
    if isinstance(value, date):
        return german.day(value)
    return str(value)
