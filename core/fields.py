"""Model fields for exact numbers. SQLite keeps decimals as floats, so neither is a plain one."""

from decimal import Decimal, InvalidOperation
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from core import form_fields
from core.money import ZERO, trimmed


class MoneyField(models.Field):
    """Decimal euros in Python, integer cents in the database.

    Sum() works as it is. Other expressions need `output_field=MoneyField()`.
    """

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def from_db_value(self, value: int | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-2)

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, float):
            raise TypeError("Money is never a float.")
        try:
            return None if value is None else Decimal(value)
        except InvalidOperation:
            raise ValidationError(f"„{value}“ ist kein Betrag.") from None

    def get_prep_value(self, value: Any) -> int | None:
        euros = self.to_python(value)
        if euros is None:
            return None
        cents = euros.scaleb(2)
        if cents != int(cents):
            raise ValueError(f"{euros} is not a whole number of cents.")
        return int(cents)

    def formfield(self, *_: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"form_class": form_fields.EuroField, **kwargs})


class QuantityField(models.DecimalField):
    """A price, reading or capacity, read back without trailing zeros.

    Fifteen digits survive SQLite's floats unchanged, sums do not: calculate in Python.
    """

    def __init__(self, verbose_name: str | None = None, *, places: int = 3, **kwargs: Any) -> None:
        super().__init__(verbose_name, max_digits=15, decimal_places=places, **kwargs)

    def deconstruct(self) -> Any:
        name, path, args, kwargs = super().deconstruct()
        del kwargs["max_digits"]
        kwargs["places"] = kwargs.pop("decimal_places")
        return name, path, args, kwargs

    def from_db_value(self, value: Decimal | None, *_: Any) -> Decimal | None:
        return None if value is None else trimmed(Decimal(value))

    def formfield(self, *_: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"form_class": form_fields.NumberField, **kwargs})


def total(rows: models.QuerySet[Any, Any], field: str) -> Decimal:
    """The sum of a MoneyField; zero for no rows."""
    return rows.aggregate(total=models.Sum(field))["total"] or ZERO
