"""What tariffs need to know from the apps above them."""

from collections.abc import Callable, Iterable
from datetime import date

from core import registry

agreed_versions: registry.Hooks[Callable[[date], Iterable[int]]] = registry.Hooks()
"""The ids of the tariff versions that running contracts have agreed to on a day."""
