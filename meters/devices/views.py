from collections.abc import Iterable
from functools import cached_property
from typing import Any

import django_filters as filters
from django.contrib import messages
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.urls import reverse

from core import german
from core.access import visible
from core.media import Medium
from core.pages import (
    Column,
    DetailPage,
    EditPage,
    Fact,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    badge,
    facts_of,
    table_panel,
)
from core.rights import Right
from meters import calibration, queries, units
from meters.devices import operations
from meters.devices.forms import MeterForm, StockForm
from meters.devices.queries import not_remote_readable
from meters.installations.views import installation_actions
from meters.models import Installation, Meter, Reading
from meters.pages import point_to_invoices
from meters.tables import InstallationTable, ReadingTable
from networks.models import Network, Supplier

SEARCH_FIELDS = ["number", "radio_id", "manufacturer", "model"]


class _MeterTable(Table):
    number = Column(linkify=True)
    place = Column("Ort", empty_values=())
    street = Column("Straße")
    unit = Column()
    size = NumberColumn()
    calibrated_until = Column("Geeicht bis", order_by="marking_year")
    remote_readable = Column()

    def render_place(self, value: str | None, record: Meter) -> str:
        return value or ("ausgemustert" if record.retired_on else "Lager")

    value_place = render_place


class _MeterFilter(filters.FilterSet):
    ort = filters.ChoiceFilter(
        label="Ort",
        choices=[
            ("eingebaut", "Eingebaut"),
            ("lager", "Im Lager"),
            ("ausgemustert", "Ausgemustert"),
        ],
        method="by_place",
    )
    art = filters.ChoiceFilter(
        label="Art",
        choices=[("waerme", "Wärme"), ("kaelte", "Kälte"), ("wasser", "Wasser")],
        method="by_medium",
    )
    netz = filters.ModelChoiceFilter(
        label="Netz", queryset=Network.objects.all(), method="by_network"
    )

    class Meta:
        model = Meter
        fields = ()

    def by_place(self, meters: QuerySet[Meter], name: str, value: str) -> QuerySet[Meter]:
        if value == "lager":
            return meters.filter(pk__in=queries.in_stock())
        if value == "ausgemustert":
            return meters.filter(retired_on__isnull=False)
        return meters.filter(Exists(queries.in_place().filter(meter=OuterRef("pk"))))

    def by_medium(self, meters: QuerySet[Meter], name: str, value: str) -> QuerySet[Meter]:
        others = {"wasser": Q(unit=units.WATER), "kaelte": Q(medium=Medium.COOLING)}
        return meters.filter(others.get(value, queries.measures_heat("")))

    def by_network(self, meters: QuerySet[Meter], name: str, value: Network) -> QuerySet[Meter]:
        return meters.filter(
            pk__in=queries.in_place().filter(supply_point__network=value).values("meter")
        )


class MeterList(ListPage):
    title = "Zähler"
    table_class = _MeterTable
    filterset_class = _MeterFilter
    search_fields = [*SEARCH_FIELDS, "place", "street"]
    search_sources = {
        "place": "installations__supply_point__number",
        "street": "installations__supply_point__street",
    }
    empty_text = (
        "Noch keine Zähler. Bauen Sie einen auf der Seite einer Abnahmestelle ein, "
        "nehmen Sie eine Lieferung ins Lager oder importieren Sie Ihre Zählerliste."
    )

    def get_queryset(self) -> QuerySet[Meter]:
        current = queries.in_place().filter(meter=OuterRef("pk")).order_by()
        return Meter.objects.annotate(
            place=Subquery(current.values("supply_point__number")),
            street=Subquery(current.values("supply_point__street")),
        )

    def actions(self) -> Iterable[Link]:
        yield Link("Ins Lager nehmen", reverse("meters:stock"), primary=True)
        yield Link("Importieren", reverse("core:import-upload", args=["zaehler"]))
        yield Link("Eichfristen", reverse("meters:calibration"))
        yield Link("Nicht fernablesbar", reverse("meters:not-remote"))


class MeterPage(DetailPage):
    model = Meter
    list_url_name = "meters:meters"
    attachments = True

    @cached_property
    def installations(self) -> list[Installation]:
        return list(self.object.installations.select_related("meter", "supply_point"))

    @cached_property
    def current(self) -> Installation | None:
        return next((row for row in self.installations if row.removed_on is None), None)

    def get_title(self) -> str:
        return f"{self.object.noun} {self.object}"

    def actions(self) -> Iterable[Link]:
        if self.current:
            yield from installation_actions(self.current)
        elif not self.object.retired_on:
            yield Link("Einbauen", reverse("meters:install-stocked", args=[self.object.pk]), True)
        yield Link("Bearbeiten", reverse("meters:meter-edit", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        meter = self.object
        if self.current:
            yield "Abnahmestelle", self.current.supply_point
            if self.current.deducted_from:
                yield "Abzug von", self.current.deducted_from
        elif not meter.retired_on:
            yield "Ort", "Lager"
        yield from facts_of(meter, "unit", "size", "manufacturer", "model", "marking_year")
        if until := meter.calibrated_until:
            expired = badge(f"{german.day(until)}, abgelaufen", "bad")
            yield "Geeicht bis", expired if until < self.today else until
        yield from facts_of(
            meter, "remote_readable", "radio_id", "digits", "retired_on", "supplier"
        )

    def panels(self) -> Iterable[Panel]:
        if not self.installations:
            return
        readings = Reading.objects.filter(installation__in=self.installations).order_by("-day")
        yield table_panel(
            "Letzte Stände",
            ReadingTable(
                list(readings.select_related("installation__meter")[:12]),
                exclude=["meter", "place"],
            ),
            empty="Seit dem Einbau wurde kein Stand erfasst.",
            links=[Link("Alle Stände", f"{reverse('meters:readings')}?zaehler={self.object.pk}")],
        )
        table = InstallationTable(self.installations, exclude=["meter"])
        yield table_panel("Einbauten", table, empty="")


class EditMeter(EditPage):
    right = Right.METERS
    model = Meter
    form_class = MeterForm

    def perform(self, form: MeterForm) -> Meter:
        point_to_invoices(self.request, operations.save_meter(form.instance))
        meter: Meter = form.instance
        return meter


class StockMeters(EditPage):
    right = Right.METERS
    title = "Zähler ins Lager nehmen"
    model = Meter
    form_class = StockForm
    success_message = ""

    def crumbs(self) -> Iterable[Link]:
        yield Link("Zähler", reverse("meters:meters"))

    def get_initial(self) -> dict[str, Any]:
        suppliers = visible(Supplier.objects.all(), self.user)[:2]
        return {"supplier": suppliers[0] if len(suppliers) == 1 else None, **super().get_initial()}

    def perform(self, form: StockForm) -> Meter | str:
        meters = operations.stock_meters(
            form.instance, form.cleaned_data["numbers"], actor=self.user
        )
        messages.success(self.request, f"{len(meters)} Zähler ins Lager genommen.")
        return meters[0] if len(meters) == 1 else f"{reverse('meters:meters')}?ort=lager"


class _ExchangeTable(Table):
    until = Column(
        "Geeicht bis", accessor="meter__calibrated_until", order_by="meter__marking_year"
    )
    meter = Column(linkify=True)
    size = NumberColumn(accessor="meter__size")
    remote = Column(accessor="meter__remote_readable")
    supply_point = Column(linkify=True)
    city = Column(accessor="supply_point__city")
    exchange = Column(
        "Aktion",
        accessor="pk",
        orderable=False,
        exclude_from_export=True,
        linkify=lambda value: reverse("meters:exchange", args=[value]),
    )

    def render_exchange(self) -> str:
        return "Wechseln"


class _NetworkFilter(filters.FilterSet):
    netz = filters.ModelChoiceFilter(
        "supply_point__network", label="Netz", queryset=Network.objects.all()
    )

    class Meta:
        model = Installation
        fields = ()


class _CalibrationFilter(_NetworkFilter):
    bis = filters.NumberFilter(
        label="Frist endet bis Jahr", method="by_year", min_value=1970, max_value=2199
    )
    eichjahr = filters.ChoiceFilter(
        label="Eichjahr",
        choices=[("bekannt", "Bekannt"), ("fehlt", "Nicht erfasst")],
        method="by_known",
    )

    def by_year(
        self, rows: QuerySet[Installation], name: str, value: int
    ) -> QuerySet[Installation]:
        return rows.filter(meter__marking_year__lte=calibration.last_marking_year(int(value)))

    def by_known(
        self, rows: QuerySet[Installation], name: str, value: str
    ) -> QuerySet[Installation]:
        return rows.filter(meter__marking_year__isnull=value == "fehlt")


class _ExchangeList(ListPage):
    table_class = _ExchangeTable
    search_fields = [
        "meter__number",
        "supply_point__number",
        "supply_point__street",
        "supply_point__city",
    ]

    def crumbs(self) -> Iterable[Link]:
        yield Link("Zähler", reverse("meters:meters"))

    def rows(self) -> QuerySet[Installation]:
        soonest = F("meter__marking_year").asc(nulls_last=True)
        rows = self.get_queryset().select_related("meter", "supply_point")
        return rows.order_by(soonest, "supply_point__street", "pk")


class CalibrationList(_ExchangeList):
    title = "Eichfristen"
    intro = (
        "Die Frist endet am 31. Dezember des sechsten Jahres nach dem Eichjahr. "
        "Danach darf mit dem Zähler nicht mehr abgerechnet werden."
    )
    filterset_class = _CalibrationFilter
    empty_text = "Es ist noch kein Zähler eingebaut."

    def get_queryset(self) -> QuerySet[Installation]:
        return queries.in_place()


class NotRemoteList(_ExchangeList):
    title = "Nicht fernablesbare Zähler"
    intro = (
        f"Bis zum {german.day(calibration.REMOTE_READING_DUE)} müssen alle Wärmezähler "
        "fernablesbar sein (§ 3 FFVAV). Wechseln Sie den Zähler, oder vermerken Sie die "
        "Nachrüstung auf seiner Seite."
    )
    filterset_class = _NetworkFilter
    empty_text = "Alle eingebauten Wärmezähler sind fernablesbar."

    def get_queryset(self) -> QuerySet[Installation]:
        return not_remote_readable()
