"""Exact rounding. Everything is half-up, away from zero, so a mirrored amount rounds alike."""

from decimal import Decimal
from fractions import Fraction

ZERO = Decimal("0.00")

Exact = Decimal | Fraction | int


def rounded(value: Exact, places: int) -> Decimal:
    """Takes fractions too, so that a share like 91/366 is never cut short before it is rounded."""
    if isinstance(value, float):
        raise TypeError("A float is not exact.")
    return _rounded_ratio(*value.as_integer_ratio(), places)


def _rounded_ratio(numerator: int, denominator: int, places: int) -> Decimal:
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(f"{-units if numerator < 0 else units}E-{places}")


def cents(value: Exact) -> Decimal:
    """Euros, rounded to whole cents."""
    return rounded(value, 2)


def vat_on(net: Decimal, rate: Decimal) -> Decimal:
    """`rate` is in per cent."""
    (amount, per), (percent, scale) = net.as_integer_ratio(), rate.as_integer_ratio()
    return _rounded_ratio(amount * percent, per * scale * 100, 2)


def vat_within(gross: Decimal, rate: Decimal) -> Decimal:
    """The VAT that a gross amount contains; its net is the rest."""
    (amount, per), (percent, scale) = gross.as_integer_ratio(), rate.as_integer_ratio()
    return _rounded_ratio(amount * percent, per * (100 * scale + percent), 2)


def trimmed(value: Decimal) -> Decimal:
    """Without trailing zeros, and without the exponent that `normalize` gives to 100."""
    text = f"{value:f}"
    return Decimal(text.rstrip("0").rstrip(".") if "." in text else text)
