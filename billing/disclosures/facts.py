"""What the disclosures are worked out from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from billing.disclosures.content import NetworkDisclosure
from core.periods import Period
from meters.seasons import DEFAULT, Profile
from tariffs.engine.rates import Rates


@dataclass(frozen=True, slots=True)
class Request:
    network_id: int
    building_type: str
    heated_area: Decimal | None
    period: Period
    kwh: int
    invoice_date: date
    profile: Profile = DEFAULT
    previous: tuple[Period, int] | None = None
    """The billed days nearest to `period` a year earlier, and their kWh."""
    has_remote_meter: bool = False
    capacity_kw: Decimal | None = None
    connected_on: date | None = None
    """When the building first got a heat connection."""
    supplied_since: date | None = None


@dataclass(frozen=True, slots=True)
class YearFacts:
    published: NetworkDisclosure
    degree_days: Decimal | None = None
    emission_factor: Decimal | None = None
    fuel_per_heat: Decimal | None = None
    ets_percent: Decimal | None = None
    assumes_carbon: bool = False


@dataclass(frozen=True, slots=True)
class Benchmark:
    building_type: str
    yearly_kwh: int | None
    kwh_per_m2: Decimal | None = None
    source: str = ""


@dataclass(frozen=True, slots=True)
class NetworkFacts:
    name: str
    standing: NetworkDisclosure = field(default_factory=NetworkDisclosure)
    """What holds in every year: the supplier's texts and the promised green share."""
    years: Mapping[int, YearFacts] = field(default_factory=dict)
    normal_degree_days: Decimal | None = None
    months: Mapping[date, tuple[Decimal, Decimal | None]] = field(default_factory=dict)
    """Real and long-term degree days, by the month's first day."""
    benchmarks: Mapping[str, Benchmark] = field(default_factory=dict)
    """By `type_key`."""
    vat_by_last_day: bool = False
    typical_year: YearFacts | None = None
    """For a year without figures, where the network's fuel is known."""

    def year_for(self, year: int, invoice_date: date) -> int:
        """A year that still runs has no figures yet, so the last whole year's are stated."""
        return year - 1 if year not in self.years and invoice_date.year <= year else year


@dataclass(frozen=True, slots=True)
class ReferenceFacts:
    vat: Rates
    national_prices: Mapping[int, Decimal]
    """Euros per tonne, by year of supply."""
    ets_prices: Mapping[int, Decimal]
    """Euros per tonne, by year of the invoice."""


def type_key(building_type: str) -> str:
    return " ".join(building_type.casefold().split())
