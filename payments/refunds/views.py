from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Model
from django.urls import reverse
from django.utils.html import format_html

from contracts.models import Contract
from core import german
from core.forms import Form, IdentifierField
from core.pages import Column, DetailPage, Fact, Link, badge, facts_of
from core.workdays import TARGET, working_day_from
from customers.mandates.identifiers import masked_iban
from networks.models import Supplier
from payments.batches import views as shared
from payments.formats.reasons import known_reasons, reason_for
from payments.refunds import operations, queries
from payments.refunds.models import RefundAccount, RefundBatch, RefundItem
from payments.statements.models import Assignment, BankLine


class BatchList(shared.BatchList):
    title = "Erstattungen"
    model = RefundBatch
    empty_text = "Noch keine Erstattung. „Guthaben erstatten“ zeigt, was dafür vorgemerkt ist."

    def actions(self) -> Iterable[Link]:
        yield Link("Guthaben erstatten", reverse("payments:refund-proposal"), primary=True)
        yield Link("Alle Posten", reverse("payments:refunds"))


class _ProposalTable(shared.ProposalTable):
    iban = Column("Konto", empty_values=())

    class Meta:
        sequence = ("contract_number", "holder", "iban", "...")

    def render_iban(self, record: dict[str, Any]) -> str:
        url = reverse("payments:refund-account", args=[record["contract_id"]])
        return format_html('<a href="{}">{}</a>', url, record["iban"] or "Konto erfassen")


class Proposal(shared.Proposal):
    title = "Guthaben erstatten"
    intro = "Guthaben, die zur Erstattung vorgemerkt sind. Mit dem Lauf werden sie gebucht."
    table_class = _ProposalTable
    create_url_name = "payments:refund-batch-new"
    list_link = ("Erstattungen", "payments:refund-batches")
    empty_text = "Nichts vorgemerkt. Ein Guthaben merken Sie im Kundenkonto zur Erstattung vor."

    def first_day(self, supplier: Supplier | None) -> date:
        return working_day_from(self.today, TARGET)

    def check(self, supplier: Supplier, day: date) -> None:
        operations.check_order(supplier, day, self.today)

    def candidates(self, supplier: Supplier, day: date) -> Iterable[dict[str, Any]]:
        for credit in queries.candidates(supplier, self.today):
            yield {
                "contract_id": credit.contract_id,
                "contract_number": credit.contract_number,
                "holder": credit.account.holder if credit.account else "",
                "iban": masked_iban(credit.account.iban) if credit.account else "",
                "due_date": credit.due_date,
                "amount": credit.amount,
                "obstacle": credit.obstacle,
            }


class CreateBatch(shared.CreateBatch):
    def perform(self, form: shared.OrderForm) -> Model:
        return operations.create_batch(**form.cleaned_data, today=self.today, actor=self.user)


class _RefundTable(shared.ItemTable):
    purpose = Column(linkify=True)


class RefundList(shared.ItemList):
    table_class = _RefundTable
    title = "Einzelne Erstattungen"
    model = RefundItem
    empty_text = "Hier stehen die Überweisungen, sobald Sie Guthaben erstattet haben."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Erstattungen", reverse("payments:refund-batches"))


class BatchPage(shared.BatchPage):
    model = RefundBatch
    list_url_name = "payments:refund-batches"
    route = "payments:refund-batch"
    items_url_name = "payments:refunds"
    item_table = _RefundTable
    settle_label = "Ausführung bestätigen"


class ConfirmBatch(shared.Action):
    model = RefundBatch
    title = submit_label = "Ausführung bestätigen"
    intro = "Die Bank hat überwiesen. Wer Kontoauszüge einliest, braucht das nicht zu bestätigen."

    def perform(self, form: Any) -> str:
        operations.confirm_batch(self.object, actor=self.user)
        return str(self.object.get_absolute_url())


class ReopenBatch(shared.Reopen):
    model = RefundBatch
    intro = (
        "Für einen Lauf, dessen Ausführung bestätigt wurde, obwohl die Bank nicht überwiesen "
        "hat. Er ist danach wieder offen: Reichen Sie ihn ein, oder verwerfen Sie ihn."
    )

    def perform(self, form: Any) -> str:
        operations.reopen_batch(self.object, actor=self.user)
        return str(self.object.get_absolute_url())


class RefundPage(DetailPage):
    model = RefundItem

    def get_title(self) -> str:
        return f"Erstattung über {german.euro(self.object.amount)}"

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.batch), self.object.batch.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        item, state = self.object, RefundItem.State
        if item.state in (state.OPEN, state.SETTLED):
            yield Link(
                "Rücküberweisung erfassen", reverse("payments:refund-return", args=[item.pk])
            )
        if item.state == state.RETURNED:
            yield shared.link_to_revoke_return(item, "payments:refund-return-revoke")
        yield Link("Kundenkonto", reverse("billing:account", args=[item.contract_id]))

    def facts(self) -> Iterable[Fact]:
        item = self.object
        yield "Status", badge(item.get_state_display(), shared.ITEM_TONES.get(item.state, ""))
        if item.returned_on:
            yield "Grund der Rückgabe", reason_for(item.return_code).words
        yield from facts_of(item, "returned_on", "contract", "entry", "holder")
        yield "IBAN", item.masked_iban
        yield from facts_of(item, "purpose", "end_to_end_id")
        for assignment in item.assignments.select_related("line"):
            yield f"{assignment.get_role_display()} laut Bank", assignment.line


class _ReturnForm(Form):
    day = forms.DateField(label="Buchungstag der Bank")
    code = forms.ChoiceField(label="Grund", choices=known_reasons, initial="MS03")


class RecordReturn(shared.Action):
    model = RefundItem
    form_class = _ReturnForm
    title = submit_label = "Rücküberweisung erfassen"
    intro = (
        "Das Guthaben wartet dann wieder auf seine Erstattung, auf ein anderes Konto. "
        "Wer Kontoauszüge einliest, braucht das nicht von Hand zu tun."
    )

    def perform(self, form: _ReturnForm) -> str:
        operations.record_return(
            self.object, **form.cleaned_data, today=self.today, actor=self.user
        )
        return str(self.object.get_absolute_url())


class RevokeReturn(shared.Action):
    model = RefundItem
    title = submit_label = "Rückgabe zurücknehmen"
    intro = (
        "Die Erstattung gilt wieder als überwiesen. Wurde das Guthaben inzwischen noch einmal "
        "ausgezahlt oder verrechnet, schuldet der Kunde den Betrag."
    )
    success_message = "Die Rückgabe ist zurückgenommen."
    dangerous = True

    def perform(self, form: Any) -> str:
        operations.revoke_return(self.object, actor=self.user)
        return str(self.object.get_absolute_url())


class CancelBatch(shared.Cancel):
    model = RefundBatch

    def perform(self, form: shared.ReasonForm) -> str:
        operations.cancel_batch(self.object, **form.cleaned_data, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class _AccountForm(Form):
    holder = forms.CharField(label="Kontoinhaber", max_length=200)
    iban = IdentifierField(label="IBAN", max_length=50, required=False)
    bic = IdentifierField(label="BIC, nur außerhalb des EWR", max_length=20, required=False)


class SetAccount(shared.Action):
    model = Contract
    form_class = _AccountForm
    title = "Konto für Erstattungen"
    submit_label = "Speichern"
    success_message = "Gespeichert."

    @cached_property
    def last_transfer(self) -> BankLine | None:
        """Only suggested: somebody other than the customer may have paid."""
        if RefundAccount.objects.filter(contract=self.object).exists():
            return None
        paid = BankLine.objects.filter(
            assignments__contract=self.object, assignments__role=Assignment.Role.PAYMENT
        )
        return paid.exclude(iban="").order_by("-booked_on", "-pk").first()

    def get_intro(self) -> str:
        text = "Ohne IBAN gehen Guthaben auf das Konto des Lastschriftmandats."
        if line := self.last_transfer:
            text += (
                f" Vorgeschlagen ist das Konto der Überweisung vom {german.day(line.booked_on)}. "
                f"Bitte prüfen Sie, ob es {self.object.customer} gehört."
            )
        return text

    def stored_fields(self, form: Any) -> Collection[str]:
        return () if self.last_transfer else form.fields

    def get_initial(self) -> dict[str, Any]:
        if line := self.last_transfer:
            return {"holder": line.name, "iban": line.iban}
        stored = RefundAccount.objects.filter(contract=self.object).values("holder", "iban", "bic")
        return dict(stored.first() or {"holder": self.object.customer.name})

    def perform(self, form: _AccountForm) -> str:
        operations.set_account(self.object, **form.cleaned_data, actor=self.user)
        if self.object.open_items.refundable().exists():
            supplier_id = self.object.supply_point.network.supplier_id
            return shared.proposal_url("payments:refund-proposal", supplier_id)
        return str(self.object.get_absolute_url())


class Download(shared.Download):
    model = RefundBatch


class MarkSubmitted(shared.MarkSubmitted):
    model = RefundBatch
