"""The pages about prices, use and the forecast."""

from datetime import date
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from core import spreadsheet
from core.documents import file_response
from core.periods import Period, month_end
from portal import scope
from portal.insight import queries
from portal.insight.highlights import use_chart
from portal.insight.months import change_in_percent, compared
from portal.insight.prices import prices_of
from portal.pages import ContractPage

_CSV_HEADER = ("Vertrag", "Von", "Bis", "Verbrauch in kWh", "Witterungsbereinigt in kWh", "Art")


class Prices(ContractPage):
    title = "Ihre Preise"
    template_name = "portal/prices.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sheet=prices_of(self.object, self.today))


class Usage(ContractPage):
    title = "Ihr Verbrauch"
    template_name = "portal/usage.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        contract, adjusted = self.object, "bereinigt" in self.request.GET
        metered = scope.installations_of(contract).values_list("first_day", flat=True).last()
        first = max(contract.supply_start or self.today, metered or date.min)
        years = self.years_since(first, contract.supply_end)
        years = years or self.years_since(self.today)
        latest = scope.readings_of(contract).values_list("day", flat=True).first()
        year = self.chosen_year(years, latest.year if latest and latest.year in years else years[0])
        months = queries.use_by_month(contract, Period(date(year - 1, 1, 1), date(year, 12, 31)))
        rows = compared(months, year, adjusted=adjusted)
        fair = [row for row in rows if row.is_fair]
        now, before = sum(r.kwh or 0 for r in fair), sum(r.kwh_before or 0 for r in fair)
        return super().get_context_data(
            year=year,
            years=years,
            adjusted=adjusted,
            rows=[row for row in rows if row.now or row.before],
            chart=use_chart(contract, rows, year),
            total=sum(row.kwh or 0 for row in rows),
            known=sum(row.kwh is not None for row in rows),
            compared=len(fair),
            change=change_in_percent(now, before),
            has_derived=any(not month.is_measured for month in months.values()),
            has_parts=any(not month.is_whole for month in months.values()),
            lacks_weather=any(month.adjusted_kwh is None for month in months.values()),
        )


class UsageFile(ContractPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        contract = self.object
        months = queries.use_by_month(contract, Period(date.min, month_end(self.today)))
        rows = [
            (
                contract.number,
                month.days.first,
                month.days.last,
                month.kwh,
                month.adjusted_kwh,
                "gemessen" if month.is_measured else "errechnet",
            )
            for month in months.values()
        ]
        content = spreadsheet.as_csv([_CSV_HEADER, *rows])
        return file_response(content, f"Verbrauch {contract.number}.csv")


class Forecast(ContractPage):
    title = "Prognose Ihrer Rechnung"
    template_name = "portal/forecast.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        try:
            return super().get_context_data(forecast=queries.forecast_of(self.object, self.today))
        except queries.NoForecast as missing:
            return super().get_context_data(missing=missing.message)
