"""Everything that departs from the plan. `scene.py` says how to write a mishap."""

from tests.town.mishaps import (  # noqa: F401
    agreements,
    banking,
    debts,
    life,
    metering,
    mistakes,
    oversights,
    paying,
    slips,
)
from tests.town.mishaps.scene import CATALOGUE

__all__ = ["CATALOGUE"]
