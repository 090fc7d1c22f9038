"""This app's sections on other pages."""

from datetime import date

from django.db.models import Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from core.pages import Column, Link, NumberColumn, Panel, Table, facts_panel, table_panel
from core.periods import Period
from meters import queries
from meters.faults.views import FaultTable
from meters.installations.views import installation_actions
from meters.models import Installation, Meter, MeterFault, MeterTest, Reading
from meters.reports.charts import against_last_year, use_chart
from meters.tables import ReadingTable
from meters.verification.views import TestTable
from networks.models import NetworkYear, SupplyPoint

_ALWAYS = Period.open_ended(date.min, None)


class _AssessmentTable(Table):
    first_day = Column()
    last_day = Column()
    kwh = NumberColumn()
    reason = Column()
    withdraw = Column(
        "Aktion",
        accessor="pk",
        linkify=lambda value: reverse("meters:assessment-delete", args=[value]),
    )

    def render_withdraw(self) -> str:
        return "Zurücknehmen"


def meters_of(request: HttpRequest, place: SupplyPoint, days: Period = _ALWAYS) -> Panel:
    rows = Installation.objects.filter(Q(supply_point=place) | Q(deducted_from=place))
    rows = rows.select_related("meter", "supply_point", "deducted_from").annotate(
        last_day=queries.last_real("day"), last_value=queries.last_real("value")
    )
    newest_first = sorted(
        (row for row in rows if row.days.overlap(days)),
        key=lambda row: (row.removed_on is None, row.first_day),
        reverse=True,
    )
    entries = [
        (row, [] if row.removed_on else list(installation_actions(row))[:2]) for row in newest_first
    ]
    links = [
        Link("Zähler einbauen", reverse("meters:install", args=[place.pk])),
        Link("Stand schätzen", reverse("meters:estimate", args=[place.pk])),
        Link("Ersatzwert eintragen", reverse("meters:assess", args=[place.pk])),
    ]
    return Panel("Zähler", "meters/panels/meters.html", {"entries": entries}, links)


def use_of(request: HttpRequest, place: SupplyPoint) -> Panel | None:
    year = timezone.localdate().year
    chart = use_chart(against_last_year(place.pk, year), year)
    if not chart and not place.installations.exists():
        return None
    links = [Link("Zahlen und frühere Jahre", reverse("meters:use", args=[place.pk]))]
    return Panel("Verbrauch je Monat", "meters/panels/chart.html", {"chart": chart}, links)


def readings_of(request: HttpRequest, place: SupplyPoint, days: Period = _ALWAYS) -> Panel | None:
    readings = Reading.objects.filter(
        installation__supply_point=place, day__range=(days.first, days.last)
    )
    latest = list(readings.select_related("installation__meter").order_by("-day")[:6])
    links = [Link("Alle Stände", f"{reverse('meters:readings')}?abnahmestelle={place.pk}")]
    table = ReadingTable(latest, exclude=["place"])
    return table_panel("Letzte Zählerstände", table, empty="", links=links) if latest else None


def assessments_of(request: HttpRequest, place: SupplyPoint) -> Panel | None:
    rows = list(place.assessments.all())
    return table_panel("Ersatzwert", _AssessmentTable(rows), empty="") if rows else None


def faults_of(request: HttpRequest, meter: Meter) -> Panel | None:
    rows = MeterFault.objects.filter(installation__meter=meter).order_by("-first_day")
    latest = list(rows.select_related("installation__supply_point")[:12])
    table = FaultTable(latest, exclude=["meter"])
    return table_panel("Störungen", table, empty="") if latest else None


def tests_of(request: HttpRequest, meter: Meter) -> Panel | None:
    rows = MeterTest.objects.filter(installation__meter=meter)
    table = TestTable(rows.select_related("installation__supply_point"), exclude=["meter"])
    return table_panel("Befundprüfungen", table, empty="") if table.rows else None


def losses_of(request: HttpRequest, year: NetworkYear) -> Panel | None:
    delivered = getattr(year, "delivered", None)
    if delivered is None:
        return None
    loss = delivered.loss_mwh
    facts = [
        ("Gelieferte Wärme in MWh", delivered.mwh),
        ("Verlust in MWh", "steht noch nicht fest" if loss is None else loss),
        ("Abnahmestellen ohne Stand zum Jahresende", delivered.unmeasured or None),
    ]
    return facts_panel("Netzverluste", facts, [Link("Alle Jahre", reverse("meters:losses"))])
