"""Standard values in place of the figures that a supplier has not stated, each marked as such."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from billing.disclosures.content import Average, MixShare
from billing.disclosures.facts import YearFacts
from billing.disclosures.weather import whole
from core import german
from core.money import rounded
from networks.fuels import Figures

# The standard cases of the Preistransparenzplattform Fernwärme for houses.
_FULL_LOAD_HOURS, _KW_OF_A_HOUSE = 1800, Decimal(15)


def completed(year: YearFacts, typical: Figures) -> YearFacts:
    """Fills the year's gaps, and names them in `published.assumed`."""
    own = year.published
    offered: dict[str, object] = {
        "sources": tuple(MixShare(*share) for share in typical.sources),
        "technologies": tuple(MixShare(*share) for share in typical.technologies),
        "primary_energy_factor": typical.primary_energy_factor,
        "renewable_percent": typical.renewable_percent,
    }
    gaps = {name: value for name, value in offered.items() if getattr(own, name) in (None, ())}
    if own.greenhouse_gas_tonnes is None:
        gaps["greenhouse_gas_grams"] = rounded(typical.greenhouse_grams, 0)
    factor, fuel = year.emission_factor, year.fuel_per_heat
    return replace(
        year,
        published=replace(own, **gaps, assumed=tuple(gaps)),  # type: ignore[arg-type]
        emission_factor=typical.emission_factor if factor is None else factor,
        fuel_per_heat=typical.fuel_per_heat if fuel is None else fuel,
        assumes_carbon=factor is None or fuel is None,
    )


def average(capacity_kw: Decimal | None, share_of_year: Fraction) -> Average:
    """A house of the same capacity, for a network without an average customer of its own."""
    kw = capacity_kw or _KW_OF_A_HOUSE
    basis = (
        f"Richtwert für ein Haus mit {german.number(kw)} kW und {german.number(_FULL_LOAD_HOURS)} "
        "Volllaststunden im Jahr, nicht in diesem Netz gemessen"
    )
    return Average("", whole(Fraction(kw) * _FULL_LOAD_HOURS * share_of_year), basis)
