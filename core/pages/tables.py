"""Columns that show German text on the page and export real numbers and dates."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.db.models import Model
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django_tables2.data import TableListData

from core import german
from core.display import UNKNOWN, shown

_RIGHT = {"th": {"class": "num"}, "td": {"class": "num"}}


def badge(text: object, tone: str = "neutral") -> SafeString:
    """Tones: neutral, info, good, warning, bad."""
    return format_html('<span class="state state-{}">{}</span>', tone, text)


class Column(tables.Column):
    """Text, a date, a yes or no, or a related record. `linkify=True` links it."""

    def render(self, value: Any) -> Any:
        return value if isinstance(value, str) else shown(value)

    def value(self, **kwargs: Any) -> Any:
        value = kwargs["value"]
        if isinstance(value, datetime):
            return timezone.localtime(value)
        exportable = isinstance(value, Decimal | int | date) and not isinstance(value, bool)
        return value if exportable else shown(value)


class RecordColumn(Column):
    """A related record as its `number`, linked, under a heading that says what it is."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"linkify": True, **kwargs})

    def render(self, value: Any) -> str:
        return str(value.number)

    def value(self, **kwargs: Any) -> str:
        return self.render(kwargs["value"])


class NumberColumn(Column):
    def __init__(self, *args: Any, places: int | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **{"attrs": _RIGHT, **kwargs})
        self.places = places

    def render(self, value: Any) -> str:
        return german.number(value, self.places)


class EuroColumn(NumberColumn):
    def render(self, value: Any) -> str:
        return german.euro(value)


class BadgeColumn(Column):
    """`tones` maps a stored value, or a choice of a TextChoices, to the tone of its badge."""

    def __init__(self, *args: Any, tones: Mapping[Any, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.tones = {getattr(key, "label", key): tone for key, tone in tones.items()}

    def render(self, value: Any) -> SafeString:
        return badge(shown(value), self.tones.get(value, "neutral"))


class Table(tables.Table):
    """Declare the columns; a model field gives its label. Needs no Meta."""

    def __init__(self, data: Any, *args: Any, **kwargs: Any) -> None:
        if isinstance(data, list) and data and isinstance(data[0], Model):
            data = _Records(data)
        super().__init__(data, *args, **{"default": UNKNOWN, **kwargs})


class _Records(TableListData):
    """Names its model as a queryset does, or the headings would be the fields' English names."""

    @property
    def model(self) -> type[Model]:
        return type(self.data[0])
