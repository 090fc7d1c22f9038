from tariffs.models.prices import Price, StatedValue
from tariffs.models.rates import Rate
from tariffs.models.series import Fetch, Series, SeriesLink, SeriesValue
from tariffs.models.tariffs import Tariff, TariffVersion

__all__ = [
    "Fetch",
    "Price",
    "Rate",
    "Series",
    "SeriesLink",
    "SeriesValue",
    "StatedValue",
    "Tariff",
    "TariffVersion",
]
