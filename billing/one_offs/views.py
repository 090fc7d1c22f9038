from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Model, QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django_filters import ChoiceFilter, FilterSet

from billing.invoices.models import Invoice
from billing.one_offs import operations
from billing.one_offs.models import OneOffLine
from billing.one_offs.queries import left_over
from contracts.models import Contract
from core import german
from core.forms import Form, ModelForm, NumberLookupField
from core.pages import (
    ActionPage,
    Column,
    EditPage,
    EuroColumn,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    RecordColumn,
    Table,
)
from core.rights import Right
from tariffs.reference.queries import standard_vat


class OneOffTable(Table):
    label = Column()
    contract = RecordColumn(order_by="contract__number")
    service_date = Column()
    quantity = NumberColumn()
    unit = Column(default="")
    net = EuroColumn("Netto", accessor="charge__net", orderable=False)
    vat_rate = NumberColumn("USt. in %")
    invoice = Column(empty_values=())

    def render_invoice(self, record: OneOffLine) -> str:
        if record.invoice:
            return format_html(
                '<a href="{}">{}</a>', record.invoice.get_absolute_url(), record.invoice
            )
        url = reverse("billing:one-off-edit", args=[record.pk])
        return format_html('Offen · <a class="action" href="{}">ändern</a>', url)

    def value_invoice(self, record: OneOffLine) -> str:
        return str(record.invoice or "Offen")


class _OneOffFilter(FilterSet):
    open = ChoiceFilter(
        label="Status",
        choices=[
            ("ja", "Offen"),
            ("beendet", "Offen nach der Schlussrechnung"),
            ("nein", "Berechnet"),
        ],
        method="by_state",
        empty_label="Alle",
    )

    class Meta:
        model = OneOffLine
        fields: list[str] = []

    def by_state(self, rows: QuerySet[OneOffLine], _: str, state: str) -> QuerySet[OneOffLine]:
        return left_over(rows) if state == "beendet" else rows.filter(invoice__isnull=state == "ja")


class OneOffList(ListPage):
    title = "Einmalposten"
    intro = "Gebühren, Gutschriften und anderes, das auf die nächste Rechnung eines Vertrags kommt."
    model = OneOffLine
    table_class = OneOffTable
    filterset_class = _OneOffFilter
    search_fields = ["label", "contract__number"]
    empty_text = "Legen Sie einen Posten an, oder importieren Sie viele aus einer Tabelle."

    def rows(self) -> QuerySet[OneOffLine]:
        lines = OneOffLine.objects.select_related("contract__customer", "invoice")
        return lines.defer("invoice__stored").order_by("-pk")

    def actions(self) -> Iterable[Link]:
        yield Link("Posten anlegen", reverse("billing:one-off-new"), primary=True)
        yield Link("Importieren", reverse("core:import-upload", args=["einmalposten"]))


class _LineForm(ModelForm):
    contract = NumberLookupField(Contract.objects.all(), label="Vertrag")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        price: Any = self.fields["price"]
        price.signed = True

    class Meta:
        model = OneOffLine
        fields = ["contract", "label", "service_date", "quantity", "unit", "price", "vat_rate"]
        help_texts = {
            "label": "So steht es auf der Rechnung.",
            "unit": "Etwa Stück, m³ oder kW.",
            "price": "Je Einheit. Für eine Gutschrift mit Minuszeichen.",
            "vat_rate": "0 für Beträge ohne Umsatzsteuer, etwa eine staatliche Entlastung.",
        }


class EditLine(EditPage):
    right = Right.BILLING
    model = OneOffLine
    form_class = _LineForm
    success_message = "Der Posten kommt auf die nächste Rechnung."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Einmalposten", reverse("billing:one-offs"))

    def actions(self) -> Iterable[Link]:
        if self.object:
            yield Link("Löschen", reverse("billing:one-off-delete", args=[self.object.pk]))

    def get_initial(self) -> dict[str, Any]:
        if self.object:
            return {}
        usual = {
            "quantity": 1,
            "service_date": self.today,
            "vat_rate": standard_vat().on(self.today),
        }
        return {**usual, **super().get_initial()}

    def get_form(self) -> Any:
        form = super().get_form()
        if self.object:
            del form.fields["contract"]
        return form

    def perform(self, form: _LineForm) -> Model:
        return operations.save_line(form.instance, actor=self.user).contract


class DeleteLine(ActionPage):
    right = Right.BILLING
    model = OneOffLine
    title = submit_label = "Posten löschen"
    success_message = "Der Posten ist gelöscht."
    dangerous = True

    def get_intro(self) -> str:
        return f"„{self.object}“ wird nicht berechnet."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Einmalposten", reverse("billing:one-offs"))

    def perform(self, form: Form) -> Model:
        contract: Model = self.object.contract
        operations.delete_line(self.object, actor=self.user)
        return contract


class _Lines(forms.ModelMultipleChoiceField):
    def label_from_instance(self, line: OneOffLine) -> str:
        return (
            f"{line.label}, {german.day(line.service_date)}, {german.euro(line.charge.net)} netto"
        )


class _InvoiceForm(Form):
    subject = forms.CharField(label="Betreff", max_length=200)
    lines = _Lines(OneOffLine.objects.none(), label="Posten", widget=forms.CheckboxSelectMultiple)
    property_work = forms.BooleanField(
        label="Arbeiten an Haus oder Grundstück",
        required=False,
        help_text="Privatkunden werden dann auf die zweijährige Aufbewahrungspflicht hingewiesen.",
    )


class InvoiceLines(FormPage):
    right = Right.BILLING
    model = Contract
    title = "Einzelrechnung erstellen"
    intro = "Die gewählten Posten erhalten eine eigene Rechnung, zunächst als Entwurf."
    form_class = _InvoiceForm
    submit_label = "Entwurf erstellen"

    def get_form(self) -> Any:
        form = super().get_form()
        lines = self.object.one_off_lines.filter(invoice__isnull=True)
        form.fields["lines"].queryset = lines
        form.initial["lines"] = list(lines)
        return form

    def perform(self, form: _InvoiceForm) -> Invoice:
        return operations.invoice_lines(
            self.object, **form.cleaned_data, today=self.today, actor=self.user
        )
