from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from core import german
from core.charts import Series, bar_chart
from core.periods import Period
from meters.usage import monthly_use


@dataclass(frozen=True, slots=True)
class MonthPair:
    name: str
    kwh: int | None
    year_before: int | None

    @property
    def change_percent(self) -> Fraction | None:
        if self.kwh is None or not self.year_before:
            return None
        return Fraction(100 * (self.kwh - self.year_before), self.year_before)


def against_last_year(supply_point_id: int, year: int) -> list[MonthPair]:
    """Months between two readings are split by the seasonal weights."""
    period = Period(date(year - 1, 1, 1), date(year, 12, 31))
    return month_pairs(monthly_use([supply_point_id], period)[supply_point_id], year)


def month_pairs(used: Mapping[date, int], year: int) -> list[MonthPair]:
    """A year's months beside those of the year before, from kWh by each month's first day."""
    return [
        MonthPair(name, used.get(date(year, month, 1)), used.get(date(year - 1, month, 1)))
        for month, name in enumerate(german.MONTHS, start=1)
    ]


def use_chart(months: list[MonthPair], year: int, *, width: int = 960, height: int = 240) -> str:
    """Empty where nothing is known."""
    if all(month.kwh is None and month.year_before is None for month in months):
        return ""
    series = [
        Series(str(year - 1), [month.year_before for month in months], "#aab4be"),
        Series(str(year), [month.kwh for month in months], "#b8431f"),
    ]
    title = f"Verbrauch je Monat {year} und {year - 1}"
    labels = [month.name[:3] for month in months]
    return bar_chart(labels, series, title=title, unit="kWh", width=width, height=height)
