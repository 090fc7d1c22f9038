"""Any value as German text."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Field
from django.utils import timezone

from core import german
from core.fields import MoneyField

UNKNOWN = "–"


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
