from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse

from core import german, spreadsheet
from core.access import visible
from core.charts import Series, bar_chart
from core.documents import file_response
from core.jobs import enqueue
from core.models import Job
from core.money import ZERO
from core.pages import ActionPage, Link, Page
from core.rights import Right
from meters.models import DeliveredHeat
from meters.reports.charts import MonthPair, use_chart
from networks.models import Network
from payments.bookkeeping.reports import AGES
from tariffs.models import Tariff
from workflows.figures import exports
from workflows.figures.counting import Month
from workflows.figures.models import NetworkFigures
from workflows.figures.tasks import count_figures

_SUMMED = ("supplied", "capacity_kw", "without_capacity", "billed", "billed_before", "accrued")


def _pair(name: str, month: Month) -> MonthPair:
    """Beside a month that only some have been read for, last year's is of those alone."""
    before = month.paired_before if month.known else month.kwh_before
    return MonthPair(name, month.kwh if month.known else None, before or None)


class Figures(Page):
    right = Right.VIEW
    title = "Kennzahlen"
    template_name = "workflows/figures/page.html"

    @cached_property
    def networks(self) -> list[Network]:
        return list(visible(Network.objects.order_by("name"), self.user))

    @cached_property
    def chosen(self) -> list[Network]:
        asked = self.request.GET.get("netz")
        return [network for network in self.networks if str(network.pk) == asked] or self.networks

    def counted(self) -> QuerySet[NetworkFigures]:
        """Figures of last year would put its months under this year's name."""
        rows = NetworkFigures.objects.filter(network__in=self.chosen, day__year=self.today.year)
        return rows.order_by("network__name")

    def actions(self) -> Iterable[Link]:
        yield Link("Neu berechnen", reverse("workflows:figures-count"))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        match request.GET.get("export"):
            case None:
                return super().get(request, *args, **kwargs)
            case "gruppen":
                name, rows = "Wärme nach Abnehmergruppen", exports.heat_by_group(self.counted())
            case "abnahmestellen":
                name = "Verbrauch in drei Jahren"
                rows = exports.use_by_supply_point(self.counted(), self.today.year)
            case "mischpreise":
                tariffs = Tariff.objects.filter(network__in=self.chosen)
                name, rows = "Mischpreise", exports.mixed_prices(tariffs, self.today)
            case _:
                raise Http404
        return file_response(spreadsheet.as_csv(rows), f"{name}.csv")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = list(self.counted().defer("years").select_related("network"))
        counted = {row.network_id for row in rows}
        return super().get_context_data(
            networks=self.networks if len(self.networks) > 1 else [],
            chosen=self.chosen[0] if len(self.chosen) == 1 else None,
            uncounted=[network for network in self.chosen if network.pk not in counted],
            **(self._shown(rows) if rows else {}),
        )

    def _shown(self, rows: Sequence[NetworkFigures]) -> dict[str, Any]:
        year, by_month = self.today.year, zip(*(row.months for row in rows), strict=True)
        months = [Month(*map(sum, zip(*own, strict=True))) for own in by_month]
        pairs = list(map(_pair, german.MONTHS, months))
        paired, before = sum(m.paired for m in months), sum(m.paired_before for m in months)
        sums = {name: sum(getattr(row, name) for row in rows) for name in _SUMMED}
        by_age = zip(*(row.arrears for row in rows), strict=True)
        arrears = [Decimal(sum(cents)).scaleb(-2) for cents in by_age]
        revenue = Series("Erlöse", [sums["billed_before"], sums["billed"], sums["accrued"]])
        kinds = [f"Abgerechnet {year - 1}", f"Abgerechnet {year}", "Noch abzurechnen"]
        losses = DeliveredHeat.objects.filter(network_year__network__in=self.chosen)
        latest = {
            one.network_year.network_id: one
            for one in losses.select_related("network_year").order_by("network_year__year")
        }
        return {
            **sums,
            "year": year,
            "counted_at": min(row.counted_at for row in rows),
            "not_valued": sum(row.not_valued for row in rows),
            "kwh": sum(m.kwh for m in months) if any(m.known for m in months) else None,
            "change": MonthPair("", paired, before).change_percent,
            "months": [
                (pair, month.known, MonthPair("", month.paired, month.paired_before).change_percent)
                for pair, month in zip(pairs, months, strict=True)
            ],
            "overdue": sum(arrears, ZERO),
            "heat_chart": use_chart(pairs, year),
            "revenue_chart": bar_chart(
                kinds, [revenue], title="Erlöse, netto", unit="€", width=460
            ),
            "arrears_chart": bar_chart(
                AGES[1:], [Series("Offen", arrears)], title="Rückstände", unit="€", width=460
            ),
            "rows": [(row, latest.get(row.network_id)) for row in rows],
        }


class Count(ActionPage):
    right = Right.BILLING
    title = "Kennzahlen neu berechnen"
    intro = "Das geschieht auch jede Nacht von selbst. Bei großen Netzen dauert es einige Minuten."
    submit_label = "Berechnen"

    def crumbs(self) -> Iterable[Link]:
        yield Link(Figures.title, reverse("workflows:figures"))

    def perform(self, form: Any) -> Job:
        own = visible(Network.objects.all(), self.user).values_list("pk", flat=True)
        return enqueue(count_figures, actor=self.user, network_ids=list(own))
