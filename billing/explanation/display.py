"""A comparison as the PDF, the invoice's page and the portal show it."""

from decimal import Decimal
from typing import Any

from billing.content import InvoiceContent
from billing.explanation.content import Comparison
from core.money import ZERO


def comparison_context(content: InvoiceContent, comparison: Comparison | None) -> dict[str, Any]:
    """For the templates in billing/explanation, and page one. A bar is in per cent of its cell."""
    if comparison is None:
        return {"content": content, "comparison": None}
    longest = max(abs(effect.amount) for effect in comparison.effects) or 1
    widths = [int(abs(effect.amount) * 50 / longest) for effect in comparison.effects]
    return {
        "content": content,
        "comparison": comparison,
        "effects": [
            (effect, 50 if effect.amount > 0 else 50 - width, width)
            for effect, width in zip(comparison.effects, widths, strict=True)
        ],
        "main_effects": _main_effects(comparison),
    }


def _main_effects(comparison: Comparison) -> list[tuple[str, Decimal]]:
    """As many as fit into one line: use, price and VAT, and the rest together if it is several."""
    use, price, *others, vat = [(effect.label, effect.amount) for effect in comparison.effects]
    if len(others) > 1:
        others = [("Übriges", sum((amount for _, amount in others), ZERO))]
    return [use, price, *others, vat]
