from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.http import urlencode

from contracts.models import Contract
from core import german
from core.access import visible
from core.errors import Refused
from core.forms import EuroField, Form
from core.pages import Column, FormPage, Link, ListPage, NumberColumn, RecordColumn, Table
from core.rights import Right
from meters.models import MeterTest
from meters.pages import YearPage
from workflows.metering import charges, limits
from workflows.metering.limits import Breach


class _BreachTable(Table):
    contract = RecordColumn("Vertrag", order_by="contract__number")
    place = Column(
        "Abnahmestelle", accessor="contract__supply_point", linkify=True, orderable=False
    )
    limit = NumberColumn("Vereinbart")
    peak = NumberColumn("Höchstwert")
    excess = NumberColumn("Darüber")
    day = Column("Gemessen am")
    days_over = NumberColumn("Tage darüber")


def _charge_url(record: Breach) -> str | None:
    url = reverse("workflows:excess-charge", args=[record.contract.pk])
    return None if record.settled else f"{url}?jahr={record.day.year}"


def _raise_url(record: Breach) -> str | None:
    url = reverse("contracts:temperature", args=[record.contract.pk])
    note = f"Gemessen: {german.number(record.peak)} °C am {german.day(record.day)}"
    query = urlencode({"return_temperature": str(int(record.peak)), "note": note})
    return None if record.settled else f"{url}?{query}"


class _CapacityTable(_BreachTable):
    settled = Column("Folge", linkify=_charge_url, exclude_from_export=True)

    def render_settled(self, value: bool) -> str:
        return "berechnet" if value else "Mehrleistung berechnen"


class _TemperatureTable(_BreachTable):
    settled = Column("Folge", linkify=_raise_url, exclude_from_export=True)

    def render_settled(self, value: bool) -> str:
        return "im Vertrag berücksichtigt" if value else "Temperatur anheben"


class _BreachList(YearPage, ListPage):
    empty_text = (
        "In diesem Jahr wurde keine Überschreitung gemeldet. Leistung und Temperaturen kommen "
        "mit den Telegrammen fernablesbarer Zähler."
    )

    def get_title(self) -> str:
        return f"{self.title} {self.year}"

    @property
    def contracts(self) -> Any:
        return visible(Contract.objects.all(), self.user)


class CapacityList(_BreachList):
    title = "Leistung überschritten"
    intro = "Höchste gemeldete Leistung in kW gegen die vereinbarte, Warmwasser eingeschlossen."
    table_class = _CapacityTable

    def rows(self) -> list[Breach]:
        return _worst_first(limits.over_capacity(self.contracts, self.year))


class TemperatureList(_BreachList):
    title = "Rücklauf zu warm"
    intro = (
        "Höchste am Zähler gemeldete Rücklauftemperatur in °C gegen die vereinbarte. Wird sie im "
        "Vertrag angehoben, gilt ab dann der Zuschlag des Tarifs, sofern er einen vorsieht. "
        "Beachten Sie, dass der Zähler meist auf der Netzseite misst."
    )
    table_class = _TemperatureTable

    def rows(self) -> list[Breach]:
        return _worst_first(limits.over_return_temperature(self.contracts, self.year))


def _worst_first(breaches: list[Breach]) -> list[Breach]:
    return sorted(breaches, key=lambda breach: (breach.settled, -breach.excess))


class _ExcessForm(Form):
    price = EuroField(
        label="Preis je kW in €, netto",
        min_value=Decimal("0.01"),
        help_text="Vorgeschlagen ist, was jedes weitere kW nach dem Tarif in diesem Jahr kostet.",
    )


class ChargeExcess(YearPage, FormPage):
    right = Right.BILLING
    title = "Mehrleistung berechnen"
    model = Contract
    form_class = _ExcessForm
    submit_label = "Auf die nächste Rechnung setzen"
    success_message = "Die Mehrleistung kommt auf die nächste Rechnung."

    @cached_property
    def open_excess(self) -> tuple[Breach, Decimal] | Refused:
        try:
            return charges.uncharged_excess(self.object, self.year)
        except Refused as refusal:
            return refusal

    def actions(self) -> Iterable[Link]:
        return ()

    def get_intro(self) -> str:
        if isinstance(self.open_excess, Refused):
            return self.open_excess.message
        breach, kw = self.open_excess
        return (
            f"Am {german.day(breach.day)} wurden {german.number(breach.peak)} kW gemessen, "
            f"vereinbart waren {german.number(breach.limit)} kW. "
            f"Zu berechnen sind noch {german.number(kw)} kW."
        )

    def get_initial(self) -> dict[str, Any]:
        if isinstance(self.open_excess, Refused):
            return {}
        return {"price": limits.price_per_excess_kw(self.open_excess[0], self.year)}

    def perform(self, form: _ExcessForm) -> Contract:
        return charges.charge_excess(
            self.object, self.year, **form.cleaned_data, actor=self.user
        ).contract


class _CostForm(Form):
    price = EuroField(label="Kosten in €, netto", min_value=Decimal("0.01"))


class ChargeTest(FormPage):
    right = Right.BILLING
    title = "Kosten der Befundprüfung berechnen"
    model = MeterTest
    form_class = _CostForm
    submit_label = "Auf die nächste Rechnung setzen"
    success_message = "Die Kosten kommen auf die nächste Rechnung."

    def perform(self, form: _CostForm) -> Contract:
        return charges.charge_test(self.object, **form.cleaned_data, actor=self.user)
