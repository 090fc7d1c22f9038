"""A network's legal figures from what it burns, with the standard factors of each fuel."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from core.money import rounded, trimmed

ASSUMED_LOSS_PERCENT = 20
"""Of the heat that is fed in. An assumption for a village network, as the efficiencies are."""
_LOWEST_PRIMARY_FACTOR = Decimal("0.3")  # less 0.001 for each per cent of renewable heat


@dataclass(frozen=True, slots=True)
class Fuel:
    name: str
    technology: str
    efficiency: Decimal
    """Heat fed in per kWh put in."""
    primary_factor: Decimal
    """GEG Anlage 4."""
    greenhouse_grams: int
    """Per kWh put in, with the supply chain: GEG Anlage 9."""
    priced_kilograms: Decimal
    """CO2 per kWh put in that bears the CO2 price: EBeV 2030 Anlage 2."""
    renewable: Decimal
    """The share of its heat."""
    unit: str
    kwh_per_unit: int
    """The net calorific value, by HeizkostenV § 9 (3)."""


_WOOD, _BOILER = "Holzkessel", "Heizkessel"
FUELS = {
    "wood_chips": Fuel(
        "Hackschnitzel",
        _WOOD,
        Decimal("0.85"),
        Decimal("0.2"),
        20,
        Decimal(0),
        Decimal(1),
        "Schüttraummetern",
        650,
    ),
    "pellets": Fuel(
        "Holzpellets", _WOOD, Decimal("0.9"), Decimal("0.2"), 20, Decimal(0), Decimal(1), "t", 5000
    ),
    "biogas": Fuel(
        "Abwärme aus Biogas",
        "Blockheizkraftwerk",
        Decimal(1),
        Decimal(0),
        40,
        Decimal(0),
        Decimal(1),
        "MWh",
        1000,
    ),
    "waste_heat": Fuel(
        "Abwärme eines Betriebs",
        "Wärmetauscher",
        Decimal(1),
        Decimal(0),
        40,
        Decimal(0),
        Decimal(0),
        "MWh",
        1000,
    ),
    "solar": Fuel(
        "Sonnenwärme",
        "Solarthermie",
        Decimal(1),
        Decimal(0),
        0,
        Decimal(0),
        Decimal(1),
        "MWh",
        1000,
    ),
    "heat_pump": Fuel(
        "Umweltwärme und Strom",
        "Wärmepumpe",
        Decimal(3),
        Decimal("1.8"),
        560,
        Decimal(0),
        Decimal(2) / 3,
        "kWh Strom",
        1,
    ),
    "gas": Fuel(
        "Erdgas",
        _BOILER,
        Decimal("0.9"),
        Decimal("1.1"),
        240,
        Decimal("0.20088"),
        Decimal(0),
        "m³",
        10,
    ),
    "oil": Fuel(
        "Heizöl",
        _BOILER,
        Decimal("0.9"),
        Decimal("1.1"),
        310,
        Decimal("0.2664"),
        Decimal(0),
        "Litern",
        10,
    ),
}
CHOICES = [(key, f"{fuel.name} ({fuel.technology})") for key, fuel in FUELS.items()]

Shares = tuple[tuple[str, Decimal], ...]


@dataclass(frozen=True, slots=True)
class Figures:
    sources: Shares
    technologies: Shares
    renewable_percent: Decimal
    primary_energy_factor: Decimal
    greenhouse_grams: Decimal
    """Per delivered kWh, not rounded."""
    emission_factor: Decimal
    fuel_per_heat: Decimal


def heat_from(inputs: Mapping[str, Decimal]) -> Decimal:
    """The kWh of heat that these kWh of each fuel feed in."""
    return sum((kwh * FUELS[key].efficiency for key, kwh in inputs.items()), Decimal(0))


def figures_for(inputs: Mapping[str, Decimal], delivered_kwh: Decimal) -> Figures:
    """`inputs` holds the kWh put in, by the key of the fuel."""
    used = [(FUELS[key], kwh) for key, kwh in inputs.items() if kwh]
    heat, put_in = heat_from(inputs), sum(inputs.values(), Decimal(0))

    def total(factor: Callable[[Fuel], Decimal | int]) -> Decimal:
        return sum((kwh * factor(fuel) for fuel, kwh in used), Decimal(0))

    def shares(name_of: Callable[[Fuel], str]) -> Shares:
        found: defaultdict[str, Decimal] = defaultdict(Decimal)
        for fuel, kwh in used:
            found[name_of(fuel)] += kwh * fuel.efficiency * 100 / heat
        largest_first = sorted(found.items(), key=lambda pair: -pair[1])
        return tuple((name, trimmed(rounded(share, 1))) for name, share in largest_first)

    renewable = total(lambda fuel: fuel.efficiency * fuel.renewable) * 100 / heat
    primary = total(lambda fuel: fuel.primary_factor) / delivered_kwh
    return Figures(
        sources=shares(lambda fuel: fuel.name),
        technologies=shares(lambda fuel: fuel.technology),
        renewable_percent=trimmed(rounded(renewable, 1)),
        primary_energy_factor=rounded(max(primary, _LOWEST_PRIMARY_FACTOR - renewable / 1000), 2),
        greenhouse_grams=total(lambda fuel: fuel.greenhouse_grams) / delivered_kwh,
        emission_factor=trimmed(rounded(total(lambda fuel: fuel.priced_kilograms) / put_in, 5)),
        fuel_per_heat=trimmed(rounded(put_in / delivered_kwh, 4)),
    )


def typical_figures(fuel: str, second_fuel: str = "", second_percent: int | None = None) -> Figures:
    """For a year of which nothing is known but the plant."""
    second = Decimal(second_percent or 0) if second_fuel else Decimal(0)
    inputs = {fuel: (100 - second) / FUELS[fuel].efficiency}
    if second:
        inputs[second_fuel] = (
            inputs.get(second_fuel, Decimal(0)) + second / FUELS[second_fuel].efficiency
        )
    return figures_for(inputs, Decimal(100 - ASSUMED_LOSS_PERCENT))
