"""Keys and the easement at a supply point."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest

from contracts.forms.contracts import EasementForm, KeyForm
from contracts.models import Easement, Key
from contracts.operations.corrections import save_easement
from contracts.views.base import StepPage, link
from contracts.views.tables import LinksColumn
from core.access import user_of
from core.pages import Column, EditPage, Link, ListPage, NumberColumn, Panel, Table, facts_of
from core.rights import Right
from networks.models import SupplyPoint


class _KeyTable(Table):
    supply_point = Column(linkify=True, order_by="supply_point__number")
    label = Column()
    count = NumberColumn()
    kept_at = Column()
    received_on = Column()
    returned_on = Column()
    links = LinksColumn(("Ändern", "key-edit"))


def property_panel(request: HttpRequest, point: SupplyPoint) -> Panel:
    easement = Easement.objects.filter(supply_point=point).first() or Easement()
    steps = facts_of(
        easement, "requested_on", "applied_on", "registered_on", "reference", "cancelled_on"
    )
    hidden = (
        ["supply_point"] if user_of(request).may(Right.CUSTOMERS) else ["supply_point", "links"]
    )
    keys = _KeyTable(Key.objects.filter(supply_point=point), exclude=hidden, orderable=False)
    facts = [("Dienstbarkeit", easement.status), *(step for step in steps if step[1])]
    return Panel(
        "Dienstbarkeit und Schlüssel",
        "contracts/panels/property.html",
        {"facts": facts if keys.rows else [*facts, ("Schlüssel", "keine")], "table": keys},
        [
            link("Dienstbarkeit", "easement", point.pk),
            link("Schlüssel eintragen", "key-new", point.pk),
        ],
    )


class KeyList(ListPage):
    title = "Schlüssel"
    model = Key
    table_class = _KeyTable
    search_fields = ["label", "kept_at", "supply_point__number", "supply_point__street"]
    empty_text = "Schlüssel, die Sie verwahren, tragen Sie bei der Abnahmestelle ein."

    def rows(self) -> Any:
        return Key.objects.select_related("supply_point")


class NewKey(StepPage):
    title = "Schlüssel eintragen"
    model = SupplyPoint
    form_class = KeyForm
    dated_today = ("received_on",)

    def perform(self, form: KeyForm) -> Any:
        form.instance.supply_point = self.object
        return form.save().supply_point


class EditKey(EditPage):
    right = Right.CUSTOMERS
    model = Key
    form_class = KeyForm

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.supply_point), self.object.supply_point.get_absolute_url())

    def perform(self, form: KeyForm) -> Any:
        return form.save().supply_point


class EditEasement(StepPage):
    title = "Dienstbarkeit"
    intro = "Die Frist für den Antrag starten Sie beim Vertrag unter „Ereignis erfassen“."
    model = SupplyPoint
    form_class = EasementForm

    def get_form_kwargs(self) -> dict[str, Any]:
        stored = Easement.objects.filter(supply_point=self.object).first()
        return {"instance": stored or Easement(supply_point=self.object)}

    def perform(self, form: EasementForm) -> Any:
        return save_easement(form.instance, today=self.today).supply_point
