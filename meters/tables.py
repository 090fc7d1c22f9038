"""Tables that several pages show."""

from decimal import Decimal

from django.urls import reverse
from django.utils.html import format_html

from core.pages import BadgeColumn, Column, NumberColumn, Panel, Table, table_panel
from meters import units
from meters.models import Installation, Reading
from meters.providers import Billed

STATE_TONES = {Reading.State.ACCEPTED: "good", Reading.State.DOUBTFUL: "warning"}


class ReadingTable(Table):
    day = Column(linkify=True)
    meter = Column("Zähler", accessor="installation__meter__number")
    place = Column("Abnahmestelle", accessor="installation__supply_point", linkify=True)
    value = NumberColumn()
    unit = Column(accessor="installation__meter__unit")
    kind = Column()
    state = BadgeColumn(tones=STATE_TONES)

    def render_unit(self, record: Reading) -> str:
        return record.installation.meter.unit

    value_unit = render_unit


class InstallationTable(Table):
    meter = Column(linkify=True)
    supply_point = Column(linkify=True)
    installed_on = Column()
    opening_value = NumberColumn()
    removed_on = Column()
    closing_value = NumberColumn()
    correct = Column("Angaben", accessor="pk")

    def render_opening_value(self, value: Decimal, record: Installation) -> str:
        return units.shown(value, record.meter.unit)

    render_closing_value = render_opening_value

    def render_correct(self, value: int) -> str:
        return format_html('<a href="{}">Ansehen</a>', reverse("meters:installation", args=[value]))


class _InvoiceTable(Table):
    number = Column("Rechnung", linkify=lambda record: record.url)
    days = Column("Zeitraum")


def invoices_panel(title: str, invoices: list[Billed], *, empty: str) -> Panel:
    return table_panel(title, _InvoiceTable(invoices), empty=empty)
