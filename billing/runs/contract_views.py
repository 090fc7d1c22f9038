"""Billing one contract, and the contracts whose final bill is due."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html

from billing.invoices.models import Invoice
from billing.invoices.queries import due_final_bills
from billing.runs import operations
from billing.runs.models import BillingRun
from contracts.models import Contract
from core.forms import Form
from core.pages import ActionPage, Column, Link, ListPage, Table
from core.rights import Right


class BillContract(ActionPage):
    right = Right.BILLING
    model = Contract
    title = "Vertrag abrechnen"
    intro = (
        "Für jeden abgelaufenen Zeitraum, der noch nicht abgerechnet ist, entsteht ein Entwurf; "
        "nach dem Lieferende ist das die Schlussrechnung."
    )
    submit_label = "Entwurf berechnen"

    def perform(self, form: Form) -> BillingRun | Invoice:
        run = operations.bill_contract(self.object, today=self.today, actor=self.user)
        return result_of(run)


def result_of(run: BillingRun) -> BillingRun | Invoice:
    """Straight to the draft, if that is all there is to see."""
    invoices = list(run.invoices.all()[:2])
    is_clear = not run.outcomes.filter(unresolved=True).exists()
    return invoices[0] if len(invoices) == 1 and is_clear else run


class _FinalBillTable(Table):
    number = Column("Vertrag", linkify=True)
    customer = Column(linkify=True)
    supply_point = Column()
    supply_end = Column()
    bill = Column("Nächster Schritt", accessor="pk", orderable=False, exclude_from_export=True)

    def render_bill(self, value: int) -> str:
        url = reverse("billing:contract-bill", args=[value])
        return format_html('<a href="{}">Schlussrechnung erstellen</a>', url)


class DueFinalBills(ListPage):
    title = "Fällige Schlussrechnungen"
    intro = "Die Lieferung ist beendet, die Schlussrechnung noch nicht ausgestellt."
    table_class = _FinalBillTable
    search_fields = ["number", "customer__name"]
    empty_text = "Alle beendeten Verträge sind abgerechnet."

    def rows(self) -> QuerySet[Contract]:
        due = due_final_bills(self.today)
        return due.select_related("customer", "supply_point").order_by("supply_end", "pk")

    def actions(self) -> Iterable[Link]:
        url = f"{reverse('billing:run-new')}?year={self.today.year}"
        yield Link(f"Abrechnung {self.today.year} starten", url)
