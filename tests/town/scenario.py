"""Which houses a town has, and which mishaps are dealt to them."""

from dataclasses import dataclass
from random import Random

from tests.town.mishaps import CATALOGUE


@dataclass(frozen=True)
class Incident:
    mishap: str
    house: int
    serial: int
    """Seeds its details, so that they stay when other incidents are left out."""


@dataclass(frozen=True)
class Scenario:
    seed: int
    years: int
    houses: tuple
    incidents: tuple

    def __str__(self):
        incidents = ", ".join(f"{one.mishap} at {one.house}" for one in self.incidents)
        return f"seed {self.seed}, houses {list(self.houses)}, {incidents or 'no mishap'}"


def deal(seed, *, households=20, years=3, share=0.6):
    """Deals a share of the catalogue, half of it to a few houses, so that mishaps meet."""
    rng = Random(f"{seed} mishaps")
    houses = tuple(range(1, households + 1))
    unlucky = rng.sample(houses, max(1, households // 6))
    incidents = tuple(
        Incident(name, rng.choice(rng.choice([houses, unlucky])), serial)
        for name, mishap in sorted(CATALOGUE.items())
        for serial in range(mishap.times)
        if rng.random() < share
    )
    return Scenario(seed, years, houses, incidents)
