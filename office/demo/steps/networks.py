"""The example networks with their prices, and invented yearly figures and weather."""

import random
from datetime import date
from decimal import Decimal

from core.examples import load_examples
from networks.models import Network, NetworkYear, Share
from networks.operations import save_year, set_degree_days
from office.demo.stage import Demo
from tariffs.demo import release_invented_prices

_NORMAL_DEGREE_DAYS = (560, 490, 430, 270, 140, 50, 20, 25, 110, 270, 410, 520)

# Sources, technologies, primary energy factor, renewable share, fuel per delivered kWh.
_PLANTS = (
    ({"Altholz": 58, "Erdgas": 42}, {"Heizkraftwerk": 84, "Heizkessel": 16}, "0.28", 58, "0.52"),
    ({"Erdgas": 88, "Heizöl": 12}, {"Blockheizkraftwerk": 65, "Heizkessel": 35}, "0.70", 0, "1.05"),
    ({"Erdgas": 71, "Umweltwärme": 29}, {"Heizkessel": 71, "Wärmepumpe": 29}, "0.55", 29, "0.83"),
    (
        {"Umweltwärme": 68, "Strom": 26, "Erdgas": 6},
        {"Wärmepumpe": 94, "Heizkessel": 6},
        "0.42",
        68,
        "0.07",
    ),
)


def weather(year: int, month: int) -> int:
    """The month's degree days in per cent of the long-term mean."""
    return 94 + random.Random(year).randint(-5, 5) + random.Random(f"{year} {month}").randint(-9, 9)


def prepare_networks(demo: Demo) -> None:
    load_examples(actor=None)
    release_invented_prices(demo.today)
    for index, network in enumerate(Network.objects.order_by("code")):
        network.normal_degree_days = sum(_NORMAL_DEGREE_DAYS)
        network.save()
        for year in range(demo.billed_year - 1, demo.today.year + 1):
            _record_weather(network, year, demo.today)
        for year in (demo.billed_year, demo.open_year):
            _record_figures(network, year, index)


def _record_weather(network: Network, year: int, today: date) -> None:
    months = {
        date(year, month, 1): (Decimal(normal * weather(year, month) // 100), Decimal(normal))
        for month, normal in enumerate(_NORMAL_DEGREE_DAYS, 1)
        if (year, month) < (today.year, today.month)
    }
    set_degree_days(network, months)


def _record_figures(network: Network, year: int, index: int) -> None:
    sources, technologies, primary, renewable, fuel = _PLANTS[index % len(_PLANTS)]
    figures = NetworkYear(
        network=network,
        year=year,
        primary_energy_factor=Decimal(primary),
        renewable_percent=renewable,
        emission_factor=Decimal("0.2016"),
        fuel_per_heat=Decimal(fuel),
        remote_meter_cost=Decimal("14.40"),
        remote_meter_saving=Decimal("9.50"),
        invented=True,
    )
    shares = {
        kind: [(name, Decimal(percent)) for name, percent in parts.items()]
        for kind, parts in ((Share.Kind.SOURCE, sources), (Share.Kind.TECHNOLOGY, technologies))
    }
    save_year(figures, shares)


def record_heat_fed_in(network_id: int, year: int, delivered_kwh: int) -> None:
    """What was delivered plus 8 to 16 % lost on the way, and the emissions that go with it."""
    per_mille = 1090 + network_id * 23 % 60 + random.Random(f"{network_id} {year}").randint(-9, 9)
    for figures in NetworkYear.objects.filter(network=network_id, year=year):
        fuel_mwh = (figures.fuel_per_heat or 0) * Decimal(delivered_kwh) / 1000
        figures.heat_fed_in_mwh = Decimal(delivered_kwh * per_mille // 1_000_000)
        figures.greenhouse_gas_tonnes = round(fuel_mwh * (figures.emission_factor or 0), 1)
        figures.save()
