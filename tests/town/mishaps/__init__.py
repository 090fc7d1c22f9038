"""Everything that departs from the plan. `scene.py` says how to write a mishap."""

from tests.town.mishaps import agreements, banking, debts, life, metering, mistakes, paying  # noqa: F401
from tests.town.mishaps.scene import CATALOGUE

__all__ = ["CATALOGUE"]
