"""Prices and index values that look like a slip of the comma or the unit."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.forms import BaseForm

from core import german
from core.forms import NumberField
from core.posts.doubts import Doubt, entered
from tariffs.engine.terms import UNITS
from tariffs.models import Rate, Series
from tariffs.models.series import NO_BASE

_DEAREST_KWH, _CHEAPEST_KWH = Decimal(1), Decimal("0.01")
_USUAL_VAT_RATES = (0, 5, 7, 16, 19)
_JUMP = 2


def in_form(record: Any, form: BaseForm) -> Iterator[Doubt]:
    """Energy prices and VAT rates, in whatever form they are typed."""
    is_vat = isinstance(getattr(form, "instance", None), Rate) and "vat" in str(
        form.data.get("kind")
    )
    for bound, value in entered(form):
        if not isinstance(bound.field, NumberField):
            continue
        if "vat_rate" in bound.name or (is_vat and bound.name == "value"):
            if value not in _USUAL_VAT_RATES:
                yield Doubt(bound.name, f"{german.number(value)} % ist kein üblicher Steuersatz.")
        elif text := about_price(bound.field.unit or str(bound.label), value):
            yield Doubt(bound.name, text)


def about_price(named: str, price: Decimal) -> str:
    """What is odd about an energy price. `named` holds its label and its printed unit."""
    unit = next((u for u in UNITS.values() if u.kind == "energy" and u.printed in named), None)
    if unit is None or price <= 0:
        return ""
    euros = price * unit.euros
    if euros >= _DEAREST_KWH or (euros < _CHEAPEST_KWH and "arbeitspreis" in named.lower()):
        size = "hoch" if euros >= _DEAREST_KWH else "niedrig"
        return f"{german.number(price)} {unit.printed} ist sehr {size}. Stimmen Komma und Einheit?"
    return ""


def about_index_value(series: Series, start: date, value: Decimal, base_year: int | None) -> str:
    """What is odd about a value beside the one before it on the same base."""
    earlier = series.values.filter(start__lte=start, base_year=base_year or NO_BASE)
    before = earlier.order_by("-start", "-revision").values_list("value", flat=True).first()
    if before and value >= 0 and not before / _JUMP < value < before * _JUMP:
        return f"{german.number(value)} liegt weit vom vorigen Wert {german.number(before)}."
    return ""
