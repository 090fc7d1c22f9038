"""What tariffs need to know from the apps above them."""

from collections.abc import Callable, Iterable
from datetime import date

from core import registry
from tariffs.models import Tariff

agreed_versions: registry.Hooks[Callable[[date], Iterable[int]]] = registry.Hooks()
"""The ids of the tariff versions that running contracts have agreed to on a day."""
after_round: registry.Hooks[Callable[[Tariff, date], registry.Link]] = registry.Hooks()
"""The step that follows the release of a day's prices: telling the customers."""
