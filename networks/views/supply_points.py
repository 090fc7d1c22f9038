from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django_filters import FilterSet

from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EditPage,
    Fact,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    facts_of,
    table_panel,
)
from core.rights import Right
from networks import operations
from networks.forms import BuildingForm, SupplyPointForm
from networks.models import Building, SupplyPoint

SEARCH_FIELDS = ["number", "street", "postcode", "city"]


class _SupplyPointTable(Table):
    number = Column(linkify=True)
    street = Column()
    postcode = Column()
    city = Column()
    building_type = Column()
    network = Column()


class _SupplyPointFilter(FilterSet):
    class Meta:
        model = SupplyPoint
        fields = ["network"]


class _BuildingTable(Table):
    name = Column(linkify=lambda record: reverse("networks:building-edit", args=[record.pk]))
    dwellings = NumberColumn()
    heated_area = NumberColumn()


class SupplyPointList(ListPage):
    title = "Abnahmestellen"
    table_class = _SupplyPointTable
    filterset_class = _SupplyPointFilter
    search_fields = SEARCH_FIELDS
    empty_text = "Legen Sie eine Abnahmestelle an, oder importieren Sie Ihre Verträge."

    def get_queryset(self) -> QuerySet[SupplyPoint]:
        return SupplyPoint.objects.select_related("network")

    def actions(self) -> Iterable[Link]:
        yield Link("Abnahmestelle anlegen", reverse("networks:supply-point-new"), primary=True)


class SupplyPointPage(DetailPage):
    model = SupplyPoint
    list_url_name = "networks:supply-points"
    attachments = True

    def actions(self) -> Iterable[Link]:
        yield Link("Bearbeiten", reverse("networks:supply-point-edit", args=[self.object.pk]))
        yield Link("Gebäude hinzufügen", reverse("networks:building-new", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        point = self.object
        yield "Anschrift", point.address
        yield from facts_of(point, "network", "building_type", "dwellings", "heated_area")
        yield from facts_of(point, "station_room", "first_connected_on")
        yield from facts_of(point, "district", "field", "parcel")
        yield from facts_of(point, "land_register_sheet")

    def panels(self) -> Iterable[Panel]:
        if buildings := self.object.buildings.all():
            yield table_panel("Versorgte Gebäude", _BuildingTable(buildings), empty="")


class EditSupplyPoint(EditPage):
    right = Right.CUSTOMERS
    model = SupplyPoint
    form_class = SupplyPointForm

    def perform(self, form: SupplyPointForm) -> SupplyPoint:
        return operations.save_supply_point(form.instance)


class NewBuilding(EditPage):
    right = Right.CUSTOMERS
    title = "Versorgtes Gebäude hinzufügen"
    model = SupplyPoint
    form_class = BuildingForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": Building(supply_point=self.object)}

    def perform(self, form: BuildingForm) -> Any:
        return form.save().supply_point


class EditBuilding(EditPage):
    right = Right.CUSTOMERS
    model = Building
    form_class = BuildingForm

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.supply_point), self.object.supply_point.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        yield Link("Entfernen", reverse("networks:building-delete", args=[self.object.pk]))

    def perform(self, form: BuildingForm) -> Any:
        return form.save().supply_point


class DeleteBuilding(ActionPage):
    right = Right.CUSTOMERS
    title = "Gebäude entfernen"
    model = Building
    submit_label = "Entfernen"
    dangerous = True

    def get_intro(self) -> str:
        return f"„{self.object}“ gehört dann nicht mehr zu {self.object.supply_point}."

    def perform(self, form: Any) -> Any:
        self.object.delete()
        return self.object.supply_point
