"""The legal information that an invoice freezes. None stands for a figure that was not available.

Like `billing.content`, these classes are a stored format.
"""

from dataclasses import dataclass
from decimal import Decimal

from core.periods import Period


@dataclass(frozen=True, slots=True)
class MixShare:
    name: str
    percent: Decimal


@dataclass(frozen=True, slots=True)
class NetworkDisclosure:
    """Equal for all invoices of a network and year (FFVAV § 4 (2), § 5)."""

    year: int | None = None
    sources: tuple[MixShare, ...] = ()
    technologies: tuple[MixShare, ...] = ()
    greenhouse_gas_tonnes: Decimal | None = None
    primary_energy_factor: Decimal | None = None
    renewable_percent: Decimal | None = None
    green_share_promised: Decimal | None = None
    origin_guarantees: str = ""
    remote_meter_cost: Decimal | None = None
    remote_meter_saving: Decimal | None = None
    advice: str = ""
    complaints: str = ""
    invented: bool = False
    greenhouse_gas_grams: Decimal | None = None
    """Per delivered kWh, where the network's tonnes are not known."""
    assumed: tuple[str, ...] = ()
    """The fields that hold a standard value for the fuel instead of this year's figure."""
    by_standard_factors: bool = False
    """This year's figures were worked out from the fuel used."""
    knows_fuel: bool = False


@dataclass(frozen=True, slots=True)
class Carbon:
    """CO2KostAufG § 3, for days with one CO2 price and one VAT rate."""

    period: Period
    figures_of: int
    """The year of the network's figures: the year before, while the year of supply still runs."""
    fuel_kwh: int | None
    emission_factor: Decimal | None
    kilograms: Decimal | None
    price: Decimal | None
    """Euros per tonne; a weighted mean where plants are in the EU's emissions trading."""
    net: Decimal | None
    vat: Decimal | None
    vat_rate: Decimal | None
    assumed: bool = False
    """It rests on standard values for the fuel."""

    @property
    def gross(self) -> Decimal | None:
        return None if self.net is None or self.vat is None else self.net + self.vat


@dataclass(frozen=True, slots=True)
class Use:
    period: Period
    kwh: int
    adjusted_kwh: int | None
    """What it would have been in average weather."""
    scaled: bool = False
    """Converted by the seasonal weights from a bill for other days."""


@dataclass(frozen=True, slots=True)
class Average:
    building_type: str
    kwh: int
    """For the days billed."""
    basis: str = ""


@dataclass(frozen=True, slots=True)
class UsageDisclosure:
    """Particular to one invoice."""

    carbon: tuple[Carbon, ...] = ()
    current: Use | None = None
    previous: Use | None = None
    average: Average | None = None
    ets_left_out: bool = False
    """The building is a new connection, so heat from the EU's trading is not in `carbon`."""
    ets_in_doubt: bool = False
    """That heat is in `carbon`, but nobody has recorded when the building was connected."""
