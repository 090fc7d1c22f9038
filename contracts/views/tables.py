from datetime import date
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils.html import format_html_join

from contracts.models import AgreedPrice, Conditions, Contract
from core import german
from core.fields import QuantityField
from core.pages import BadgeColumn, Column, NumberColumn, Table

State = Contract.State

UNBROKEN = {"td": {"class": "text-nowrap"}}

TONES = {
    State.SENT: "info",
    State.SIGNED: "info",
    State.IN_SUPPLY: "good",
    State.TERMINATED: "warning",
    State.WITHDRAWN: "bad",
    State.VOID: "bad",
}


def with_conditions(contracts: QuerySet[Contract], day: date) -> QuerySet[Any]:
    rows = Conditions.objects.filter(contract=OuterRef("pk"), valid_from__lte=day)
    current = rows.order_by("-valid_from")[:1]
    return contracts.select_related("customer", "supply_point").annotate(
        tariff_name=Subquery(current.values("tariff__name")),
        capacity=Subquery(current.values("capacity_kw"), output_field=QuantityField()),
    )


class ContractTable(Table):
    number = Column("Vertrag", linkify=True, attrs=UNBROKEN)
    customer = Column(linkify=True, order_by="customer__name")
    supply_point = Column(
        "Abnahmestelle",
        accessor="supply_point__street",
        linkify=lambda record: record.supply_point.get_absolute_url(),
    )
    tariff_name = Column("Tarif")
    capacity = NumberColumn("kW")
    supply_start = Column()
    supply_end = Column()
    state = BadgeColumn(tones=TONES)


class LinksColumn(Column):
    """Links to routes that take the row's key."""

    def __init__(self, *routes: tuple[str, str]) -> None:
        super().__init__("Aktion", accessor="pk", orderable=False, exclude_from_export=True)
        self.routes = routes

    def render(self, value: Any) -> Any:
        links = ((reverse(f"contracts:{name}", args=[value]), label) for label, name in self.routes)
        return format_html_join(" · ", '<a href="{}">{}</a>', links)


class ConditionsTable(Table):
    valid_from = Column()
    tariff = Column(linkify=True)
    capacity_kw = NumberColumn("Leistung, kW")
    hot_water_kw = NumberColumn("Warmwasser, kW")
    return_temperature = NumberColumn("Rücklauf, °C")
    heated_area = NumberColumn("Fläche, m²")
    dwellings = NumberColumn("WE")
    flow = NumberColumn("Volumenstrom, l/h")
    building_type = Column()
    billing_months = Column()
    return_factor = NumberColumn()
    capped_since = Column("Preisstand nach Widerspruch")
    links = LinksColumn(("Berichtigen", "conditions-edit"))

    def before_render(self, request: Any) -> None:
        for name in ("heated_area", "dwellings", "flow", "return_factor", "capped_since"):
            if all(getattr(row, name) is None for row in self.data):
                self.columns.hide(name)

    def render_valid_from(self, record: Conditions) -> str:
        return "Beginn" if record.is_first else german.day(record.valid_from)

    def render_billing_months(self, record: Conditions, value: str) -> str:
        month = record.billing_start_month
        return value if month == 1 else f"{value} ab {german.MONTHS[month - 1]}"


class AgreedPriceTable(Table):
    component = Column()
    variant = Column()
    price = NumberColumn()
    valid_from = Column()
    valid_until = Column()
    reason = Column()
    links = LinksColumn(("Ändern", "price-edit"), ("Entfernen", "price-delete"))

    def render_component(self, record: AgreedPrice) -> str:
        return f"{record.component}, Basispreis" if record.is_base else record.component


class VacancyTable(Table):
    number = Column("Abnahmestelle", linkify=True)
    street = Column()
    city = Column()
    network = Column(linkify=True)
    last_day = Column("Letzter Liefertag")
    links = LinksColumn(("Vertrag anlegen", "offer"))
