"""What a meter measures and a price is charged on."""

from decimal import Decimal
from enum import StrEnum
from typing import assert_never


class Medium(StrEnum):
    HEAT = "heat"
    COOLING = "cooling"
    HOT_WATER = "hot_water"
    COLD_WATER = "cold_water"
    HEATING_WATER = "heating_water"
    WATER = "water"
    """Of a meter: nobody has said which water. Of a price: any water."""

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def is_water(self) -> bool:
        match self:
            case Medium.HEAT | Medium.COOLING:
                return False
            case Medium.HOT_WATER | Medium.COLD_WATER | Medium.HEATING_WATER | Medium.WATER:
                return True
            case _:
                assert_never(self)

    @property
    def unit(self) -> str:
        """What it is billed in."""
        return "m³" if self.is_water else "kWh"

    def includes(self, metered: "Medium") -> bool:
        """Whether a price on this medium is charged on such a meter."""
        return metered is self or (self is Medium.WATER and metered.is_water)


_LABELS = {
    Medium.HEAT: "Wärme",
    Medium.COOLING: "Kälte",
    Medium.HOT_WATER: "Warmwasser",
    Medium.COLD_WATER: "Kaltwasser",
    Medium.HEATING_WATER: "Heizwasser",
    Medium.WATER: "Wasser",
}

Amounts = dict[Medium, Decimal]
"""kWh or m³ by the meters' medium. A medium that is missing is unknown, not zero."""


def amount_of(amounts: Amounts, charged: Medium) -> Decimal | None:
    """What a price on `charged` counts of `amounts`."""
    found = [amount for medium, amount in amounts.items() if charged.includes(medium)]
    return sum(found, Decimal(0)) if found else None
