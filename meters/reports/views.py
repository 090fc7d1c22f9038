from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from core import german, jobs
from core.display import shown
from core.money import rounded
from core.pages import ActionPage, Column, Link, ListPage, NumberColumn, Table
from core.rights import Right
from meters import tasks
from meters.pages import YearPage
from meters.reports.charts import MonthPair, against_last_year, use_chart
from networks.models import NetworkYear, SupplyPoint


class _MonthTable(Table):
    name = Column("Monat", orderable=False)
    kwh = NumberColumn("Verbrauch in kWh")
    year_before = NumberColumn("Vorjahr in kWh")
    change_percent = NumberColumn("Veränderung in %", places=0)

    def value_change_percent(self, value: Any) -> Any:
        return rounded(value, 0)


class UsePage(YearPage, ListPage):
    template_name = "meters/use.html"
    intro = (
        "Monate zwischen zwei Ablesungen sind jahreszeitlich aufgeteilt. "
        "Ein Strich steht für einen Monat, dessen Verbrauch noch nicht feststeht."
    )
    model = SupplyPoint
    table_class = _MonthTable

    def get_title(self) -> str:
        return f"Verbrauch {self.year}"

    @cached_property
    def months(self) -> list[MonthPair]:
        return against_last_year(self.object.pk, self.year)

    def rows(self) -> list[MonthPair]:
        return self.months

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(chart=use_chart(self.months, self.year), **kwargs)


class _LossTable(Table):
    network = Column()
    year = Column(linkify=True)
    heat_fed_in_mwh = NumberColumn("Eingespeist in MWh", places=1)
    delivered = NumberColumn(
        "Geliefert in MWh", accessor="delivered__mwh", order_by="delivered__kwh", places=1
    )
    loss = NumberColumn("Verlust in MWh", accessor="delivered__loss_mwh", orderable=False, places=1)
    percent = NumberColumn(
        "Verlust in %", accessor="delivered__loss_percent", orderable=False, places=1
    )
    remark = Column("Hinweis", empty_values=(), orderable=False)

    def render_remark(self, record: NetworkYear) -> str:
        delivered = getattr(record, "delivered", None)
        if delivered is None:
            return "Noch nicht berechnet."
        if delivered.unmeasured:
            places = german.counted(delivered.unmeasured, "Abnahmestelle", "Abnahmestellen")
            return f"Bei {places} fehlt der Stand zum Jahresende."
        if not delivered.measured:
            return "In diesem Jahr war kein Zähler eingebaut."
        if record.heat_fed_in_mwh is None:
            return "Die eingespeiste Wärme fehlt in den Jahreswerten."
        if delivered.mwh > record.heat_fed_in_mwh:
            return "Mehr geliefert als eingespeist: Bitte prüfen Sie die Jahreswerte."
        return f"Berechnet am {shown(delivered.counted_at)}."

    value_remark = render_remark


class LossList(ListPage):
    title = "Netzverluste"
    intro = (
        "Eingespeiste minus gelieferte Wärme, je Netz und abgelaufenem Jahr (§ 1a AVBFernwärmeV)."
    )
    table_class = _LossTable
    empty_text = (
        "Tragen Sie auf der Seite eines Netzes die Jahreswerte mit der eingespeisten Wärme ein."
    )

    def get_queryset(self) -> QuerySet[NetworkYear]:
        years = NetworkYear.objects.filter(year__lt=self.today.year)
        return years.select_related("network", "delivered").order_by("-year", "network__name")

    def actions(self) -> Iterable[Link]:
        yield Link("Neu berechnen", reverse("meters:losses-count"), primary=True)
        yield Link("Netze", reverse("networks:networks"))


class CountLosses(ActionPage):
    right = Right.METERS
    title = "Netzverluste neu berechnen"
    intro = "Die gelieferte Wärme wird für alle Jahre aus den heutigen Zählerständen summiert."
    submit_label = "Berechnen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Netzverluste", reverse("meters:losses"))

    def perform(self, form: Any) -> Any:
        return jobs.enqueue(tasks.count_losses, actor=self.user, all_years=True)
