"""Form fields that take what a German clerk types."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from core import german, typed, validators
from core.errors import Refused

_DAY_AND_TIME = re.compile(r"(.+?),? +([0-9]{1,2})(?:[:.]([0-9]{2})(?: ?Uhr)?| ?Uhr)")


def _number(text: str, expected: typed.Expected) -> Decimal | None:
    try:
        return typed.number(text, expected) if text.strip() else None
    except Refused as refusal:
        raise ValidationError(refusal.message) from None


class NumberField(forms.DecimalField):
    """1.234,5 and 1234.5, with or without the unit that its label names. See `core.typed`."""

    widget = forms.TextInput
    unit = ""
    """Set it where the label does not name the unit."""

    def __init__(self, *, signed: bool = False, **kwargs: Any) -> None:
        """`signed` says that a minus is nothing to ask about."""
        self.signed = signed
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal", "autocomplete": "off"}

    def prepare_value(self, value: Any) -> Any:
        return german.typed(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        return _number(value, self.expected()) if value.strip() else None

    def expected(self) -> typed.Expected:
        return typed.Expected(self.unit or str(self.label or ""), self.decimal_places)


class WholeNumberField(forms.IntegerField):
    """18000, 18.000 and 18.000 kWh. `core.forms` makes one of every IntegerField."""

    def to_python(self, value: Any) -> int | None:
        if not isinstance(value, str):
            return super().to_python(value)
        number = _number(value, typed.Expected(str(self.label or ""), places=0))
        # Whoever types 18,000 may mean thousands.
        if number is not None and (number % 1 or number.as_tuple().exponent == -3):
            raise ValidationError("Bitte eine ganze Zahl ohne Komma eingeben.")
        return None if number is None else int(number)


class DayField(forms.DateField):
    """31.12.2025, 31122025 and 31.12. `core.forms` makes one of every DateField."""

    def to_python(self, value: Any) -> date | None:
        if not isinstance(value, str):
            return super().to_python(value)
        return _day(value) if value.strip() else None


class MomentField(forms.DateTimeField):
    """A day as `DayField` takes it, and a time such as 8:30, 8.30 or 8 Uhr."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            widget=forms.DateTimeInput({"placeholder": "TT.MM.JJJJ hh:mm"}, "%d.%m.%Y %H:%M"),
            error_messages={"invalid": "Bitte Datum und Uhrzeit. Beispiel: 14.07.2026 08:00"},
            validators=[validate_plausible_year],
            **kwargs,
        )

    def to_python(self, value: Any) -> datetime | None:
        if isinstance(value, str) and (found := _DAY_AND_TIME.fullmatch(value.strip()[:60])):
            value = f"{_day(found[1])} {found[2]}:{found[3] or '00'}"
        return super().to_python(value)


def _day(text: str) -> date:
    try:
        return typed.day(text, timezone.localdate())
    except Refused as refusal:
        raise ValidationError(refusal.message) from None


class EuroField(NumberField):
    unit = "€"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_digits": 13, "decimal_places": 2, **kwargs})


def validate_plausible_year(value: object) -> None:
    if isinstance(value, date) and not 1900 <= value.year <= 2199:
        raise ValidationError(f"Das Jahr {value.year} kann nicht stimmen.")


class IdentifierField(forms.CharField):
    """An IBAN, BIC or VAT id, typed with or without spaces."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off"}

    def to_python(self, value: Any) -> str:
        return validators.compact(super().to_python(value) or "")


class NumberLookupField(forms.ModelChoiceField):
    """Picks one of very many records by its number, with suggestions while typing.

    The model must be searchable (core.registry.searchable).
    """

    def __init__(self, queryset: Any, *, to_field_name: str | None = None, **kwargs: Any) -> None:
        label = queryset.model._meta.label_lower
        kwargs["widget"] = forms.TextInput(
            {"data-lookup": label, "autocomplete": "off", "placeholder": "Nummer oder Suchwort"}
        )
        super().__init__(queryset, to_field_name="number", **kwargs)
        self.error_messages["invalid_choice"] = (
            f"{queryset.model._meta.verbose_name} „%(value)s“ wurde nicht gefunden. "
            "Bitte die Nummer eingeben oder einen Vorschlag wählen."
        )

    def prepare_value(self, value: Any) -> Any:
        # A model form's initial value is the primary key; what was typed is always text.
        if isinstance(value, int) and self.queryset is not None:
            value = self.queryset.filter(pk=value).first()
        return super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.strip() if isinstance(value, str) else value)


_SIGNATURES = {
    "pdf": b"%PDF-",
    "png": b"\x89PNG\r\n\x1a\n",
    "jpg": b"\xff\xd8\xff",
    "jpeg": b"\xff\xd8\xff",
    "docx": b"PK",
    "xlsx": b"PK",
    "odt": b"PK",
}
PICTURES = ("jpg", "jpeg", "png")
SCANS = ("pdf", *PICTURES)
OFFICE_FILES = (*SCANS, "docx", "xlsx", "odt", "txt", "csv", "eml")


class UploadField(forms.FileField):
    """A file of a stated type and size whose first bytes fit its name."""

    def __init__(self, *, types: Sequence[str] = SCANS, megabytes: int = 20, **kwargs: Any) -> None:
        self.types, self.megabytes = types, megabytes
        self.named = german.listed((kind.upper() for kind in types if kind != "jpeg"), "oder")
        kwargs.setdefault("help_text", f"{self.named}, höchstens {megabytes} MB.")
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"accept": ",".join(f".{kind}" for kind in self.types)}

    def validate(self, value: Any) -> None:
        super().validate(value)
        if not isinstance(value, UploadedFile):
            return
        kind = PurePath(value.name or "").suffix.lower().removeprefix(".")
        if kind not in self.types:
            raise ValidationError(f"„{value.name}“ hat den falschen Typ. Erlaubt: {self.named}.")
        if (value.size or 0) > self.megabytes * 2**20:
            raise ValidationError(f"„{value.name}“ ist größer als {self.megabytes} MB.")
        start = value.read(16)
        value.seek(0)
        if not start.startswith(_SIGNATURES.get(kind, b"")):
            raise ValidationError(f"„{value.name}“ ist beschädigt oder keine {kind.upper()}-Datei.")
