"""The quantities that a price is charged per, or that choose its row."""

from enum import StrEnum
from typing import assert_never


class Quantity(StrEnum):
    CAPACITY = "capacity"
    USE = "use"
    FULL_LOAD_HOURS = "full_load_hours"
    AREA = "area"
    DWELLINGS = "dwellings"
    FLOW = "flow"
    RETURN_TEMPERATURE = "return_temperature"

    @property
    def label(self) -> str:
        return _WORDS[self][0]

    @property
    def unit(self) -> str:
        return _WORDS[self][1]

    @property
    def is_metered(self) -> bool:
        """Known only once a year's kWh are; any other is a dated fact of the contract."""
        match self:
            case Quantity.USE | Quantity.FULL_LOAD_HOURS:
                return True
            case (
                Quantity.CAPACITY
                | Quantity.AREA
                | Quantity.DWELLINGS
                | Quantity.FLOW
                | Quantity.RETURN_TEMPERATURE
            ):
                return False
            case _:
                assert_never(self)


_WORDS = {
    Quantity.CAPACITY: ("Leistung", "kW"),
    Quantity.USE: ("Jahresverbrauch", "kWh"),
    Quantity.FULL_LOAD_HOURS: ("Volllaststunden", "h"),
    Quantity.AREA: ("Beheizte Fläche", "m²"),
    Quantity.DWELLINGS: ("Wohneinheiten", "WE"),
    Quantity.FLOW: ("Volumenstrom", "l/h"),
    Quantity.RETURN_TEMPERATURE: ("Rücklauftemperatur", "°C"),
}
