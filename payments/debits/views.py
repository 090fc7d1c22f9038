from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import Model, QuerySet
from django.urls import reverse
from django_filters import BooleanFilter

from core import german, pages
from core.forms import EuroField, Form
from core.jobs import enqueue
from core.pages import Column, Fact, Link, facts_of
from customers.mandates.identifiers import spaced_iban
from customers.mandates.rules import earliest_collection_day
from networks.models import Supplier
from payments.batches import views as shared
from payments.batches.operations import latest_day
from payments.debits import operations, queries, returns, tasks
from payments.debits.models import DebitBatch, DebitItem
from payments.formats.reasons import known_reasons


class BatchList(shared.BatchList):
    title = "Lastschriften"
    model = DebitBatch
    empty_text = "Noch kein Einzug. „Neuer Einzug“ zeigt, was fällig ist und ein Mandat hat."

    def actions(self) -> Iterable[Link]:
        yield Link("Neuer Einzug", reverse("payments:debit-proposal"), primary=True)
        yield Link("Rücklastschriften", f"{reverse('payments:debits')}?state=returned")
        yield Link("Alle Posten", reverse("payments:debits"))


class _ProposalTable(shared.ProposalTable):
    text = Column("Forderung")

    class Meta:
        sequence = ("contract_number", "holder", "text", "...")


class Proposal(shared.Proposal):
    title = "Neuer Einzug"
    intro = "Forderungen mit Mandat, die bis zum Tag der Ausführung fällig sind."
    table_class = _ProposalTable
    create_url_name = "payments:debit-batch-new"
    list_link = ("Lastschriften", "payments:debit-batches")
    empty_text = (
        "Bis zu diesem Tag ist keine Forderung mit Mandat offen. Abschläge erscheinen hier erst "
        "einige Tage vor ihrer Fälligkeit."
    )

    def first_day(self, supplier: Supplier | None) -> date:
        """The day that takes in all that the work list names, else the first with anything."""
        earliest = earliest_collection_day(self.today)
        due_by = earliest + timedelta(days=14)
        found = queries.candidates(supplier, today=self.today, due_by=due_by) if supplier else ()
        days = {c.first_day for c in found if c.first_day and not c.mandate.obstacle(earliest)}
        days = {day for day in days if day <= latest_day(self.today)}
        horizon = queries.due_soon_by(self.today)
        soon = (day for day in days if day <= horizon)
        return max(earliest, max(soon, default=min(days, default=earliest)))

    def check(self, supplier: Supplier, day: date) -> None:
        operations.check_order(supplier, day, self.today)

    def candidates(self, supplier: Supplier, day: date) -> Iterable[dict[str, Any]]:
        for candidate in queries.candidates(supplier, today=self.today, due_by=day):
            yield {
                "contract_id": candidate.contract_id,
                "contract_number": candidate.contract_number,
                "holder": candidate.mandate.holder,
                "text": candidate.text,
                "due_date": candidate.due_date,
                "amount": candidate.amount,
                "obstacle": candidate.obstacle(day),
                "needs_notice": candidate.needs_notice(self.today),
            }

    def actions(self) -> Iterable[Link]:
        if any(row["needs_notice"] for row in self.proposed):
            supplier = self.form.cleaned_data["supplier"]
            url = reverse("payments:debit-announce", args=[supplier.pk])
            yield Link("Fehlende Ankündigungen senden", url)


class CreateBatch(shared.CreateBatch):
    def perform(self, form: shared.OrderForm) -> Model:
        supplier, day = form.cleaned_data["supplier"], form.cleaned_data["day"]
        operations.check_order(supplier, day, self.today)
        return enqueue(
            tasks.create_batch,
            actor=self.user,
            supplier_id=supplier.pk,
            day=day.isoformat(),
            today=self.today.isoformat(),
            without=form.cleaned_data["without"],
        )


class Announce(shared.Action):
    model = Supplier
    title = submit_label = "Lastschriften ankündigen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Neuer Einzug", shared.proposal_url("payments:debit-proposal", self.object.pk))

    def get_intro(self) -> str:
        found = queries.candidates(self.object, today=self.today)
        count = len({c.contract_id for c in found if c.needs_notice(self.today)})
        return (
            f"Bei {german.counted(count, 'Vertrag', 'Verträgen')} hat weder eine Rechnung noch ein "
            "Abschlagsplan den Einzug angekündigt. Die Kunden erhalten dazu je einen Brief. "
            "Nach der Frist ihres Mandats können Sie die Beträge einziehen."
        )

    def perform(self, form: Any) -> Model:
        operations.check_creditor(self.object)
        today = self.today.isoformat()
        return enqueue(tasks.announce, actor=self.user, supplier_id=self.object.pk, today=today)


class DebitTable(shared.ItemTable):
    purpose = Column(linkify=True)


class _ReasonTable(DebitTable):
    reason = Column("Grund der Rückgabe", accessor="reason__words", orderable=False)


class _DebitFilter(shared.ItemFilter):
    unpaid = BooleanFilter(label="Zurückgegeben und unbezahlt", method="by_unpaid")

    def by_unpaid(self, rows: QuerySet[DebitItem], _: str, unpaid: bool) -> QuerySet[DebitItem]:
        unresolved = queries.unresolved_returns()
        return rows.filter(pk__in=unresolved) if unpaid else rows.exclude(pk__in=unresolved)


class DebitList(shared.ItemList):
    title = "Einzelne Lastschriften"
    model = DebitItem
    table_class = _ReasonTable
    filterset_class = _DebitFilter
    empty_text = "Hier stehen die Posten Ihrer Lastschriftläufe, sobald Sie einen erstellt haben."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Lastschriften", reverse("payments:debit-batches"))


class BatchPage(shared.BatchPage):
    model = DebitBatch
    list_url_name = "payments:debit-batches"
    route = "payments:debit-batch"
    items_url_name = "payments:debits"
    item_table = DebitTable
    settle_label = "Ohne Auszug buchen"

    def panels(self) -> Iterable[pages.Panel]:
        if not self.object.submitted_on and (outdated := self._outdated()):
            yield pages.table_panel(
                "Inzwischen bezahlt, gesperrt oder Mandat geändert: bitte den Lauf neu erstellen",
                DebitTable(outdated, exclude=["day"]),
                empty="",
            )
        yield from super().panels()

    def _outdated(self) -> QuerySet[DebitItem]:
        return queries.outdated_items(self.object, self.today).select_related("contract")[:25]


class _DayForm(Form):
    day = forms.DateField(label="Buchungstag der Bank")


class SettleBatch(shared.Action):
    model = DebitBatch
    form_class = _DayForm
    title = submit_label = "Gutschrift buchen"
    intro = (
        "Bucht jede offene Lastschrift dieses Laufs als Zahlung. Lesen Sie den Kontoauszug "
        "später doch ein, wird nichts doppelt gebucht."
    )

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.object.day}

    def perform(self, form: _DayForm) -> Model:
        day = form.cleaned_data["day"]
        operations.check_credit_day(self.object, day, self.today)
        return enqueue(
            tasks.settle_batch,
            actor=self.user,
            batch_id=self.object.pk,
            day=day.isoformat(),
            today=self.today.isoformat(),
        )


class ReopenBatch(shared.Reopen):
    model = DebitBatch
    intro = (
        "Für einen Lauf, der ohne Auszug gebucht wurde, obwohl die Bank ihn nicht oder an einem "
        "anderen Tag gutgeschrieben hat. Seine Zahlungen werden storniert, und er ist wieder "
        "offen: Buchen oder verwerfen Sie ihn dann."
    )

    def perform(self, form: Any) -> Model:
        return enqueue(tasks.reopen_batch, actor=self.user, batch_id=self.object.pk)


class CancelBatch(shared.Cancel):
    model = DebitBatch

    def perform(self, form: shared.ReasonForm) -> str:
        operations.cancel_batch(self.object, **form.cleaned_data, actor=self.user)
        return str(self.object.get_absolute_url())


class DebitPage(pages.DetailPage):
    model = DebitItem

    def get_title(self) -> str:
        return f"Lastschrift über {german.euro(self.object.amount)}"

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.batch), self.object.batch.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        item, state = self.object, DebitItem.State
        if item.state in (state.OPEN, state.SETTLED):
            yield Link("Rücklastschrift erfassen", reverse("payments:debit-return", args=[item.pk]))
        if item.state == state.OPEN:
            yield Link("Verwerfen", reverse("payments:debit-cancel", args=[item.pk]))
        if queries.unresolved_returns().filter(pk=item.pk).exists():
            yield Link("Erneut einziehen", reverse("payments:debit-retry", args=[item.pk]))
        if item.state == state.RETURNED:
            yield shared.link_to_revoke_return(item, "payments:debit-return-revoke")
        yield Link("Kundenkonto", reverse("billing:account", args=[item.contract_id]))

    def facts(self) -> Iterable[Fact]:
        item = self.object
        yield "Status", pages.badge(item.get_state_display(), shared.ITEM_TONES.get(item.state, ""))
        if item.reason:
            yield "Grund der Rückgabe", item.reason.words
            yield from facts_of(item, "returned_on", "bank_fee", "retry")
        yield "Einzug am", item.batch.day
        yield from facts_of(item, "contract", "claim", "mandate", "holder")
        yield "IBAN", spaced_iban(item.iban)
        yield from facts_of(item, "purpose", "end_to_end_id")
        for assignment in item.assignments.select_related("line"):
            yield f"{assignment.get_role_display()} laut Bank", assignment.line


class _ReturnForm(_DayForm):
    code = forms.ChoiceField(label="Grund", choices=known_reasons, initial="MS03")
    fee = EuroField(label="Entgelt der Banken in €", min_value=0, initial=0)


class RecordReturn(shared.Action):
    model = DebitItem
    form_class = _ReturnForm
    title = submit_label = "Rücklastschrift erfassen"
    intro = (
        "Die Forderung wird wieder offen, und der Kunde erhält einen Brief. "
        "Wer Kontoauszüge einliest, braucht das nicht von Hand zu tun."
    )

    def perform(self, form: _ReturnForm) -> str:
        returns.record_return(self.object, **form.cleaned_data, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class RevokeReturn(shared.Action):
    model = DebitItem
    title = submit_label = "Rückgabe zurücknehmen"
    intro = (
        "Die Lastschrift gilt wieder als bezahlt. Das Bankentgelt wird storniert, der Einzug läuft "
        "weiter, und der Brief an den Kunden wird zurückgezogen, wenn er noch nicht hinaus ist."
    )
    success_message = "Die Rückgabe ist zurückgenommen."
    dangerous = True

    def perform(self, form: Any) -> str:
        returns.revoke_return(self.object, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class CancelDebit(shared.Cancel):
    model = DebitItem
    title = submit_label = "Lastschrift verwerfen"
    intro = (
        "Nur wenn die Bank diesen Posten nicht ausführt und auch nicht gutschreibt. "
        "Die Datei ändert sich dadurch nicht. Die Forderung kommt in den nächsten Einzug."
    )

    def perform(self, form: shared.ReasonForm) -> str:
        operations.cancel_item(self.object, **form.cleaned_data, actor=self.user)
        return str(self.object.get_absolute_url())


class Retry(shared.Action):
    model = DebitItem
    title = submit_label = "Erneut einziehen"
    intro = (
        "Der Kunde erhält eine neue Ankündigung über die Forderung und ihre Kosten. "
        "Nach der Frist seines Mandats kommt beides in den nächsten Einzug."
    )
    success_message = "Der erneute Einzug ist angekündigt."

    def perform(self, form: Any) -> str:
        returns.collect_again(self.object, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class Download(shared.Download):
    model = DebitBatch


class MarkSubmitted(shared.MarkSubmitted):
    model = DebitBatch
