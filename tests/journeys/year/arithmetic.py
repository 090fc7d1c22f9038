"""The village's bills, worked from its price sheet. Nothing here comes from the product.

Grundpreis: 3.20 € per kW and month up to 20 kW, above that 2.85 € for every kW; 10 kW at least.
Messpreis: 4.75 € a month. Every month supplied whole is a twelfth of the year.
Arbeitspreis: 96.00 €/MWh, and from July 96 × (0.2 + 0.5 × 1.25 + 0.3 × 167.2/160) = 109.30.
Whoever takes under 9,500 kWh a year pays for the rest at the year's last price.
"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor

from tests.journeys.year import village

_SPRING_PRICE, _AUTUMN_PRICE = Fraction("0.096"), Fraction("0.1093")
_MINIMUM_KWH = 9_500
# Thousandths of a year's heat that are used by the end of a month. Summer's 40 go by days.
_APRIL, _JUNE, _SEPTEMBER, _DECEMBER = 530, 570 + Fraction(40 * 30, 92), 640, 1000


def whole(value):
    return floor(Fraction(value) + Fraction(1, 2))


def cents(value):
    return Decimal(whole(Fraction(value) * 100)).scaleb(-2)


@dataclass(frozen=True)
class Bill:
    kw: Decimal
    months: int
    kwh: int
    kwh_until_june: int
    paid: Decimal

    @property
    def net(self):
        fixed = max(self.kw, 10) * Decimal("3.20" if self.kw <= 20 else "2.85") + Decimal("4.75")
        shortfall = max(0, _MINIMUM_KWH - self.kwh) if self.months == 12 else 0
        return (
            fixed * self.months
            + cents(self.kwh_until_june * _SPRING_PRICE)
            + cents((self.kwh - self.kwh_until_june) * _AUTUMN_PRICE)
            + cents(shortfall * _AUTUMN_PRICE)
        )

    @property
    def gross(self):
        return self.net + cents(self.net * Decimal("0.19"))

    @property
    def balance(self):
        return self.gross - self.paid


def instalment(house, month):
    return whole(house.instalment * Fraction(100 + village.RAISE * (month > 6), 100))


def bill_of(house, kwh=None):
    """Those who were supplied for part of the year took more than that part's minimum."""
    months, kwh = 12, kwh or house.kwh
    until_june = kwh * _JUNE / _DECEMBER
    if house == village.SOLD:
        months, kwh = 9, village.KWH_OF_SELLER
        until_june = kwh * _JUNE / _SEPTEMBER
    elif house == village.EXCHANGED:
        old = village.KWH_ON_OLD_METER
        until_june = old + (kwh - old) * (_JUNE - _APRIL) / (_DECEMBER - _APRIL)
    paid = sum(instalment(house, month) for month in (2, 5, 8, 11) if month <= months)
    return Bill(house.kw, months, kwh, whole(until_june), Decimal(paid))


def bills():
    buyers_kwh = village.SOLD.kwh - village.KWH_OF_SELLER
    return {house.contract: bill_of(house) for house in village.HOUSES} | {
        village.BUYER: Bill(village.SOLD.kw, 3, buyers_kwh, 0, Decimal(BUYERS_INSTALMENT)),
        village.NEW_HOUSE: Bill(
            Decimal(15), 6, village.KWH_OF_NEW_HOUSE, 0, Decimal(2 * NEW_INSTALMENT)
        ),
    }


NEW_INSTALMENT = 774
"""(18,000 kWh × 0.1093 + 15 × 3.20 × 12 + 57) × 1.19 / 4"""
BUYERS_INSTALMENT = 1_200
"""Agreed with him."""
