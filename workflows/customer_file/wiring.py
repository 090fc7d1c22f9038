from collections.abc import Sized
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from contracts.models import Contract
from core import german, registry
from core.access import user_of
from core.outbox.views import TONES
from core.pages import BadgeColumn, Column, Link, NumberColumn, Panel, Table, table_panel
from customers.models import Customer
from meters import providers, units
from meters.models import Installation
from workflows.customer_file import desk, queries

_SHOWN = 12

registry.arrangers[Customer] = desk.arrange_customer
registry.arrangers[Contract] = desk.arrange_contract
providers.contact_sources(queries.contacts_at)


class _MeterTable(Table):
    meter = Column("Zähler", linkify=True)
    supply_point = Column(linkify=True)
    last_value = NumberColumn("Letzter Stand")
    last_day = Column("Abgelesen am")
    calibrated_until = Column("Geeicht bis", accessor="meter__calibrated_until")

    def render_last_value(self, value: Decimal, record: Installation) -> str:
        return units.shown(value, record.meter.unit)


class _LetterTable(Table):
    subject = Column(linkify=True)
    created_at = Column()
    channel = Column()
    state = BadgeColumn(tones=TONES)
    document_id = Column("Dokument", linkify=lambda value: reverse("core:document", args=[value]))

    def render_document_id(self) -> str:
        return "Öffnen"


def _title(subject: str, rows: QuerySet[Any], shown: Sized) -> str:
    count = rows.count() if len(shown) == _SHOWN else len(shown)
    return f"{subject}: {_SHOWN} von {german.number(count)}" if count > _SHOWN else subject


@registry.panel(Customer, 20)
def _meters(request: HttpRequest, customer: Customer) -> Panel | None:
    rows = queries.meters_of(customer, user_of(request))
    if not (shown := list(rows[:_SHOWN])):
        return None
    links: list[Link] = []
    if len(shown) == 1:
        place = {"abnahmestelle": shown[0].supply_point_id}
        links = [
            Link("Stand erfassen", reverse("meters:record", args=[shown[0].pk])),
            Link("Alle Stände", reverse("meters:readings", query=place)),
        ]
    return table_panel(_title("Zähler", rows, shown), _MeterTable(shown), empty="", links=links)


@registry.panel(Customer, 75)
def _letters(request: HttpRequest, customer: Customer) -> Panel | None:
    rows = queries.letters_to(customer, user_of(request))
    shown = list(rows[:_SHOWN])
    if not shown:
        return None
    return table_panel(_title("Schreiben", rows, shown), _LetterTable(shown), empty="")
