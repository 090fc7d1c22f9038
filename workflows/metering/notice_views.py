from collections.abc import Iterable
from datetime import date
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

from contracts.models import Contract
from core import german, jobs
from core.access import visible
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EuroColumn,
    Fact,
    Link,
    ListPage,
    NumberColumn,
    Page,
    Panel,
    Table,
    table_panel,
)
from core.periods import Period
from core.rights import Right
from workflows.metering import monthly, notices, tasks
from workflows.metering.models import UsageNotice

_LIST = "workflows:usage-notices"


class _NoticeTable(Table):
    month = Column(linkify=True)
    contract = Column(accessor="contract__number", verbose_name="Vertrag")
    customer = Column("Kunde", accessor="contract__customer__name")
    kwh = NumberColumn()
    year_before_kwh = NumberColumn()
    cost = EuroColumn()
    emailed = Column()

    def render_month(self, value: date) -> str:
        return german.month(value)


class _NoticeFilter(filters.FilterSet):
    class Meta:
        model = UsageNotice
        fields = ["emailed"]


class _WaitingTable(Table):
    number = Column(linkify=True)
    customer = Column()
    supply_point = Column(linkify=True)


class NoticeList(ListPage):
    title = "Verbrauchsinformationen"
    intro = (
        "Kunden mit fernablesbarem Zähler erhalten je Vertrag eine E-Mail im Monat (§ 4 Abs. 4 "
        "FFVAV), sobald der Vormonat gemessen ist. Ohne E-Mail-Adresse lässt sie sich hier drucken."
    )
    table_class = _NoticeTable
    filterset_class = _NoticeFilter
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = (
        "Noch keine. Sie entstehen jeden Morgen von selbst aus den Ständen fernablesbarer Zähler."
    )

    def get_queryset(self) -> QuerySet[UsageNotice]:
        return UsageNotice.objects.select_related("contract__customer")

    def actions(self) -> Iterable[Link]:
        yield Link("Jetzt erstellen", reverse("workflows:usage-notices-send"), primary=True)
        yield Link("Noch ausstehend", reverse("workflows:usage-notices-waiting"))


class _BelowTheList(Page):
    def crumbs(self) -> Iterable[Link]:
        yield Link("Verbrauchsinformationen", reverse(_LIST))


def waiting_url(month: Period) -> str:
    return reverse("workflows:usage-notices-waiting", query={"monat": f"{month.first:%Y-%m}"})


class WaitingList(_BelowTheList, ListPage):
    intro = "Meist fehlt ein Stand zum Monatsende, oder er wartet auf Prüfung."
    table_class = _WaitingTable
    search_fields = ["number", "customer__name"]
    empty_text = "Für diesen Monat steht keine Verbrauchsinformation aus."

    @property
    def month(self) -> Period:
        months = {f"{month.first:%Y-%m}": month for month in notices.months_due(self.today)}
        return months.get(self.request.GET.get("monat", ""), notices.last_month(self.today))

    def get_title(self) -> str:
        return f"Ausstehend für {german.month(self.month.first)}"

    def actions(self) -> Iterable[Link]:
        for month in [one for one in notices.months_due(self.today) if one < self.month][-1:]:
            yield Link(german.month(month.first), waiting_url(month))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**{**kwargs, "narrowed": bool(self.request.GET.get("q"))})

    def get_queryset(self) -> QuerySet[Contract]:
        waiting = monthly.waiting(self.month, self.today)
        return waiting.select_related("customer", "supply_point")


class SendNotices(_BelowTheList, ActionPage):
    right = Right.METERS
    title = "Verbrauchsinformationen erstellen"
    submit_label = "Erstellen und senden"

    def get_intro(self) -> str:
        month = notices.last_month(self.today)
        count = german.number(visible(monthly.waiting(month, self.today), self.user).count())
        return (
            f"Für {german.month(month.first)} stehen noch aus: {count}. Versäumte Monate werden "
            "nachgeholt. Niemand erhält eine doppelt."
        )

    def perform(self, form: Any) -> Any:
        return jobs.enqueue(tasks.send_usage_notices, actor=self.user)


class NoticePage(DetailPage):
    model = UsageNotice
    list_url_name = _LIST

    def facts(self) -> Iterable[Fact]:
        contract = self.object.contract
        yield "Kunde", contract.customer
        yield "Vertrag", contract
        yield "Abnahmestelle", contract.supply_point.address
        yield from notices.figures(self.object)


def notices_of(request: HttpRequest, contract: Contract) -> Panel | None:
    latest = list(contract.usage_notices.all()[:3])
    table = _NoticeTable(latest, exclude=["contract", "customer"])
    links = [Link("Alle", f"{reverse(_LIST)}?{urlencode({'q': contract.number})}")]
    return table_panel("Verbrauchsinformationen", table, empty="", links=links) if latest else None
