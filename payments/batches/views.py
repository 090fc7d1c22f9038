"""The pages that debits and refunds share. Each kind fills in its words and its operations."""

import re
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any, ClassVar
from urllib.parse import urlencode

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django_filters import ChoiceFilter, FilterSet

from contracts.models import Contract
from core import documents, german, pages
from core.access import visible
from core.errors import Refused
from core.forms import Form
from core.money import ZERO
from core.pages import (
    BadgeColumn,
    Column,
    EuroColumn,
    Fact,
    Link,
    NumberColumn,
    RecordColumn,
    Table,
    facts_of,
)
from core.rights import Right
from networks.models import Supplier
from payments.batches import operations
from payments.batches.models import Batch, Item

ITEM_TONES = {Item.State.OPEN: "info", Item.State.SETTLED: "good", Item.State.RETURNED: "bad"}
_SHOWN = 25


class BatchTable(Table):
    reference = Column(linkify=True)
    supplier = Column()
    day = Column()
    count = NumberColumn()
    total = EuroColumn()
    submitted_on = Column()
    state = BadgeColumn(tones={Batch.State.OPEN: "info", Batch.State.SETTLED: "good"})


class ItemTable(Table):
    purpose = Column()
    contract = RecordColumn(order_by="contract__number")
    holder = Column()
    day = Column(accessor="batch__day")
    amount = EuroColumn()
    state = BadgeColumn(tones=ITEM_TONES)


class _BatchFilter(FilterSet):
    state = ChoiceFilter(label="Status", choices=Batch.State.choices)


class ItemFilter(FilterSet):
    state = ChoiceFilter(label="Status", choices=Item.State.choices)


class BatchList(pages.ListPage):
    table_class = BatchTable
    filterset_class = _BatchFilter
    search_fields = ["reference"]

    def rows(self) -> QuerySet[Any]:
        return self.get_queryset().select_related("supplier")


class ItemList(pages.ListPage):
    table_class: ClassVar[type[Table]] = ItemTable
    filterset_class: ClassVar[type[FilterSet]] = ItemFilter
    search_fields = ["end_to_end_id", "holder", "contract__number"]

    def rows(self) -> QuerySet[Any]:
        return self.get_queryset().select_related("batch", "contract").order_by("-pk")


class BatchPage(pages.DetailPage):
    route: ClassVar[str]
    """What the names of the batch's routes start with."""
    items_url_name: ClassVar[str]
    item_table: ClassVar[type[Table]] = ItemTable
    settle_label: ClassVar[str]

    def get_intro(self) -> str:
        if self.object.state != Batch.State.OPEN:
            return ""
        if self.object.day < self.today:
            return (
                "Der Ausführungstag ist vorbei. Hat die Bank den Lauf ausgeführt, lesen Sie den "
                "Kontoauszug ein. Sonst verwerfen Sie ihn und erstellen einen neuen."
            )
        if self.object.submitted_on:
            return "Der Lauf wird gebucht, sobald Sie den Kontoauszug dazu einlesen."
        return "Laden Sie die Datei herunter und reichen Sie sie im Online-Banking Ihrer Bank ein."

    def actions(self) -> Iterable[Link]:
        def link(label: str, name: str, primary: bool = False) -> Link:
            return Link(label, reverse(f"{self.route}-{name}", args=[self.object.pk]), primary)

        is_open = self.object.state == Batch.State.OPEN
        is_new = is_open and not self.object.submitted_on
        if self.object.state != Batch.State.CANCELLED:
            yield link(
                "Datei herunterladen", "file", primary=is_new and self.object.day >= self.today
            )
        if is_new:
            yield link("Als eingereicht vermerken", "submit")
        if is_open:
            yield link(self.settle_label, "settle")
            yield link("Verwerfen", "cancel")
        if operations.settled_by_hand(self.object).exists():
            yield link("Buchung zurücknehmen", "reopen")

    def facts(self) -> Iterable[Fact]:
        names = "state supplier day count total created_on created_by submitted_on"
        return facts_of(self.object, *names.split())

    def panels(self) -> Iterable[pages.Panel]:
        items = self.object.items.select_related("contract")[:_SHOWN]
        everything = f"{reverse(self.items_url_name)}?q={self.object.reference}"
        yield pages.table_panel(
            "Posten" if self.object.count <= _SHOWN else f"Die ersten {_SHOWN} Posten",
            self.item_table(items, exclude=["day"]),
            empty="",
            links=[Link("Alle anzeigen und exportieren", everything)],
        )


class Download(pages.Page):
    right = Right.PAYMENTS

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        if self.object.state == Batch.State.CANCELLED:
            raise operations.BatchClosed(self.object)
        if self.object.file is None:
            raise Refused("Die Datei wurde nach Ablauf ihrer Aufbewahrungsfrist gelöscht.")
        return documents.response(self.object.file)


class Action(pages.ActionPage):
    right = Right.PAYMENTS


class MarkSubmitted(Action):
    title = submit_label = "Als eingereicht vermerken"
    intro = "Der Lauf verschwindet dann aus der Arbeitsliste, bis sein Kontoauszug ansteht."

    def perform(self, form: Any) -> str:
        operations.mark_submitted(self.object, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class Reopen(Action):
    title = submit_label = "Buchung zurücknehmen"
    dangerous = True


def link_to_revoke_return(item: Any, route: str) -> Link:
    """Leads to the bank line instead, where a statement has reported the return."""
    if reported := item.assignments.filter(role__in=("return", "payout_return")).first():
        return Link(
            "Rückgabe zurücknehmen", reverse("payments:bank-line-undo", args=[reported.line_id])
        )
    return Link("Rückgabe zurücknehmen", reverse(route, args=[item.pk]))


class ReasonForm(Form):
    reason = forms.CharField(label="Grund", max_length=150)


class Cancel(Action):
    form_class = ReasonForm
    title = submit_label = "Lauf verwerfen"
    dangerous = True
    intro = (
        "Nur wenn die Bank die Datei nicht ausführt, weil sie nie eingereicht, abgelehnt oder "
        "zurückgerufen wurde. Die Posten stehen dann für einen neuen Lauf bereit."
    )


class OrderForm(Form):
    supplier = forms.ModelChoiceField(Supplier.objects.all(), label="Versorger", empty_label=None)
    day = forms.DateField(label="Ausführung am", help_text="Ein Bankarbeitstag.")
    without = forms.CharField(
        label="Diesmal ohne diese Verträge",
        required=False,
        max_length=2000,
        help_text="Vertragsnummern, durch Komma getrennt.",
    )

    def clean_without(self) -> list[str]:
        numbers = {part.strip() for part in re.split("[,;]", self.cleaned_data["without"])} - {""}
        contracts = Contract.objects.filter(
            number__in=numbers, supply_point__network__supplier=self.cleaned_data.get("supplier")
        )
        if unknown := numbers - set(contracts.values_list("number", flat=True)):
            raise forms.ValidationError(f"Nicht gefunden: {german.listed(sorted(unknown))}.")
        return sorted(numbers)


class Proposal(pages.ListPage):
    """What a batch would hold, below the form that makes it."""

    right = Right.PAYMENTS
    template_name = "payments/proposal.html"
    create_url_name: ClassVar[str]
    list_link: ClassVar[tuple[str, str]]

    def first_day(self, supplier: Supplier | None) -> date:
        raise NotImplementedError

    def check(self, supplier: Supplier, day: date) -> None:
        raise NotImplementedError

    def candidates(self, supplier: Supplier, day: date) -> Iterable[dict[str, Any]]:
        """Each with at least `contract_number`, `amount` and `obstacle`."""
        raise NotImplementedError

    def crumbs(self) -> Iterable[Link]:
        yield Link(self.list_link[0], reverse(self.list_link[1]))

    @cached_property
    def form(self) -> OrderForm:
        suppliers = visible(Supplier.objects.all(), self.user)
        asked = self.request.GET
        supplier = next((s for s in suppliers if str(s.pk) == asked.get("supplier")), None)
        supplier = supplier or suppliers.first()
        defaults = {"supplier": supplier and supplier.pk}
        if "day" not in asked:
            defaults |= {"day": german.day(self.first_day(supplier))}  # type: ignore[dict-item]
        form = OrderForm({**defaults, **asked.dict()})
        form.fields["supplier"].queryset = suppliers  # type: ignore[attr-defined]
        if form.is_valid():
            try:
                self.check(form.cleaned_data["supplier"], form.cleaned_data["day"])
            except Refused as refusal:
                form.add_error(refusal.field, refusal.message)
        return form

    @cached_property
    def proposed(self) -> list[dict[str, Any]]:
        """What is held back comes first, since it needs the clerk."""
        if self.form.errors:
            return []
        chosen = self.form.cleaned_data
        rows = list(self.candidates(chosen["supplier"], chosen["day"]))
        for row in rows:
            if row["contract_number"] in chosen["without"]:
                row["obstacle"] = "Diesmal ausgelassen"
        return sorted(rows, key=lambda row: not row["obstacle"])

    def rows(self) -> list[Any]:
        return self.proposed

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        ready = [row["amount"] for row in self.proposed if not row["obstacle"]]
        return super().get_context_data(
            **{**kwargs, "narrowed": False},
            form=self.form,
            count=len(ready),
            total=sum(ready, ZERO),
            held=len(self.proposed) - len(ready),
            create_url=reverse(self.create_url_name),
        )


class ProposalTable(Table):
    contract_number = Column(
        "Vertrag", linkify=lambda record: reverse("billing:account", args=[record["contract_id"]])
    )
    holder = Column("Kontoinhaber")
    due_date = Column("Fällig am")
    amount = EuroColumn("Betrag")
    obstacle = Column("Im Lauf", empty_values=())

    def render_obstacle(self, value: str) -> str:
        return f"Nein. {value}." if value else pages.badge("Ja", "good")

    def value_obstacle(self, value: str) -> str:
        return f"Nein. {value}." if value else "Ja"


class CreateBatch(pages.FormPage):
    """The proposal posts here. The form shows only where that is refused."""

    right = Right.PAYMENTS
    form_class = OrderForm
    title = submit_label = "Lauf erstellen"


def proposal_url(url_name: str, supplier_id: int) -> str:
    return f"{reverse(url_name)}?{urlencode({'supplier': supplier_id})}"
