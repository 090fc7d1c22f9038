"""Filters of the invoice's PDF."""

from decimal import Decimal

from django import template

from billing.documents import wording

register = template.Library()
register.filter("percent", wording.percent)
register.filter("days", wording.days)


@register.filter
def negated(amount: Decimal) -> Decimal:
    return -amount


@register.filter
def figure(value: Decimal | int | None, unit: str = "") -> str:
    return "nicht verfügbar" if value is None else wording.measure(value, unit)
