from decimal import Decimal
from typing import Any

from django.db import models


class PrintedNumberField(models.Field):
    """A Decimal stored as text, so that 161,0 keeps the place it was published with."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Decimal | None) -> str | None:
        return None if value is None else f"{Decimal(value):f}"
